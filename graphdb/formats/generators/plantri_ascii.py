"""plantri's ascii code: the order, then each vertex's neighbours as letters, as in `4 bcd,adc,abd,acb`."""

import re
from collections.abc import Iterator

from graphdb.formats.document import Document, Format
from graphdb.formats.network import (
    Edge,
    Network,
    check_declared,
    check_order_at,
)
from graphdb.formats.text import LineError, shown

# Past z the letters go on in the order of ASCII, while that lasts.
_MOST_LETTERS = 30
_LINE = r"(\d{1,3}) +([a-~]*+(?:,[a-~]*+)++)"


def _is_code(document: Document) -> bool:
    """The first list never holds `a`, and some other one does."""
    found = re.match(_LINE, document.first.text)
    if not found or not (found[0] == document.first.text or int(found[1]) > _MOST_LETTERS):
        return False
    is_below_damage = any(re.match(r"\d+\s+\S+ ?,", title.text) for title in document.titles)
    return not is_below_damage and found[2].find("a") > found[2].find(",")


def _read(document: Document) -> Iterator[Network]:
    for number, text, _ in document.data():
        if (found := re.match(_LINE, text)) and int(found[1]) > _MOST_LETTERS:
            raise LineError(number, f"plantri's ascii is text only up to {_MOST_LETTERS} vertices; write planar_code")
        if not found or found[0] != text:
            raise LineError(number, f"{shown(text)} is not an order and lists of letters, as in 3 bc,ac,ab")
        check_order_at(number, order := int(found[1]))
        check_declared(number, found[2].count(",") + 1, order, "list", "the line")
        names = [chr(ord("a") + at) for at in range(order)]
        edges = (Edge(number, name, other) for name, near in zip(names, found[2].split(",")) for other in near)
        yield Network(number, edges, names, is_directed=True)


FORMAT = Format("plantri", "`4 bcd,adc,abd,acb`, as `plantri -a` writes.", _read, shape=_is_code)
