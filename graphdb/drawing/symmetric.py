"""Drawings in which an automorphism of the graph is a rotation or a reflection of the page.

One vertex of each cycle of the automorphism is placed, on a coarse grid, and the rest of the cycle follows.
"""

import random
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from graphdb.drawing.geometry import distance_to_segment, normalised, segments_cross
from graphdb.maths.budget import OverBudget
from graphdb.maths.graph import Rows, layers, members
from graphdb.maths.parts import twins
from graphdb.maths.symmetry import automorphism_group

_SAMPLES = 40
_MOST_ROTATIONS, _MOST_REFLECTIONS = 3, 2
# With more cycles than this, the grid is too coarse and the search too slow.
_MOST_CYCLES = 12
_STARTS, _SWEEPS = 3, 3

Cycles = list[list[int]]


class Motion(NamedTuple):
    """The cycles of an automorphism, which all have `order` vertices or one."""

    cycles: Cycles
    order: int
    is_reflection: bool


def symmetric_drawings(rows: Rows, edges: np.ndarray, room: float) -> Iterator[tuple[np.ndarray, int]]:
    """Drawings that try to leave this much room around each vertex, each with the order of its symmetry."""
    # A mirror does little for a graph with too many edges to be planar, unless it is small.
    may_reflect = len(edges) <= max(3 * len(rows) - 6, 18)
    if not (may_reflect or _may_rotate(rows)):
        return
    motions = [motion for motion in _motions(rows) if may_reflect or not motion.is_reflection]
    # A polyhedron's drawing without crossings is harder to hit, and worth more starts.
    is_special = len(motions) > 1 and len(edges) <= 40 and len({*twins(rows)}) == len(rows) and _is_planar(edges)
    for motion in motions:
        chance = np.random.RandomState(0)
        for _ in range(_STARTS * (4 if is_special else 1) if len(motion.cycles) > 1 else 1):
            yield normalised(_placed(motion, edges, room, chance)), motion.order


def _may_rotate(rows: Rows) -> bool:
    """A rotation's cycles part the vertices of each degree, but for one in the centre. That rules most graphs out."""
    counts = Counter(map(int.bit_count, rows)).values()
    return any(sum(count % turns for count in counts) <= 1 for turns in range(3, max(counts) + 1))


def _is_planar(edges: np.ndarray) -> bool:
    import networkx as nx

    return nx.is_planar(nx.Graph(edges.tolist()))


def _automorphisms(rows: Rows) -> Iterator[list[int]]:
    """Random ones, from a fixed seed."""
    vertices = range(len(rows))
    try:
        size, moves = automorphism_group(rows)
    except OverBudget:
        return
    generators, alike = [[move[v] for v in vertices] for move in moves], {*twins(rows)}
    if not generators and 2 * sum(mask.bit_count() == 1 for mask in alike) > len(rows) + 1:
        return  # only twins move, and too few of them
    chance, current = random.Random(0), list(vertices)
    for _ in range(min(_SAMPLES, 8 * (size - 1))):
        for generator in generators * 2:
            current = [generator[v] for v in current] if chance.random() < 0.5 else current
        shuffled: dict[int, int] = {}
        for some in (list(members(mask)) for mask in sorted(alike) if mask & (mask - 1)):
            shuffled |= dict(zip(some, sorted(some, key=lambda _: chance.random())))
        yield (current := [shuffled.get(v, v) for v in current])


def _cycles(permutation: tuple[int, ...]) -> Cycles:
    found, seen = [], set()
    for start in range(len(permutation)):
        if start not in seen:
            cycle = [start]
            while permutation[cycle[-1]] != start:
                cycle.append(permutation[cycle[-1]])
            seen.update(cycle)
            found.append(cycle)
    return found


def _motions(rows: Rows) -> list[Motion]:
    """The likeliest to draw well: of high order, and moving vertices least far."""
    powers = set()
    for automorphism in {*map(tuple, _automorphisms(rows))}:
        power = automorphism
        for _ in range(min(len(rows), 30)):
            if power in powers:
                break
            powers.add(power)
            power = tuple(automorphism[v] for v in power)
    depths = [layers(rows, vertex) for vertex in range(len(rows))] if powers else []
    rotations, reflections = dict[tuple[int, ...], Motion](), dict[tuple[int, ...], Motion]()
    for power in sorted(powers):
        cycles = _cycles(power)
        order, fixed = max(map(len, cycles)), [cycle[0] for cycle in cycles if len(cycle) == 1]
        if order == 1 or len(cycles) > _MOST_CYCLES or any(1 < len(cycle) < order for cycle in cycles):
            continue
        moved = sum(at for v, w in enumerate(power) for at, layer in enumerate(depths[v]) if layer >> w & 1)
        axis = sum(1 << vertex for vertex in fixed)
        if order > 2 and len(fixed) <= 1:
            rotations.setdefault((-order, moved), Motion(cycles, order, False))
        elif order == 2 and 2 * len(fixed) <= len(rows) + 1 and all((rows[v] & axis).bit_count() < 3 for v in fixed):
            reflections.setdefault((len(fixed) or 2, moved), Motion(cycles, order, True))
    best = [rotations[key] for key in sorted(rotations)[:_MOST_ROTATIONS]]
    return best + [reflections[key] for key in sorted(reflections)[: _MOST_REFLECTIONS - (len(best) > 1)]]


def _spots(motion: Motion, length: int) -> np.ndarray:
    """The places that a cycle of this length may take, one a row."""
    if motion.is_reflection:
        heights = 1j * np.linspace(-0.5, 0.5, 7 if len(motion.cycles) <= 7 else 9)
        if length == 1:
            return heights[:, None]
        right = (heights[:, None] + [-0.5, -0.33, -0.17, 0.17, 0.33, 0.5]).ravel()
        return np.stack([right, -right.conj()], axis=1)
    if length == 1:
        return np.zeros((1, 1), complex)
    rings = sum(len(cycle) > 1 for cycle in motion.cycles)
    radii = np.linspace(0.5, 0, min(2 * rings, 8), endpoint=False) if rings > 1 else np.array([0.5])
    steps = length * (2 if rings <= 2 or length > 6 else 4)
    first = radii[:, None] * np.exp(2j * np.pi * np.arange(steps) / steps)
    return first.reshape(-1, 1) * np.exp(2j * np.pi * np.arange(length) / length)


def _placed(motion: Motion, edges: np.ndarray, room: float, chance: np.random.RandomState) -> np.ndarray:
    """From a random start, each cycle in turn goes to its best place."""
    spots = {length: _spots(motion, length) for length in {*map(len, motion.cycles)}}
    points = np.zeros(sum(map(len, motion.cycles)), complex)
    for cycle in motion.cycles:
        points[cycle] = spots[len(cycle)][chance.randint(len(spots[len(cycle)]))]
    for _ in range(_SWEEPS):
        before = points
        for cycle in motion.cycles:
            trials = np.tile(points, (len(spots[len(cycle)]), 1))
            trials[:, cycle] = spots[len(cycle)]
            points = trials[_cost(trials, cycle[0], edges, room).round(6).argmin()]
        if (points == before).all():
            break
    if motion.is_reflection:
        return points
    # A square stands on its side, and any other polygon has a corner on top.
    top = -1 - 1j if motion.order == 4 else -1j
    return points * np.exp(1j * np.angle(top / points[abs(points).argmax()]))


def _cost(trials: np.ndarray, vertex: int, edges: np.ndarray, room: float) -> np.ndarray:
    """The crossings, crowding and length at one vertex, which are the same at each vertex of its cycle."""
    is_own, others = (edges == vertex).any(axis=1), np.delete(np.arange(trials.shape[1]), vertex)
    neighbours = edges[is_own].sum(axis=1) - vertex
    here, near, rest = trials[:, [vertex]], trials[:, neighbours], trials[:, others]
    starts, ends = trials[:, edges[~is_own, 0]], trials[:, edges[~is_own, 1]]
    on_own = distance_to_segment(rest[:, None], here[:, None], near[:, :, None]) + (others == neighbours[:, None])

    def crowding(distances: np.ndarray) -> np.ndarray:
        shortfall = np.maximum(1 - distances / (1.6 * room), 0)
        return (shortfall + 8 * (distances < room)).reshape(len(trials), -1).sum(axis=1)

    return (
        segments_cross(here[:, None], near[:, :, None], starts[:, None], ends[:, None]).sum(axis=(1, 2))
        + crowding(distance_to_segment(here, starts, ends))
        + crowding(on_own)
        + crowding(abs(rest - here) / 2)
        + (abs(near - here) ** 2).sum(axis=1)
        + 0.1 * (1 / (abs(rest - here) + 0.01)).mean(axis=1)
    )
