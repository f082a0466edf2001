"""InChI, a molecule a line, before its name or under a heading in a table."""

import re
from collections.abc import Iterator
from typing import Any

from graphdb.formats.document import Document, Format
from graphdb.formats.molecules import chemistry
from graphdb.formats.tables import columns
from graphdb.formats.text import Line, note_ignored
from graphdb.maths.graph import Graph


def _is_inchi(text: str) -> bool:
    return text.lstrip('"').startswith("InChI=")


def _headed(document: Document) -> int | None:
    return columns.headed_column(document, r"(?i)((standard|std)[ _]?)?inchi", _is_inchi)


def _records(document: Document) -> Iterator[Line]:
    if not _is_inchi(document.first.text) and (at := _headed(document)) is not None:
        yield from columns.values(document, at, has_header=True)
        return
    note_ignored("column", [2] * (len(document.first.text.split()) > 1))
    for number, text, _ in document.data():
        if not text.startswith(("AuxInfo=", "InChIKey=")):
            yield Line(number, text.split('"')[1] if text.startswith('"') else text.split()[0].rstrip(",;"))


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


def _read(document: Document) -> Iterator[Graph]:
    return chemistry.skeletons(_records(document), "InChI", _parse, 30)


FORMAT = Format(
    "inchi",
    "`InChI=1S/…`, one a line or in a column headed `inchi`.",
    _read,
    signature=lambda document: _is_inchi(document.first.text) or _headed(document) is not None,
    endings=(".inchi",),
)
