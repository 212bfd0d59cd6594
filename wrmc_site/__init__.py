"""The Sphinx extension that turns the book's notebooks into its site."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sphinx.application import Sphinx
    from sphinx.util.typing import ExtensionMetadata


def setup(app: "Sphinx") -> "ExtensionMetadata":
    # Not imported above, since the page's Python imports this package too, and has no Sphinx.
    from wrmc_site import build

    return build.setup(app)
