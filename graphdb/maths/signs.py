"""Signability: the balance of a signed graph, decided by one search that proves either answer."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

Signability = Literal["positive", "negative", "both", "none"]
# Indexed by (positively signable) + 2 × (negatively signable).
SIGNABILITIES: tuple[Signability, ...] = ("none", "positive", "negative", "both")
SIGNS = {"positive": 1, "negative": -1}

Entries = Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Signing:
    """For one sign s, the proof that a signature exists or that none does. One field is None.

    `signature` is the diagonal of a D of ±1 for which s·D A† D has no negative entry, with +1 at the
    first vertex of each component. `obstruction` is a shortest cycle of positions along non-zero
    entries on which the product of s·A†[i, j] is negative; one position alone is a diagonal entry.

    >>> from graphdb import analyse
    >>> analyse("K3").negative
    Signing(signature=None, obstruction=(0, 1, 2))
    """

    signature: tuple[int, ...] | None
    obstruction: tuple[int, ...] | None


def signability(positive: Signing, negative: Signing) -> Signability:
    return SIGNABILITIES[(positive.signature is not None) + 2 * (negative.signature is not None)]


def signing(entries: Entries, sign: int) -> Signing:
    """Seek the D that gives every non-zero entry of D·entries·D this sign."""
    for vertex, row in enumerate(entries):
        if sign * row[vertex] < 0:
            return Signing(None, (vertex,))
    links = [{j: sign if x > 0 else -sign for j, x in enumerate(row) if x} for row in entries]
    signature: dict[int, int] = {}
    for root in range(len(entries)):
        if root not in signature and any(_conflicts(links, root, signature)):
            return Signing(None, _shortest_obstruction(links))
    return Signing(tuple(signature[vertex] for vertex in range(len(entries))), None)


def _conflicts(links: list[dict[int, int]], root: int, signature: dict[int, int]) -> Iterator[list[int]]:
    """Spread signs breadth first, and yield the cycle closed by each link that disagrees."""
    signature[root] = 1
    paths = {root: [root]}
    queue = deque([root])
    while queue:
        vertex = queue.popleft()
        for other, link in links[vertex].items():
            if other not in paths:
                signature[other] = signature[vertex] * link
                paths[other] = [*paths[vertex], other]
                queue.append(other)
            elif signature[other] != signature[vertex] * link:
                shared = sum(a == b for a, b in zip(paths[vertex], paths[other]))
                yield paths[vertex][shared - 1 :] + paths[other][shared:][::-1]


def _shortest_obstruction(links: list[dict[int, int]]) -> tuple[int, ...]:
    # A search from a vertex of a shortest bad cycle finds one as short, and none beats a triangle.
    shortest: list[int] = []
    for root in range(len(links)):
        for cycle in _conflicts(links, root, {}):
            if len(cycle) == 3:
                return tuple(cycle)
            if not shortest or len(cycle) < len(shortest):
                shortest = cycle
    return tuple(shortest)
