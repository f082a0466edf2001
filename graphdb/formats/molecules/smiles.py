"""SMILES, a molecule a line, before its name or under a heading in a table."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from graphdb.formats.document import Document, Format
from graphdb.formats.generators import graph6
from graphdb.formats.molecules import chemistry
from graphdb.formats.named import names
from graphdb.formats.tables import columns
from graphdb.formats.text import Line, note_ignored
from graphdb.maths.graph import Graph

_ATOM = r"(?:Cl|Br|[BCNOPSFIbcnops*]|\[\d*(?:[A-Z][a-z]?|[a-z]{1,2}|\*)[@A-Z\d+:-]*\])"
_SMILES = rf"{_ATOM}(?:\(?(?:->|<-|[-=#$:/\\.])?(?:{_ATOM}|%?\d)\)*)*+"
_HEADING = r"(?i)((canonical|isomeric)[ _]?)?smiles"


def _is_smiles(text: str) -> bool:
    """By its grammar alone, so that RDKit is not needed to tell the format."""
    if not re.fullmatch(_SMILES, text) or text.count("(") != text.count(")"):
        return False
    bare = re.sub(r"\[[^]]*\]|Cl|Br", "", text)
    rings = Counter(re.findall(r"%\d\d|\d", bare))
    return not any(count % 2 for count in rings.values()) and bool(rings or not re.search("[a-z]", bare))


def _could_only_be_smiles(text: str) -> bool:
    """It has carbon or a mark of chemistry, and is not also graph6, a name, an edge, or a small graph cut short."""
    if graph6.is_valid(text) or names.maker(text):
        return False
    return bool(re.search(r"C(?!l)|c|#|\(=|[+-]\]", text)) and not re.fullmatch(
        r"[A-Za-z]\d*-[A-Za-z]\d*|C|[BFI][?-~]{0,7}", text
    )


def _headed(document: Document) -> int | None:
    return columns.headed_column(document, _HEADING, _is_smiles)


def _split(line: Line) -> list[str]:
    return [word.strip('"') for word in re.split(r"[\s,;]+", line.text.rstrip(",;"), maxsplit=1)]


def _is_listing(document: Document) -> bool:
    if document.is_expected:
        return _is_smiles(_split(document.first)[0])
    rows = [_split(line) for line in document.peek()]
    is_named = all(
        len(row) == 2 and row[0].startswith("C") and re.search("[a-z]{3}(ane|ene|yne|ol)$", row[1]) for row in rows
    )
    if not (is_named or any(_could_only_be_smiles(row[0]) for row in rows)):
        return False
    is_sentence = len(rows[0]) > 1 and rows[0][0].isalpha() and len(rows[0][1].split()) > 2
    return all(_is_smiles(row[0]) for row in rows) and not is_sentence and not columns.are_edges(rows)


def _records(document: Document) -> Iterator[Line]:
    if (at := _headed(document)) is not None:
        yield from columns.values(document, at, has_header=True)
        return
    note_ignored("column", [2] * (len(_split(document.first)) > 1))
    for line in document.data():
        yield Line(line.number, _split(line)[0])


def _parse(chem: Any, text: str) -> Any:
    # RDKit stops without complaint at a space or at a character outside ASCII.
    return chem.MolFromSmiles(text, sanitize=False) if re.fullmatch("[!-~]+", text) else None


def _read(document: Document) -> Iterator[Graph]:
    return chemistry.skeletons(_records(document), "SMILES", _parse, 30)


FORMAT = Format(
    "smiles",
    "`C=Cc1ccccc1`, one a line with or without a name, or in a column headed `smiles`.",
    _read,
    signature=lambda document: _headed(document) is not None,
    endings=(".smi", ".smiles"),
    shape=_is_listing,
)
