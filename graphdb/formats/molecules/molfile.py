"""MOL files, V2000 and V3000, and SDF files of many."""

import re
from collections.abc import Iterator

from graphdb.formats.document import GLANCE, Document, Format
from graphdb.formats.molecules import chemistry
from graphdb.formats.text import Line, LineError
from graphdb.maths.graph import Graph

_HEADER, _COUNTS_WIDTH = "\n\n\n", 39


def _is_counts_line(line: Line) -> bool:
    return line.text.endswith(("V2000", "V3000")) and bool(re.fullmatch(r"[\d ]{5,}V[23]000", line.text))


def _records(document: Document) -> Iterator[Line]:
    """Each table of atoms and bonds. The header is left out, since its blank lines seldom survive a paste."""
    lines, header = document.lines(), []
    for line in lines:
        if not _is_counts_line(line):
            header += [line] * (not line.text.startswith(("#", "```")))
            if len(header) > GLANCE or line.text == "$$$$":
                break
            continue
        # The columns are fixed, and trimming a pasted text may have taken the spaces before the counts.
        table, header = [line.text.rjust(_COUNTS_WIDTH) if line.text == line.untrimmed else line.untrimmed], []
        for below in lines:
            table.append(below.untrimmed.rstrip())
            if below.text.split() == ["M", "END"]:
                break
        else:
            raise LineError(line.number, "the molecule is truncated: it has no line `M  END`")
        yield Line(line.number, _HEADER + "\n".join(table) + "\n")
        for below in lines:  # the data items of SDF
            if below.text == "$$$$":
                break
            if _is_counts_line(below):
                raise LineError(below.number, "a second molecule starts here, without a line $$$$ before it")
    if header:
        raise LineError(header[0].number, "the molecule is truncated, or has no line that ends in V2000 or V3000")


def _read(document: Document) -> Iterator[Graph]:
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
