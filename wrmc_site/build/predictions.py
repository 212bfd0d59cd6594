"""Pair each prediction with its explanation, which stays folded until the reader has chosen."""

import re

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from .markup import fold

logger = logging.getLogger(__name__)

ANSWER = re.compile(r"Answer (\d)\.")


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", pair_predictions, priority=300)


def pair_predictions(_app: Sphinx, doctree: nodes.document) -> None:
    asked: nodes.Element | None = None
    figure, has_figure = "", False
    for node in list(doctree.findall(nodes.Element)):
        if "predict" in node["classes"]:
            _complain_of(asked)
            asked, figure = node, ""
            if "veil" in node["classes"] and not has_figure:
                logger.warning("a chapter's first figure is never veiled", location=node)
        elif node.get("nb_element") == "cell_code":
            figure = figure or node["cell_metadata"]["id"]
            has_figure |= "@live.figure" in node.astext()
        elif "explanation" in node["classes"]:
            _pair(asked, node, figure)
            asked = None
    _complain_of(asked)


def _pair(asked: nodes.Element | None, explanation: nodes.Element, figure: str) -> None:
    _, *body = explanation.children
    answer = ANSWER.match(body[0].astext())
    choices = asked[-1] if asked else None
    if not (
        asked
        and figure
        and answer
        and isinstance(choices, nodes.enumerated_list)
        and 0 < int(answer[1]) <= len(choices)
    ):
        logger.warning(
            "an explanation follows a prediction that ends in numbered choices, and a figure, "
            "and it starts with **Answer N.**",
            location=explanation,
        )
        return
    # The figure's cell names the pair, and so keeps a reader's choice through later editions.
    asked["ids"].append(name := f"predict-{figure}")
    attributes = {"class": "explanation", "data-for": name, "data-answer": answer[1]}
    fold(explanation, "Explanation", body, attributes)


def _complain_of(unexplained: nodes.Element | None) -> None:
    if unexplained:
        logger.warning("this prediction has no explanation", location=unexplained)
