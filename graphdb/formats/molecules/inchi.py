"""InChI, a molecule a line, before its name or under a heading in a table."""

import re
from collections.abc import Iterator
from typing import Any

from graphdb.formats.document import Document, Format
from graphdb.formats.molecules import chemistry
from graphdb.formats.network import (
    Record,
)
from graphdb.formats.tables import columns
from graphdb.formats.text import Line


def _is_inchi(text: str) -> bool:
    return text.lstrip('"').startswith("InChI=")


def _named(document: Document) -> tuple[columns.Table, int] | None:
    return columns.named_column(document, r"(?i)((standard|std)[ _]?)?inchi", _is_inchi)


def _records(document: Document) -> Iterator[tuple[Line, dict[Any, str]]]:
    if (document.reading.column or not _is_inchi(document.first.text)) and (found := _named(document)):
        yield from columns.rows_of_graphs(document, *found)
        return
    for number, text, _ in document.data():
        if not text.startswith(("AuxInfo=", "InChIKey=")):
            inchi, *title = text[1:].split('"', 1) if text.startswith('"') else text.split(maxsplit=1)
            cells = dict(zip(["inchi", "title"], (cell.strip(',; \t"') for cell in [inchi, *filter(None, title)])))
            yield Line(number, cells["inchi"]), cells


def _skeleton_layers(inchi: str) -> list[str]:
    layers = inchi.split("/")
    return [*layers[1:2], *(layer for layer in layers[2:4] if layer.startswith(("c", "h")))]


def _parse(chem: Any, text: str) -> Any:
    """The library takes a truncated InChI for a broken molecule, so it must give the same layers back."""
    molecule = chem.MolFromInchi(text, sanitize=False, removeHs=False) if re.fullmatch("[!-~]+", text) else None
    if molecule is None:
        return None
    molecule.UpdatePropertyCache(strict=False)
    return molecule if _skeleton_layers(chem.MolToInchi(molecule)) == _skeleton_layers(text) else None


def _read(document: Document) -> Iterator[Record]:
    return chemistry.skeletons(_records(document), "InChI", _parse, 30)


FORMAT = Format(
    "inchi",
    "`InChI=1S/…`, one a line or in a column headed `inchi`.",
    _read,
    signature=lambda document: _named(document) or (_is_inchi(document.first.text) and not document.reading.column),
    has_columns=True,
    endings=(".inchi",),
)
