"""What `algebra` gives, by the same recurrence, for graphs of any order whose numbers stay small, as molecules' do.

No bound is assumed: each graph's numbers are watched as they grow.
"""

import numpy as np

from graphdb.kernels.algebra import NO_SIGNATURE, Batch
from graphdb.kernels.compiler import kernel
from graphdb.kernels.lanes import lowest
from graphdb.kernels.pack import Pack

# Entries below this can be summed over a row and then over the diagonal, within 64 bits.
_LARGEST_ENTRY = 1 << 50
# Numerators and denominator stay below this, so that a float holds them too.
_LARGEST_NUMERATOR = 2.0**53


def analyse_batch(pack: Pack) -> Batch:
    """A graph whose numbers grow too large gets the denominator 0, and nothing else about it holds."""
    order, graphs = pack.order, pack.size
    charpoly, facts = np.zeros((graphs, order + 1), np.int64), np.zeros((5, graphs), np.int64)
    numerators = np.zeros((graphs, order * (order + 1) // 2), np.int64)
    steps, signs = np.zeros((order + 1, order, order), np.int64), np.zeros((2, order), np.int64)
    steps[0] = np.eye(order)
    _analyse(pack.rows, steps, signs, charpoly, facts, numerators)
    return Batch(charpoly, facts[0], facts[1], facts[2], facts[3], numerators, facts[4])


@kernel
def _analyse(
    rows: np.ndarray, b: np.ndarray, signs: np.ndarray, charpoly: np.ndarray, facts: np.ndarray, numerators: np.ndarray
) -> None:
    order = len(rows)
    for graph in range(len(charpoly)):
        charpoly[graph, 0], rank, size = 1, 0, 0
        for k in range(1, order + 1):
            trace = 0
            for i in range(order):
                for j in range(order):
                    b[k, i, j] = 0
                others = rows[i, graph]
                while others:
                    other, others = lowest(others), others & others - 1
                    for j in range(order):
                        b[k, i, j] += b[k - 1, other, j]
                trace += b[k, i, i]
            charpoly[graph, k] = coefficient = -trace // k
            rank = k if coefficient else rank
            for i in range(order):
                b[k, i, i] += coefficient
                for j in range(order):
                    size |= abs(b[k, i, j]) | abs(coefficient)
            if size >= _LARGEST_ENTRY:
                break
        # At rank 0 the index −1 finds cₙ and Bₙ, which are zero as they should be.
        last, before, place, core = charpoly[graph, rank], charpoly[graph, rank - 1], 0, 0
        fits, common = size < _LARGEST_ENTRY and abs(float(last)) ** 2 < _LARGEST_NUMERATOR, last * last
        for i in range(order):
            signs[0, i] = signs[1, i] = 0
            for j in range(i + 1):
                one, other = b[rank, i, j], b[rank - 1, i, j]
                fits &= abs(float(before) * one) + abs(float(last) * other) < _LARGEST_NUMERATOR
                numerators[graph, place] = entry = before * one - last * other if fits else 0
                place += 1
                if entry:
                    signs[int(entry < 0), i] |= 1 << j
                    signs[int(entry < 0), j] |= 1 << i
                while entry and common > 1:
                    rest = abs(entry) % common
                    common, entry = (rest, common) if rest else (common, 0)
            core += b[rank, i, i] != 0
        if not fits:
            continue
        for place in range(numerators.shape[1]):
            numerators[graph, place] //= common
        facts[0, graph], facts[3, graph], facts[4, graph] = order - rank, core, last * last // common

        # Spread each signature from the first vertex of each component.
        for sign in range(2):
            plus = minus = done = 0
            for _ in range(order):
                waiting = (plus | minus) & ~done
                vertex = lowest(waiting if waiting else ~done)
                same, opposite = signs[sign, vertex] | 1 << vertex, signs[1 - sign, vertex]
                same, opposite = (opposite, same) if minus >> vertex & 1 else (same, opposite)
                plus, minus, done = plus | same, minus | opposite, done | 1 << vertex
            facts[1 + sign, graph] = NO_SIGNATURE if plus & minus else minus
