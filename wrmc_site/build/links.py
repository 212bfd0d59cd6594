"""Resolve ``[Theorem 2.1](02-recycling.ipynb#label)``, the link that JupyterLab can follow.

MyST alone finds only headings in another file.
"""

import re
from pathlib import PurePath

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import logging
from sphinx.util.nodes import make_refnode

logger = logging.getLogger(__name__)

QUOTED_NUMBER = re.compile(r"\b(?:\d+|[A-Z])\.\d+(?=\)?$)")


def setup(app: Sphinx) -> None:
    app.add_config_value("wrmc_single_chapter", default=False, rebuild="env")
    app.add_post_transform(ResolveLinksBetweenPages)


class ResolveLinksBetweenPages(SphinxPostTransform):
    default_priority = 8  # Just before MyST's resolver, which reports what is left.

    def run(self, **_kwargs: object) -> None:
        for link in list(self.document.findall(pending_xref)):
            if link["reftype"] != "myst":
                continue
            if self._leaves_the_build(link):
                if self.config.wrmc_single_chapter:
                    link.replace_self(link.children)
            elif link.get("reftargetid"):
                self._resolve(link, link["reftarget"], link["reftargetid"])

    def _leaves_the_build(self, link: pending_xref) -> bool:
        if link["refdomain"] == "doc":
            return link["reftarget"] not in self.env.all_docs
        return PurePath(link["reftarget"].partition("#")[0]).suffix in {".ipynb", ".md"}

    def _resolve(self, link: pending_xref, docname: str, label: str) -> None:
        page = self.env.get_doctree(docname)
        anchors = {anchor for node in page.findall(nodes.Element) for anchor in node["ids"]}
        for anchor in (label, nodes.make_id(f"equation-{label}")):
            if anchor in anchors:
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
