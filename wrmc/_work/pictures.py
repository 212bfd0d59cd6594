"""Find the pictures that a cell holds, and those that it only names."""

import re
from urllib.parse import unquote

from wrmc._work.work import Piece

HTML_IMAGE = re.compile(r"""(?i)<img\b[^>]*?\bsrc\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))[^>]*>""")
# An address may hold spaces and brackets, as in "attachment:IMG (1).png", and end in a title.
IMAGE = re.compile(
    r"""!\[[^\]\n]{0,300}\]\(\s*<?((?:[^()\n">]++|\([^()\n]*\))*)>?(?:\s*"[^"\n]*")?\)"""
)
# Colab writes a pasted picture below the text, as "[image1]: data:…".
DEFINITION = re.compile(r"(?m)^\[[^\]\n]+\]: *<?(data:image/[^\s>]+)>?")
IN_CODE = re.compile(r"""(?i)["']([^"'\n]{1,300}\.(?:png|jpe?g|gif|webp|heic|svg|pdf))["']""")
SHOWS = re.compile(r"\b(?:Image|imread|IFrame|SVG|HTML)\b|%%(?:html|markdown)")


def as_markdown(text: str) -> str:
    """Write every way of showing a picture as ``![](address)``."""
    text = DEFINITION.sub(r"![](\1)", text)
    return HTML_IMAGE.sub(lambda found: f"![]({found[1] or found[2] or found[3] or ''})", text)


def shown_in(text: str) -> list[str]:
    """Return the address of each picture in some Markdown."""
    return IMAGE.findall(as_markdown(text))


def attachment(piece: Piece, address: str) -> str | None:
    """Return the name under which a cell holds the picture at this address."""
    wanted = address.strip().removeprefix("attachment:")
    if wanted in piece.pictures:
        return wanted
    # Either side may be percent-encoded, and joined cells have a number before each name.
    plain = {unquote(name): name for name in piece.pictures}
    plain = {re.sub(r"^\d+-", "", key): name for key, name in plain.items()} | plain
    return plain.get(unquote(wanted))


def links(piece: Piece) -> list[str]:
    """Return the file names of the pictures that a cell shows from elsewhere."""
    if piece.cell_type == "code":
        shown = SHOWS.search(piece.source) and not piece.pictures
        addresses = IN_CODE.findall(piece.source) if shown else []
    else:
        addresses = shown_in(piece.source)
    return [
        re.split(r"[/\\:]", unquote(address).strip())[-1]
        for address in addresses
        if not (address.startswith("data:") or attachment(piece, address))
    ]
