"""Molecules as graphs, through RDKit: an atom other than hydrogen is a vertex, and a bond of any order an edge."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from graphdb.formats.network import (
    Record,
    check_order_at,
)
from graphdb.formats.text import Line, LineError, library_errors, note, shown
from graphdb.maths.graph import MAX_VERTICES, Graph, from_edges


def skeletons(
    records: Iterable[tuple[Line, Mapping[Any, str]]],
    kind: str,
    parse: Callable[[Any, str], Any],
    characters_an_atom: int,
) -> Iterator[Record]:
    """`parse` takes RDKit's `Chem` and a record's text, and gives a molecule or None."""
    for at, ((number, text, _), cells) in enumerate(records):
        try:
            from rdkit import Chem, rdBase
        except ImportError:
            how = """install graphdb's extra `chem`, with `pip install ".[chem]"` in a clone"""
            raise LineError(number, f"this is {kind}, which needs RDKit; {how}") from None
        if len(text) > characters_an_atom * MAX_VERTICES:
            raise LineError(number, f"the molecule is too long to be within the limit of {MAX_VERTICES} vertices")
        with library_errors(number, kind), rdBase.BlockLogs():
            molecule = parse(Chem, text)
        if molecule is None:
            raise LineError(
                number, f"the {kind} at {shown(text.strip().partition(chr(10))[0])} is truncated or invalid"
            )
        graph = _skeleton(number, molecule)
        if not at:
            note("%s is read as the skeleton without hydrogens, with one edge for a bond of any order", kind)
        yield Record(graph, cells)


def _skeleton(number: int, molecule: Any) -> Graph:
    check_order_at(number, molecule.GetNumHeavyAtoms())
    atoms = [atom for atom in molecule.GetAtoms() if atom.GetAtomicNum() != 1]
    check_order_at(number, len(atoms))  # with the placeholders, which are not heavy
    position = {atom.GetIdx(): at for at, atom in enumerate(atoms)}
    ends = ((bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in molecule.GetBonds())
    edges = [(position[i], position[j]) for i, j in ends if i in position and j in position]
    return from_edges(len(atoms), edges, [f"{atom.GetSymbol()}{atom.GetIdx() + 1}" for atom in atoms])
