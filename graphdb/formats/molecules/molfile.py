"""MOL files, V2000 and V3000, and SDF files of many."""

import re
from collections.abc import Iterator
from itertools import takewhile

from graphdb.formats.document import GLANCE, Document, Format
from graphdb.formats.molecules import chemistry
from graphdb.formats.network import (
    Record,
)
from graphdb.formats.text import Line, LineError

_HEADER, _COUNTS_WIDTH = "\n\n\n", 39


def _is_counts_line(line: Line) -> bool:
    return line.text.endswith(("V2000", "V3000")) and bool(re.fullmatch(r"[\d ]{5,}V[23]000", line.text))


def _items(lines: Iterator[Line]) -> dict[str, str]:
    """The data items of SDF, each a line `> <name>` and the lines of its value."""
    items: dict[str, list[str]] = {}
    value: list[str] = []
    for line in takewhile(lambda line: line.text != "$$$$", lines):
        if _is_counts_line(line):
            raise LineError(line.number, "a second molecule starts here, without a line $$$$ before it")
        if name := re.match(r">[^<]*<(.+)>", line.text):
            value = items.setdefault(name[1], [])
        else:
            value.append(line.text)
    return {name: "\n".join(value) for name, value in items.items()}


def _records(document: Document) -> Iterator[tuple[Line, dict[str, str]]]:
    """Each table of atoms and bonds. RDKit gets a blank header, since blank lines seldom survive a paste."""
    lines, header = document.lines(), []
    for line in lines:
        if not _is_counts_line(line):
            header += [line] * (not line.text.startswith(("#", "```")))
            if len(header) > GLANCE or line.text == "$$$$":
                break
            continue
        title = "".join(above.text for above in header if above.number == line.number - 3)
        # The columns are fixed, and trimming a pasted text may have taken the spaces before the counts.
        table, header = [line.text.rjust(_COUNTS_WIDTH) if line.text == line.untrimmed else line.untrimmed], []
        for below in lines:
            table.append(below.untrimmed.rstrip())
            if below.text.split() == ["M", "END"]:
                break
        else:
            raise LineError(line.number, "the molecule is truncated: it has no line `M  END`")
        yield Line(line.number, _HEADER + "\n".join(table) + "\n"), ({"title": title} if title else {}) | _items(lines)
    if header:
        raise LineError(header[0].number, "the molecule is truncated, or has no line that ends in V2000 or V3000")


def _read(document: Document) -> Iterator[Record]:
    return chemistry.skeletons(
        _records(document), "MOL", lambda chem, text: chem.MolFromMolBlock(text, sanitize=False, removeHs=False), 600
    )


FORMAT = Format(
    "mol",
    "MOL, V2000 or V3000, and SDF.",
    _read,
    signature=lambda document: any(map(_is_counts_line, document.peek())),
    endings=(".mol", ".sdf"),
)
