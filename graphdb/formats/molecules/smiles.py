"""SMILES, a molecule a line, before its name or under a heading in a table."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, count
from typing import Any

from graphdb.formats.document import Document, Format
from graphdb.formats.generators import graph6
from graphdb.formats.molecules import chemistry
from graphdb.formats.named import names
from graphdb.formats.network import (
    Record,
)
from graphdb.formats.tables import columns
from graphdb.formats.tables.cells import Row, cells_of
from graphdb.formats.tables.edge_columns import named_layout
from graphdb.formats.text import Line, LineError, is_filler, shown, without_comment
from graphdb.formats.titles import has_word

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


def _named(document: Document) -> tuple[columns.Table, int] | None:
    """What is graph6 as well is graph6, unless the heading or the option says otherwise."""
    column = document.reading.column
    is_said = not column or document.forced == "smiles" or re.search(_HEADING, column)
    return columns.named_column(
        document, _HEADING, lambda cell: _is_smiles(cell) and (is_said or not graph6.is_valid(cell))
    )


def _by_content(document: Document) -> tuple[columns.Table, int] | None:
    """The one column that holds nothing but SMILES, under any heading or none, unless the lines open with it."""
    if not re.search("[Cc]", "".join(line.text[:1000] for line in document.peek())):
        return None
    for table in columns.readings(document):
        rows, headings = table.rows, table.headings
        if table.delimiter == " " and not all(len(row) == len(headings or rows[0]) > 1 < len(rows) for row in rows):
            continue
        found = [at for at in range(min(len(rows[0]), 50)) if _holds_smiles(table.column(at), document)]
        if headings:
            is_heading = all(has_word(cell) and not _is_smiles(cell) for at in found for cell in headings[at : at + 1])
            is_alike = len(headings) >= max(map(len, rows)) and not named_layout([Row(0, list(headings))])
            found *= is_heading and is_alike and not (table.delimiter == " " and found == [0])
        elif found[:1] == [0] or len(rows) < 2:
            return None
        if found[1:] and not columns.are_edges(rows):
            both = " and ".join(shown(headings[at]) if headings else str(at + 1) for at in found[:2])
            raise LineError(document.first.number, f"the columns {both} hold SMILES; say which with --column")
        if found and not columns.are_edges(rows):
            return table, found[0]
    return None


def _holds_smiles(cells: list[str], document: Document) -> bool:
    return all(map(_is_smiles, cells)) and (document.is_expected or any(map(_could_only_be_smiles, cells)))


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


def _records(document: Document) -> Iterator[tuple[Line, dict[Any, str]]]:
    if found := _named(document) or _by_content(document):
        yield from columns.rows_of_graphs(document, *found)
        return
    for line in document.row_lines():
        if not is_filler(line.text):
            smiles, *rest = _split(line)
            # After a space the whole rest is the title, as in 1,2-dichloroethane.
            if rest and (mark := line.text.lstrip('"')[len(smiles) :].lstrip('"')[0]) in ",;\t":
                rest = cells_of(line, mark, line.untrimmed.count("\t") + 1).cells[1:]
            elif rest:
                rest = _split(without_comment(line))[1:]
            yield Line(line.number, smiles), {"smiles": smiles, **dict(zip(chain(["title"], count(3)), rest))}


def _parse(chem: Any, text: str) -> Any:
    # RDKit stops without complaint at a space or at a character outside ASCII.
    return chem.MolFromSmiles(text, sanitize=False) if re.fullmatch("[!-~]+", text) else None


def _read(document: Document) -> Iterator[Record]:
    return chemistry.skeletons(_records(document), "SMILES", _parse, 30)


FORMAT = Format(
    "smiles",
    "`C=Cc1ccccc1`, one a line with or without a name, or in a column of a table.",
    _read,
    signature=_named,
    endings=(".smi", ".smiles"),
    shape=lambda document: _by_content(document) or _is_listing(document),
    has_columns=True,
)
