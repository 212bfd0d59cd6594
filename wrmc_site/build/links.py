"""Resolve ``[Theorem 2.1](02-recycling.ipynb#label)``, the link that JupyterLab can follow.

MyST alone finds only headings in another file.
"""

import functools
import re

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import logging
from sphinx.util.nodes import make_refnode

logger = logging.getLogger(__name__)

QUOTED_NUMBER = re.compile(r"\b(?:\d+|[A-Z])\.\d+(?=\)?$)")


def setup(app: Sphinx) -> None:
    app.add_post_transform(ResolveLinksBetweenPages)
    app.connect("env-updated", lambda *_: _anchors.cache_clear())


@functools.cache  # A page's tree is read from the disk, and hundreds of links may lead to it.
def _anchors(env: BuildEnvironment, docname: str) -> set[str]:
    page = env.get_doctree(docname)
    return {anchor for node in page.findall(nodes.Element) for anchor in node["ids"]}


class ResolveLinksBetweenPages(SphinxPostTransform):
    default_priority = 8  # Just before MyST's resolver, which reports what is left.

    def run(self, **_kwargs: object) -> None:
        for link in list(self.document.findall(pending_xref)):
            is_to_a_label = link["reftype"] == "myst" and link.get("reftargetid")
            if is_to_a_label and link["reftarget"] in self.env.all_docs:
                self._resolve(link, link["reftarget"], link["reftargetid"])

    def _resolve(self, link: pending_xref, docname: str, label: str) -> None:
        for anchor in (label, nodes.make_id(f"equation-{label}")):
            if anchor in _anchors(self.env, docname):
                self._check_quoted_number(link, docname, anchor)
                text = nodes.inline("", "", *link.children[0].children)
                link.replace_self(
                    make_refnode(self.app.builder, link["refdoc"], docname, anchor, text)
                )
                return

    def _check_quoted_number(self, link: pending_xref, docname: str, anchor: str) -> None:
        text = link.astext()
        if not text:
            logger.warning("a link to another page needs a text", location=link)
        quoted = QUOTED_NUMBER.search(text)
        for numbers in self.env.toc_fignumbers.get(docname, {}).values():
            if quoted and anchor in numbers:
                actual = ".".join(map(str, numbers[anchor]))
                if quoted[0] != actual:
                    logger.warning("the link %r leads to number %s", text, actual, location=link)
