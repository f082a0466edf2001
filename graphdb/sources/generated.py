"""nauty as a source of batches: a family of connected graphs, cut into parts that can be generated apart."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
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
_GRAPHS_A_PART = 500_000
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
        return self._rough_total / 4

    @property
    def _rough_total(self) -> float:
        n, pairs = self.vertices, math.comb(self.vertices, 2)
        # In logarithms, since the largest of these pass any float.
        labelled = sum(math.comb(pairs, edges) for edges in self._edges)
        sizes = [math.log(labelled) - math.lgamma(n + 1)]
        if self._edges[-1] < 2 * n:  # sparse graphs have symmetries, and are seldom connected
            sizes = [max(sizes[0], n * math.log(2.96) - 2.5 * math.log(n))]
        if self.bipartite or self.triangle_free:
            sizes.append((n * n / 4 + 1) * math.log(2) - 2 * math.lgamma(n / 2 + 1))
        if self.trees:
            sizes.append(n * math.log(2.96) - 2.5 * math.log(n) - math.log(2))
        if self._largest_degree < n - 1:
            sizes.append(n * math.log(max(1, self._largest_degree**1.5 - 2)) - math.log(100))
        return math.exp(min(sizes)) / self._residue_and_modulus[1]

    def parts(self, cost: float = 1) -> list[Part]:
        """Together they give each graph once. A graph on 10 vertices takes `cost` microseconds of work.

        How many there are never depends on the workers, so that any run can resume any other.
        """
        if self.is_impossible:
            return []
        if self.vertices > _LARGEST_ORDER and not self.trees:
            raise self._too_large()
        residue, modulus = self._residue_and_modulus
        work = (self.known_total or self._rough_total) * (self.vertices / 10) ** 4 * max(1, cost)
        count = min(int(work / _GRAPHS_A_PART) + 1, _MOST_PARTS if modulus == 1 else _MOST_PARTS_OF_A_SHARD)
        after: list[nauty.Command] = [["copyg", "-gq"]] if self.generator == "gentreeg" else []
        arguments = self._arguments()
        if self.generator == "geng" and modulus > 1 and count > 1:
            arguments = [*_splitting([*arguments, f"{residue}/{modulus}"]), *arguments]
        shares = (f"{residue + part * modulus}/{modulus * count}" for part in range(count))
        return [Part(self.vertices, [[self.generator, "-q", *arguments, share], *after]) for share in shares]

    def _arguments(self) -> list[str]:
        degrees = [] if self.max_degree is None else [f"-D{self._largest_degree}"]
        if self.generator == "gentreeg":
            return [*degrees, str(self.vertices)]
        kind = "-cb" if self.bipartite or self.trees else "-ct" if self.triangle_free else "-c"
        degrees += [f"-d{self.min_degree}"] * (self.min_degree > 1)
        edges = [f"{self._edges[0]}:{self._edges[-1]}"] * self._bounds_edges
        return [*degrees, kind, str(self.vertices), *edges]


def _splitting(arguments: list[str]) -> list[str]:
    """Parts make up geng's own I/N only if they keep the -X and -x that it chose for that."""
    chosen = re.search(r" -\S*X(-?\d+)x(\d+)", nauty.banner(["geng", "-u", *arguments]))
    if not chosen:
        raise GraphdbError("this geng does not report how it splits; use nauty 2.7 or later")
    return [f"-X{chosen[1]}", f"-x{chosen[2]}"]
