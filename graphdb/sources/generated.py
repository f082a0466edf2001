"""nauty as a source of batches: a family of connected graphs, cut into parts that can be generated apart."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from graphdb.errors import GraphdbError, InputError
from graphdb.invariants import Batch
from graphdb.invariants.colouring import BIPARTITE
from graphdb.invariants.cycles import TREES
from graphdb.invariants.degrees import CONNECTED, SUBCUBIC
from graphdb.sources import nauty

if TYPE_CHECKING:
    from graphdb.sources.bounds import Bounds

# geng's word size, and the largest order that graph6 writes in one byte.
_LARGEST_ORDER, _LARGEST_TREE = 32, 62
_MOST_PARTS = 50_000
# geng refuses to split a res/mod class further than this while keeping its contents.
_MOST_PARTS_OF_A_SHARD = 16


class Part(NamedTuple):
    order: int
    pipeline: list[nauty.Command]

    def batches(self) -> Iterator[Batch]:
        # Small graphs take so little time each that longer batches pay.
        size = nauty.BATCH * (4 if self.order <= 12 else 1)
        return map(Batch.of_graph6, nauty.batches(self.pipeline, self.order, size))


@dataclass(frozen=True)
class Family:
    """The connected graphs of one order within some bounds, or geng's class res/mod of them."""

    vertices: int
    bipartite: bool = False
    trees: bool = False
    max_degree: int | None = None
    shard: str | None = None
    triangle_free: bool = False
    min_degree: int = 0
    min_edges: int = 0
    max_edges: int | None = None

    def __post_init__(self) -> None:
        if not 1 <= self.vertices <= _LARGEST_TREE:
            raise self._too_large()
        residue, modulus = self._residue_and_modulus
        if not residue < modulus:
            raise InputError(f"--shard takes I/N with 0 ≤ I < N, such as 0/4, not {self.shard!r}")

    def _too_large(self) -> InputError:
        return InputError(
            f"nauty generates graphs on 1 to {_LARGEST_ORDER} vertices, and trees on up to {_LARGEST_TREE},"
            f" not {self.vertices}"
        )

    def within(self, bounds: Bounds) -> Family:
        return replace(
            self,
            bipartite=self.bipartite or bounds.bipartite,
            trees=self.trees or bounds.trees,
            triangle_free=self.triangle_free or bounds.triangle_free,
            min_degree=max(self.min_degree, bounds.min_degree),
            max_degree=min(self._largest_degree, bounds.max_degree),
            min_edges=max(self.min_edges, bounds.min_edges),
            max_edges=min(self._edges.stop - 1, bounds.max_edges),
        )

    @property
    def _residue_and_modulus(self) -> tuple[int, int]:
        match = re.fullmatch(r"([0-9]{1,7})/([0-9]{1,7})", self.shard or "0/1")
        return (int(match[1]), int(match[2])) if match else (0, 0)

    @property
    def _largest_degree(self) -> int:
        return self.vertices - 1 if self.max_degree is None else min(self.max_degree, self.vertices - 1)

    @property
    def _edges(self) -> range:
        n = self.vertices
        most = [n * self._largest_degree // 2, *([] if self.max_edges is None else [self.max_edges])]
        most += [n - 1] * self.trees + [n * n // 4] * (self.bipartite or self.triangle_free)
        return range(max(n - 1, self.min_edges, -(-n * self.min_degree // 2)), min(most) + 1)

    @property
    def _bounds_edges(self) -> bool:
        """Whether the bounds on edges say more than the others."""
        return self._edges != replace(self, min_edges=0, max_edges=None)._edges

    @property
    def is_impossible(self) -> bool:
        """Whether the bounds contradict each other, which geng would take for a mistake."""
        return not self._edges or self.min_degree > self._largest_degree

    @property
    def generator(self) -> str:
        # gentreeg cannot split the smallest orders.
        return "gentreeg" if self.trees and self.vertices > 3 else "geng"

    @property
    def _is_plain(self) -> bool:
        """Whether it is a whole order, but for being bipartite, trees or of bounded degree."""
        is_triangle_free = self.triangle_free and not (self.bipartite or self.trees)
        return not (self._residue_and_modulus[1] > 1 or is_triangle_free or self.min_degree > 1 or self._bounds_edges)

    @property
    def known_total(self) -> int | None:
        if self.is_impossible:
            return 0
        if not self._is_plain:
            return None
        if self._largest_degree < self.vertices - 1:
            is_subcubic = self.max_degree == 3 and not (self.trees or self.bipartite)
            return SUBCUBIC.at(self.vertices) if is_subcubic else None
        return (TREES if self.trees else BIPARTITE if self.bipartite else CONNECTED).at(self.vertices)

    @property
    def least_total(self) -> float:
        """How many graphs it is sure to have."""
        if self.known_total is not None or not self._is_plain or self._largest_degree < self.vertices - 1:
            return self.known_total or 0
        n = self.vertices
        if self.trees:  # Otter's asymptotic count, rounded down
            return 2.95**n / n**2.5 / 2
        # A graph has at most n! labellings, and a connected bipartite one at most 2·⌊n/2⌋!·⌈n/2⌉! that keep its sides.
        # Most labelled graphs are connected.
        if self.bipartite:
            return 2 ** (n * n // 4) / math.factorial(n // 2) / math.factorial(n - n // 2) / 4
        return 2 ** math.comb(n, 2) / math.factorial(n) / 2

    @property
    def most_parts(self) -> int:
        return _MOST_PARTS if self._residue_and_modulus[1] == 1 else _MOST_PARTS_OF_A_SHARD

    def parts(self, count: int = 1) -> list[Part]:
        """Together they give each graph once. `planning.part_count` says how many are worth having."""
        return [] if self.is_impossible else [self.part(at, count) for at in range(count)]

    def part(self, at: int, count: int) -> Part:
        if self.vertices > _LARGEST_ORDER and not self.trees:
            raise self._too_large()
        residue, modulus = self._residue_and_modulus
        after: list[nauty.Command] = [["copyg", "-gq"]] if self.generator == "gentreeg" else []
        arguments = self._arguments()
        if self.generator == "geng" and modulus > 1 and count > 1:
            arguments = [*_splitting(*arguments, f"{residue}/{modulus}"), *arguments]
        share = f"{residue + at * modulus}/{modulus * count}"
        return Part(self.vertices, [[self.generator, "-q", *arguments, share], *after])

    def _arguments(self) -> list[str]:
        degrees = [] if self.max_degree is None else [f"-D{self._largest_degree}"]
        if self.generator == "gentreeg":
            return [*degrees, str(self.vertices)]
        kind = "-cb" if self.bipartite or self.trees else "-ct" if self.triangle_free else "-c"
        degrees += [f"-d{self.min_degree}"] * (self.min_degree > 1)
        edges = [f"{self._edges[0]}:{self._edges[-1]}"] * self._bounds_edges
        return [*degrees, kind, str(self.vertices), *edges]


@cache
def _splitting(*arguments: str) -> list[str]:
    """Parts make up geng's own I/N only if they keep the -X and -x that it chose for that."""
    chosen = re.search(r" -\S*X(-?\d+)x(\d+)", nauty.banner(["geng", "-u", *arguments]))
    if not chosen:
        raise GraphdbError("this geng does not report how it splits; use nauty 2.7 or later")
    return [f"-X{chosen[1]}", f"-x{chosen[2]}"]
