"""Graphs that a formula plainly cannot tell apart, so that a tie is settled for just one of them."""

import numpy as np

from graphdb.formulas.definitions import OF_THE_SPECTRUM
from graphdb.formulas.tree import Node, Term
from graphdb.invariants import Batch
from graphdb.invariants.classes import graph_class


def reads_only_columns(node: Node) -> bool:
    """Whether it is arithmetic and logic on names alone, and looks no further into a graph."""
    if node.operator == "name":
        return not node.value.function
    return node.cost <= sum(each.cost for each in node.operands) and all(map(reads_only_columns, node.operands))


def _deciding(term: Term, by_spectrum: bool) -> list[str] | None:
    if term.is_added:
        return None
    if term.is_class or term.kind in ("integer", "truth"):
        return graph_class(term.name).columns if term.is_class else [term.name]
    return ["cospectral_id"] if by_spectrum and term.is_stored and term.name in OF_THE_SPECTRUM else None


def deciding_columns(node: Node, by_spectrum: bool = False) -> set[str] | None:
    """Integer columns that settle the formula's value, if there are such. A catalog has one for the spectrum."""
    found = [_deciding(each.value, by_spectrum) for each in node.walk() if each.operator == "name"]
    return set().union(*filter(None, found)) if reads_only_columns(node) and None not in found else None


def kinds(columns: set[str] | None, batch: Batch) -> tuple[np.ndarray, np.ndarray]:
    """One graph for each combination of these columns' values, and each graph's combination."""
    if columns is None or len(batch) == 1:
        return np.arange(len(batch)), np.arange(len(batch))
    found = np.zeros(len(batch), np.intp)
    for name in columns:
        values = batch[name].astype(str) if batch[name].dtype == object else batch[name]
        found = np.unique(found * len(batch) + np.unique(values, return_inverse=True)[1], return_inverse=True)[1]
    return np.unique(found, return_index=True)[1], found
