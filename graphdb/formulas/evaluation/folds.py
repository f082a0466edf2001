"""Folds. Each term is a row of an inner scope, and the terms of one outer row stand together."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from graphdb.formulas.evaluation.operators import extreme
from graphdb.formulas.evaluation.scope import Scope, operation
from graphdb.formulas.numbers.arrays import by_runs, is_true, spread, undefined, unless
from graphdb.formulas.sense import TRUE, integer
from graphdb.formulas.tree import Fold, Node
from graphdb.invariants import tables
from graphdb.maths import codes

# About so many rows at once keep the arrays in the processor's cache.
ROWS = 1 << 17
# From this cost of a term, `all` and `any` stop at the first that settles them.
_DEAR = 100
_ONE = integer(1).key


@operation("sum", "prod", "min", "max", "all", "any")
def _fold(node: Node, scope: Scope) -> Any:
    if not isinstance(node.value, Fold):
        return extreme(node, scope)
    if scope.parent and not scope.findings.precision and is_running_sum(node):
        return _from_running_sums(node, scope)
    order = scope.batch.order
    parts = list(in_parts(scope, order if len(node.value.variables) == 1 else order * order // 4))
    return scope.join([_folded(node, part) for part in parts], [part.size for part in parts])


def is_running_sum(node: Node) -> bool:
    """Sums from 1 that differ only in their ends, as those of a conjecture "for every k" do."""
    if node.operator != "sum" or node.value.over != "range":
        return False
    term, only_if, first, _ = node.operands
    return (only_if.key, first.key) == (TRUE.key, _ONE) and len(term.free) == 1 and not term.free & node.free


def _from_running_sums(node: Node, scope: Scope) -> Any:
    term, order, outermost = node.operands[0], scope.batch.order, scope.outermost
    inner = outermost.over_each(node.value.variables[0].level, range(1, order + 1))
    terms = inner.number(term)
    sums = inner.numbers.running_sums(terms._replace(middle=spread(terms.middle, inner.size)), order)
    _, counts, missing = _range(node, scope)
    found = scope.take(sums, scope.graphs * order + counts - 1)
    return scope.unless(found._replace(middle=np.where(counts > 0, found.middle, 0)), missing)


def in_parts(scope: Scope, terms: int) -> Iterator[Scope]:
    """So that a fold of this many terms a row stays within bounds."""
    step = max(1, 4 * ROWS // max(terms, 1))
    for start in range(0, scope.size, step):
        yield scope if step >= scope.size else scope.some(np.arange(start, min(start + step, scope.size)))


def _folded(node: Node, scope: Scope) -> Any:
    term, only_if = node.operands[:2]
    inner, counts, missing = _terms(node, scope)
    if only_if.key != TRUE.key and inner.size and inner.rows is not None:
        verdicts = spread(inner.value(only_if), inner.size)
        if (unclear := undefined(verdicts)) is not None:
            missing = (np.bincount(inner.rows[unclear], minlength=scope.size) > 0) | (missing is not None and missing)
        inner = inner.some(np.flatnonzero(is_true(verdicts)))
        counts = np.bincount(inner.rows, minlength=scope.size)  # type: ignore[arg-type]
    if node.kind == "truth":
        return unless(_quantified(term, inner, counts, node.operator == "any"), missing)
    if not inner.size:
        empty = {"sum": 0, "prod": 1}.get(node.operator)
        return scope.nothing(node) if empty is None else scope.unless(scope.numbers.constant(empty), missing)
    return scope.unless(scope.numbers.fold(node.operator, inner.number(term), counts), missing)


def _quantified(term: Node, inner: Scope, counts: np.ndarray, settling: bool) -> np.ndarray:
    """As `and` and `or` do it: a term that settles it outweighs an undefined one."""
    is_settled, is_undefined = np.zeros((2, len(counts)), bool)
    if term.cost >= _DEAR and term.operator in ("deleted", "added") and len(counts) > counts.max():
        starts = np.cumsum(counts) - counts
        for place in range(counts.max()):
            if len(at := np.flatnonzero(~is_settled & (counts > place))):
                values = inner.some(starts[at] + place).value(term)
                is_settled[at] = values == settling
                is_undefined[at] |= values != values
    elif inner.size:
        values = inner.value(term)
        is_settled = by_runs(np.logical_or, values == settling, counts, False)
        if (missing := undefined(values)) is not None:
            is_undefined = by_runs(np.logical_or, missing, counts, False)
    return unless(is_settled == settling, is_undefined & ~is_settled)


def _terms(node: Node, scope: Scope) -> tuple[Scope, np.ndarray, np.ndarray | None]:
    """The inner scope, how many of its rows each outer row has, and the outer rows for which the fold is undefined."""
    fold, order, missing = node.value, scope.batch.order, None
    levels = [variable.level for variable in fold.variables]
    if fold.over == "range":
        first, counts, missing = _range(node, scope)
        if len(first) == len(counts) == 1:
            values = range(first[0], first[0] + counts[0])
            return scope.over_each(levels[0], values), spread(counts, scope.size), missing
        counts = spread(counts, scope.size)
        columns = [np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts - first, counts)]
    elif fold.over == "vertices":
        return scope.over_each(levels[0], range(order)), np.full(scope.size, order), None
    elif fold.over == "pairs":
        counts = np.full(scope.size, order * (order - 1) // 2)
        columns = [np.tile(ends, scope.size) for ends in codes.pairs(order)]
    elif fold.over == "neighbours":
        near = scope.batch.table(tables.adjacency)[spread(scope.value(node.operands[2]), scope.size), :, scope.graphs]
        counts, columns = near.sum(axis=1, dtype=np.intp), [np.nonzero(near)[1]]
    else:
        counts, columns = _edges(scope)
    if fold.is_both_ways:
        counts, columns = 2 * counts, [np.stack(ends, axis=1).ravel() for ends in (columns, columns[::-1])]
    return scope.inner(np.repeat(np.arange(scope.size), counts), dict(zip(levels, columns))), counts, missing


def _range(node: Node, scope: Scope) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row has its own range. One that leaves 0..n is undefined, which bounds the work."""
    numbers, order = scope.numbers, scope.batch.order
    ends = numbers.ceil(scope.number(node.operands[2])), numbers.floor(scope.number(node.operands[3]))
    first, last = map(numbers.whole, ends)
    is_empty, is_within = first > last, (first >= 0) & (last <= order)
    if not (has_terms := is_within & ~is_empty).all():
        first, last = np.where(has_terms, first, 1), np.where(has_terms, last, 0)
    first, last = first.astype(np.intp, copy=False), last.astype(np.intp, copy=False)
    return first, last - first + 1, ~(is_within | is_empty)


def _edges(scope: Scope) -> tuple[np.ndarray, list[np.ndarray]]:
    batch = scope.batch
    bits = codes.edge_bits(batch["graph6"], batch.order)
    bits = bits.take(scope.graphs, axis=0) if scope.parent else bits
    places = np.flatnonzero(bits.view(bool))
    counts = np.bitwise_count(bits.view(np.uint64)).sum(axis=1, dtype=np.intp)
    places -= np.repeat(np.arange(0, bits.size, bits.shape[1]), counts)
    return counts, [ends.take(places, mode="clip") for ends in codes.pairs(batch.order)]
