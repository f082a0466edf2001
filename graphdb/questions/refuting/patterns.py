"""Patterns of cells: equitable partitions, in which every vertex of a cell has equally many neighbours in each cell."""

from __future__ import annotations

from functools import reduce

import numpy as np
from numpy.random import Generator

from graphdb.maths.graph import MAX_VERTICES
from graphdb.questions.refuting import shapes

# With this, no product of a pattern's degrees passes 64 bits.
MOST_CELLS = 7
_TRIES = 4


class Patterns:
    """Many patterns with one number of cells. The last axis of each array counts them.

    A vertex of cell i has `degrees[i, j]` neighbours in cell j. `parents` gives a tree on the cells, whose degrees fix
    the cells' sizes; the other degrees are rounded to fit those. If `bipartite`, a pattern with an odd cycle stands
    for its bipartite double.
    """

    def __init__(self, degrees: np.ndarray, parents: np.ndarray, bipartite: bool) -> None:
        self.degrees, self.parents, self.bipartite = degrees.clip(0, MAX_VERTICES - 1), parents, bipartite
        sizes, sides = self._fit_tree()
        self._fit_others(sizes)
        cells, degrees = np.arange(len(sizes)), self.degrees
        self.is_double = bipartite & ((degrees > 0) & (sides[:, None] == sides)).any(axis=(0, 1))
        needed = degrees.max(axis=0)
        if not bipartite:
            needed = np.maximum(needed, degrees[cells, cells] + 1)
        sizes *= np.ceil(needed / sizes).max(axis=0).astype(int)
        if not bipartite:
            sizes *= 1 + (sizes & degrees[cells, cells] & 1).any(axis=0)
        self.sizes = sizes * (1.0 + self.is_double)
        self.orders = self.sizes.sum(axis=0)

    def _fit_tree(self) -> tuple[np.ndarray, np.ndarray]:
        """The least sizes that the tree allows, and its two sides."""
        sizes, sides = np.ones(self.parents.shape, int), np.zeros(self.parents.shape, bool)
        each = np.arange(len(sizes[0]))
        for cell, parent in list(enumerate(self.parents))[1:]:
            down = self.degrees[parent, cell, each] = np.maximum(self.degrees[parent, cell, each], 1)
            up = self.degrees[cell, parent, each] = np.maximum(self.degrees[cell, parent, each], 1)
            edges = sizes[parent, each] * down
            common = np.gcd(edges, up)
            sizes[:cell] *= up // common
            sizes[cell], sides[cell] = edges // common, ~sides[parent, each]
        return sizes, sides

    def _fit_others(self, sizes: np.ndarray) -> None:
        degrees, cells = self.degrees, np.arange(len(sizes))[:, None, None]
        both = degrees + degrees.transpose(1, 0, 2)
        j, i, at = np.nonzero((both > 0) & (cells > cells[:, 0]) & (self.parents[:, None] != cells[:, 0]))
        common = np.gcd(sizes[i, at], sizes[j, at])
        ahead, back = sizes[j, at] // common, sizes[i, at] // common
        times = np.rint(both[i, j, at] / (ahead + back)).astype(int)
        degrees[i, j, at], degrees[j, i, at] = times * ahead, times * back

    @classmethod
    def random(cls, cells: int, count: int, most_degree: float, bipartite: bool, random: Generator) -> Patterns:
        later, each = np.arange(cells)[:, None], np.arange(count)
        parents = np.where(random.random((cells, count)) < 0.5, later - 1, later * random.random((cells, count)))
        parents = parents.astype(int).clip(0)
        scales = 2 * (most_degree / 2) ** random.random(count)
        degrees = np.zeros((cells, cells, count), int)
        degrees[parents, later, each], degrees[later, parents, each] = (
            1 + scales * random.random((2, cells, count)) ** 2
        )
        degrees[later, later, each] = scales * random.random((cells, count)) * (random.random((cells, count)) < 0.2)
        return cls(degrees, parents, bipartite)

    def mutated(self, chosen: np.ndarray, random: Generator) -> Patterns:
        """Those patterns, each with a few degrees changed, or now and then with all of them scaled."""
        degrees, cells, count = self.degrees.take(chosen, axis=2), len(self.degrees), len(chosen)
        flat = degrees.reshape(-1)
        for share in (1, 0.6, 0.3):
            at = np.flatnonzero(random.random(count) < share)
            rows, *tries = random.integers(cells, size=(1 + 2 * _TRIES, len(at)))
            # Two entries of one row, mostly of cells that are joined already.
            entries = ((rows * cells + np.array(tries)) * count + at).reshape(_TRIES, 2, -1)
            first, second = reduce(lambda kept, other: np.where(flat[kept] > 0, kept, other), entries)
            kind, is_leap, leap, sign = random.random((4, len(at)))
            step = (1 + (flat[first] * leap / 2).astype(int) * (is_leap < 0.3)) * np.where(sign < 0.5, 1, -1)
            flat[first] += step
            flat[second] -= step * (kind < 0.25)
            flat[(first // count % cells * cells + rows) * count + at] += step * (kind > 0.75)
        at = np.flatnonzero(random.random(count) < 0.08)
        scaled = np.rint(degrees[:, :, at] * np.exp(0.3 * random.normal(size=len(at)))).clip(1)
        degrees[:, :, at] = np.where(degrees[:, :, at] > 1, scaled, degrees[:, :, at])
        return Patterns(degrees, self.parents.take(chosen, axis=1), self.bipartite)

    def graph(self, at: int, copies: int = 1) -> np.ndarray:
        """A connected graph with this pattern. Its cells have `copies` times their sizes, unless that falls apart."""
        degrees, sizes = self.degrees[:, :, at], self.sizes[:, at].astype(int) * copies
        if self.is_double[at]:
            degrees, sizes = np.kron([[0, 1], [1, 0]], degrees), np.tile(sizes // 2, 2)
        firsts, graph = sizes.cumsum() - sizes, shapes.empty(sizes.sum())
        for i, j in np.argwhere(np.triu(degrees)):
            degree, vertices = degrees[i, j], np.arange(sizes[i])[:, None]
            if i == j:
                steps = np.append(np.arange(degree // 2) + 1, [sizes[i] // 2] * (degree % 2)).astype(int)
            else:
                steps = np.arange(degree)
            # Both cells lie round a circle, and each vertex takes a run of those opposite.
            shapes.with_edges(
                graph, firsts[i] + vertices, firsts[j] + (vertices * sizes[j] // sizes[i] + steps) % sizes[j]
            )
        return shapes.first_component(graph)
