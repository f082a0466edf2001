"""Planarity on bitmasks, by the path addition of Demoucron, Malgrange and Pertuiset."""

import numpy as np

from graphdb.kernels.compiler import inline, kernel
from graphdb.kernels.lanes import lowest, popcount
from graphdb.kernels.pack import Pack
from graphdb.kernels.subgraphs import contains

NOT_PLANAR = -1
_NO_FRAGMENT = 128
_K33 = (56, 56, 56, 7, 7, 7)


def is_planar(pack: Pack) -> np.ndarray:
    order = pack.order
    if order < 5:
        return np.ones(pack.size, np.int8)
    result = pack.degrees.sum(axis=0, dtype=np.int16) <= 6 * order - 12
    # Among small graphs, a sliced search for K₃,₃ rules out many for less than drawing them costs.
    if order <= 11:
        result &= contains(pack, _K33) == 0
    result = result.view(np.int8)
    # A drawing has at most 120 faces. A vertex's first 64 are the bits of one word, and the others of the word 64 on.
    faces_at, successor = np.zeros(128, np.int64), np.zeros((2 * order, order), np.int64)
    _draw_all(pack.rows, result, *np.zeros((4, 2 * order), np.int64), faces_at, successor)
    return result


@kernel
def _draw_all(
    rows: np.ndarray,
    result: np.ndarray,
    row: np.ndarray,
    pieces: np.ndarray,
    undrawn: np.ndarray,
    parent: np.ndarray,
    faces_at: np.ndarray,
    successor: np.ndarray,
) -> None:
    for graph in range(len(result)):
        if result[graph]:
            for vertex in range(len(rows)):
                row[vertex] = rows[vertex, graph]
            pieces[0], waiting = (1 << len(rows)) - 1, 1
            while waiting > 0:
                waiting = _draw(row, pieces, waiting - 1, undrawn, faces_at, successor, parent)
            result[graph] = waiting == 0


@inline
def _fragment(row: np.ndarray, start: int, outside: int) -> tuple[int, int]:
    """The component of `outside` that holds `start`, and all its neighbours."""
    inside, done, around = 1 << start, 0, 0
    while inside != done:
        vertex = lowest(inside & ~done)
        done |= 1 << vertex
        around |= row[vertex]
        inside |= around & outside
    return inside, around


@inline
def _faces_around(faces_at: np.ndarray, vertices: int) -> tuple[int, int]:
    """How many faces have all these vertices, and the first of them."""
    low = high = -1
    while vertices:
        low, high = low & faces_at[lowest(vertices)], high & faces_at[lowest(vertices) + 64]
        vertices &= vertices - 1
    return popcount(low) + popcount(high), lowest(low) if low else 64 + lowest(high)


@inline
def _path(row: np.ndarray, start: int, inside: int, ends: int, parent: np.ndarray) -> int:
    """Search from `start` through a fragment to one of `ends`; `parent` leads back from the one returned."""
    last = lowest(row[start] & inside)
    parent[last] = start
    seen, done = 1 << last, 0
    while not row[last] & ends:
        done |= 1 << last
        fresh = row[last] & inside & ~seen
        seen |= fresh
        while fresh:
            parent[lowest(fresh)] = last
            fresh &= fresh - 1
        last = lowest(seen & ~done)
    end = lowest(row[last] & ends)
    parent[end] = last
    return end


@inline
def _draw(
    row: np.ndarray,
    pieces: np.ndarray,
    waiting: int,
    undrawn: np.ndarray,
    faces_at: np.ndarray,
    successor: np.ndarray,
    parent: np.ndarray,
) -> int:
    """Draw one block of the top piece; what hangs from it by a cut vertex goes back on `pieces`."""
    piece = pieces[waiting]
    if popcount(piece) < 5:
        return waiting
    first = lowest(piece)
    if not row[first] & piece:
        pieces[waiting] = piece ^ 1 << first
        return waiting + 1
    # One edge is a drawing with one face, which runs along it and back.
    second = lowest(row[first] & piece)
    drawn, faces = 1 << first | 1 << second, 1
    for vertex in range(successor.shape[1]):
        undrawn[vertex], faces_at[vertex], faces_at[vertex + 64] = row[vertex], drawn >> vertex & 1, 0
    undrawn[first] ^= 1 << second
    undrawn[second] ^= 1 << first
    successor[0, first], successor[0, second] = second, first

    while True:
        # Take a fragment that fits the fewest faces: a chord, or a component of the undrawn vertices.
        fewest, old, start, ends, through = _NO_FRAGMENT, 0, 0, 0, 0
        left = drawn
        while left and fewest > 1:
            vertex = lowest(left)
            left &= left - 1
            chords = undrawn[vertex] & left
            while chords:
                fitting, face = _faces_around(faces_at, 1 << vertex | chords & -chords)
                if fitting < fewest:
                    fewest, old, start, ends = fitting, face, vertex, chords & -chords
                chords &= chords - 1
        left = piece & ~drawn
        while left and fewest > 1:
            inside, around = _fragment(row, lowest(left), left)
            left ^= inside
            feet = around & drawn
            if popcount(feet) < 2:
                piece ^= inside
                pieces[waiting] = inside | feet
                waiting += 1
                continue
            fitting, face = _faces_around(faces_at, feet)
            if fitting < fewest:
                fewest, old, start, ends, through = fitting, face, lowest(feet), feet & (feet - 1), inside
        if fewest == 0:
            return NOT_PLANAR
        if fewest == _NO_FRAGMENT:
            return waiting

        end = _path(row, start, through, ends, parent) if through else lowest(ends)
        if not through:
            parent[end] = start
        # The new face takes the old one's boundary from start to end, and returns along the path.
        new, faces = faces, faces + 1
        old_word, old_bit, new_word, new_bit = old & 64, 1 << (old & 63), new & 64, 1 << (new & 63)
        vertex = start
        while vertex != end:
            successor[new, vertex] = successor[old, vertex]
            faces_at[vertex + new_word] |= new_bit
            faces_at[vertex + old_word] ^= old_bit
            vertex = successor[old, vertex]
        faces_at[end + new_word] |= new_bit
        while vertex != start:
            back = parent[vertex]
            successor[new, vertex], successor[old, back] = back, vertex
            undrawn[vertex] ^= 1 << back
            undrawn[back] ^= 1 << vertex
            drawn |= 1 << back
            faces_at[back + old_word] |= old_bit
            faces_at[back + new_word] |= new_bit
            vertex = back
