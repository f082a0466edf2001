"""Rechecking stored rows by routes that share nothing with the ingest kernels.

A† is held to the Penrose equations, the polynomial to Newton's identities, the spectrum to LAPACK,
and the signatures to reachability in the signed double cover. Structure is recomputed by
`graphdb.maths`, one graph at a time.
"""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import gcd
from typing import Any

import numpy as np
from flint import fmpz_mat

from graphdb.catalog import contents, encoding, finder
from graphdb.catalog.columns import GRAPHS, INVARIANTS_TABLE
from graphdb.catalog.selection import Composed
from graphdb.catalog.statements import run
from graphdb.catalog.unions import unions_with
from graphdb.errors import InputError
from graphdb.formats.generators import graph6
from graphdb.invariants import INVARIANTS, One
from graphdb.maths.budget import ALWAYS_FINISHED, OverBudget
from graphdb.maths.graph import Graph, split_order
from graphdb.maths.signs import SIGNABILITIES, SIGNS
from graphdb.maths.spectrum import distinct_roots

TOLERANCE = 1e-10

Table = dict[str, tuple[Any, ...]]
Verdicts = Iterator[tuple[str, Any]]

_ROWS = """SELECT graphs.*, details.spectrum, details.charpoly, details.pinv_denominator,
  details.signature_positive, details.signature_negative, pinv_packed, pinv_json,
  (SELECT count(*) - 1 FROM graphs AS mate WHERE mate.cospectral_id = graphs.cospectral_id) AS counted_mates,
  (SELECT min(id) FROM graphs AS mate WHERE mate.cospectral_id = graphs.cospectral_id) AS first_mate,
  (SELECT graph6 FROM graphs AS earlier WHERE earlier.id = graphs.id - 1) AS previous
FROM ({}) AS graphs LEFT JOIN graph_details AS details USING (id) LEFT JOIN stored_details USING (id)
WHERE graphs.id IN (SELECT value FROM json_each(?))"""
# The sign with which A enters each matrix, beside the degrees.
_LAPLACIANS = {"laplacian_cospectral_id": -1, "signless_cospectral_id": 1}


def stored_rows(version: int) -> str:
    """A statement for every column that this format stores, and for none that a user added."""
    columns = [f"graphs.{name} AS {name}" for name in GRAPHS.names]
    if version < 2:
        return f"SELECT {', '.join(columns)} FROM graphs"
    columns += [f"invariants.{name} AS {name}" for name in INVARIANTS_TABLE.names[1:]]
    return f"SELECT {', '.join(columns)} FROM graphs LEFT JOIN invariants USING (id)"


def faults(connection: sqlite3.Connection, ids: Sequence[int], *, structure: bool) -> tuple[int, list[str]]:
    """How many of these rows exist, and a line for each wrong value in them."""
    [version] = connection.execute("PRAGMA user_version").fetchone()
    is_complete = bool(contents.complete_up_to(connection))
    result = run(connection, Composed(_ROWS.format(stored_rows(version))), [json.dumps(list(ids))])
    by_order = defaultdict(list)
    for row in result.rows:
        by_order[row[result.columns.index("vertices")]].append(row)

    def check(rows: list[tuple[Any, ...]]) -> Iterator[str]:
        table = dict(zip(result.columns, zip(*rows)))
        try:
            verdicts = list(_algebra(table))
            if is_complete:
                pairs = zip(table["previous"], table["graph6"])
                verdicts.append(("place in the order", [(before or "") < own for before, own in pairs]))
            if structure:
                verdicts += _laplacian_families(connection, table)
                found = [dict(_structure(connection, dict(zip(result.columns, row)), is_complete)) for row in rows]
                verdicts += [(name, [each.get(name, True) for each in found]) for name in set().union(*found)]
        except (ValueError, TypeError, LookupError, OverflowError, AttributeError, InputError):
            # Damage can take any shape. Halving finds the rows that have it.
            if len(rows) == 1:
                yield f"graph {table['id'][0]}: a stored value is missing or malformed"
            else:
                yield from check(rows[: len(rows) // 2])
                yield from check(rows[len(rows) // 2 :])
            return
        for name, holds in verdicts:
            yield from (f"graph {table['id'][at]}: wrong {name}" for at in np.flatnonzero(~np.array(holds, bool)))

    return sum(map(len, by_order.values())), [fault for rows in by_order.values() for fault in check(rows)]


def _adjacency(texts: Sequence[str], order: int) -> np.ndarray:
    if any(graph6.parse(text).vertices != order for text in texts):
        raise ValueError
    body = np.frombuffer("".join(split_order(text)[1] for text in texts).encode(), np.uint8).reshape(len(texts), -1)
    bits = np.unpackbits((body - 63)[:, :, None], axis=2)[:, :, 2:].reshape(len(texts), -1)
    rows, columns = np.tril_indices(order, -1)
    matrices = np.zeros((len(texts), order, order), np.int64)
    matrices[:, rows, columns] = matrices[:, columns, rows] = bits[:, : len(rows)]
    return matrices


def _with_degrees(a: np.ndarray, sign: int) -> np.ndarray:
    return sign * a + a.sum(axis=2)[:, None] * np.eye(a.shape[1], dtype=np.int64)


def _arrays(texts: Sequence[str], length: int, dtype: Any) -> np.ndarray:
    return np.array(json.loads(f"[{','.join(texts)}]"), dtype).reshape(len(texts), length)


def _numerators(table: Table, order: int) -> np.ndarray:
    """64-bit where no product in the Penrose equations can overflow; otherwise Python integers."""
    is_packed = np.array([text is not None for text in table["pinv_packed"]])
    is_small = is_packed.all() and max(table["pinv_denominator"]) < 1 << 31 and order <= ALWAYS_FINISHED
    matrices = np.zeros((len(is_packed), order, order), np.int64 if is_small else object)
    rows, columns = np.tril_indices(order)
    text = "".join(filter(None, table["pinv_packed"])).encode("utf-32-le")
    entries = encoding.from_code(np.frombuffer(text, "<i4").reshape(is_packed.sum(), len(rows)).astype(np.int64))
    packed = np.flatnonzero(is_packed)[:, None]
    matrices[packed, rows, columns] = matrices[packed, columns, rows] = entries
    for at in np.flatnonzero(~is_packed):
        matrices[at] = np.array([int(value) for value in json.loads(table["pinv_json"][at])], object).reshape(
            order, order
        )
    return matrices


def _penrose(a: np.ndarray, x: np.ndarray, denominators: Sequence[int]) -> Any:
    """For symmetric A and X = x / d: AX is symmetric, AXA = A and XAX = X."""
    if x.dtype == object:
        triples = ((fmpz_mat(m.tolist()), fmpz_mat(n.tolist()), d) for m, n, d in zip(a, x, denominators))
        return [
            n == n.transpose() and (p := m * n) == p.transpose() and p * m == d * m and n * p == d * n
            for m, n, d in triples
        ]
    p, d = a @ x, np.array(denominators)[:, None, None]
    return ((p == p.swapaxes(1, 2)) & (p @ a == d * a) & (x @ p == d * x)).all(axis=(1, 2))


def _newton(a: np.ndarray, charpoly: np.ndarray) -> np.ndarray:
    """k·c_k + Σ c_{k−i}·trace(Aⁱ) = 0, modulo 2⁶⁴: that leaves no doubt while coefficients are small."""
    order = a.shape[1]
    c = (charpoly % (1 << 64)).astype(np.uint64)
    a = a.astype(np.uint64)
    traces = np.zeros((len(a), order + 1), np.uint64)
    low = np.broadcast_to(np.eye(order, dtype=np.uint64), a.shape)
    for k in range(1, order + 1):
        # For symmetric A, trace(Aⁱ⁺ʲ) is the inner product of Aⁱ and Aʲ.
        high = low @ a if k % 2 else low
        traces[:, k] = (low * high).sum(axis=(1, 2))
        low = high
    holds = charpoly[:, 0] == 1
    for k in range(1, order + 1):
        holds &= k * c[:, k] + (c[:, :k] * traces[:, k:0:-1]).sum(axis=1) == 0
    return holds


def _signatures(signs: np.ndarray) -> list[list[int] | None]:
    """In the double cover a negative entry swaps sheets. A signature exists unless a vertex reaches its twin."""
    order = signs.shape[1]
    same, swap = (signs > 0) | np.eye(order, dtype=bool), signs < 0
    reach = np.block([[same, swap], [swap, same]]).astype(np.float32)
    for _ in range((2 * order).bit_length()):
        reach = np.minimum(reach @ reach, 1)
    level, across = reach[:, :order, :order] > 0, reach[:, :order, order:] > 0
    first = (level | across).argmax(axis=2)[:, :, None]
    diagonals = np.where(np.take_along_axis(level, first, 2)[:, :, 0], 1, -1)
    clashes = (level & across).sum(axis=(1, 2))
    return [None if clash else row for clash, row in zip(clashes, diagonals.tolist())]


def _agree(stored: Any, expected: np.ndarray, order: int) -> np.ndarray:
    values = np.array(stored, float)
    holds = (abs(values - expected) <= TOLERANCE) | (np.isnan(values) & np.isnan(expected))
    if order <= ALWAYS_FINISHED:  # a larger graph's eigenvalue can be nearer a whole number than LAPACK sees
        off = abs(expected - np.rint(expected))
        holds &= np.where(values == np.rint(values), off < 1e-12, ~(off < 2e-13))
    return holds


def _algebra(table: Table) -> Verdicts:
    order, every = table["vertices"][0], np.arange(len(table["id"]))

    def equal(name: str, expected: Any) -> tuple[str, Any]:
        return name, [stored == right for stored, right in zip(table[name], expected)]

    a = _adjacency(table["graph6"], order)
    yield equal("edges", (a.sum(axis=(1, 2)) // 2).tolist())

    x, denominators = _numerators(table, order), table["pinv_denominator"]
    yield "pseudo-inverse", _penrose(a, x, denominators)
    common = np.gcd.reduce(x.reshape(len(x), -1), axis=1).tolist()
    yield "pinv_denominator", [d > 0 and gcd(d, factor) == 1 for d, factor in zip(denominators, common)]

    signs = np.sign(x).astype(np.int8)
    kinds = np.zeros(len(x), int)
    for bit, (word, sign) in enumerate(SIGNS.items()):
        expected = _signatures(sign * signs)
        yield (
            f"signature_{word}",
            [(text and json.loads(text)) == d for text, d in zip(table[f"signature_{word}"], expected)],
        )
        kinds += np.array([d is not None for d in expected]) << bit
    yield equal("signability", [SIGNABILITIES[kind] for kind in kinds])
    yield equal("is_bipartite", [d is not None for d in _signatures(-a)])

    charpoly = _arrays(table["charpoly"], order + 1, object)
    yield "charpoly", _newton(a, charpoly)
    yield equal("determinant", (-1) ** order * charpoly[:, -1])
    coefficient_signs = np.sign(charpoly).astype(int)
    nullity = (coefficient_signs[:, ::-1] != 0).argmax(axis=1)
    # Descartes' rule: count the sign changes, with each zero taking the sign before it.
    latest = np.maximum.accumulate(np.arange(order + 1) * (coefficient_signs != 0), axis=1)
    positive = (np.diff(np.take_along_axis(coefficient_signs, latest, 1)) != 0).sum(axis=1)
    negative = order - nullity - positive
    yield equal("nullity", nullity.tolist())
    yield equal("positive_eigenvalues", positive.tolist())
    yield equal("negative_eigenvalues", negative.tolist())

    eigenvalues = np.linalg.eigvalsh(a)[:, ::-1]
    spectrum = _arrays(table["spectrum"], order, float)
    yield ("spectrum", _agree(spectrum, eigenvalues, order).all(axis=1) & ((spectrum == 0).sum(axis=1) == nullity))
    yield equal("is_integral", (spectrum == np.rint(spectrum)).all(axis=1).tolist())
    plus = np.where(positive > 0, eigenvalues[every, positive - 1], np.nan)
    minus = np.where(negative > 0, eigenvalues[every, -negative], np.nan)
    laplacian = np.linalg.eigvalsh(_with_degrees(a, -1))
    none = np.full(len(a), np.nan)
    for name, values in {
        "lambda_2": eigenvalues[:, 1] if order > 1 else none,
        "huckel_homo": eigenvalues[:, (order - 1) // 2],
        "huckel_lumo": eigenvalues[:, order // 2],
        "algebraic_connectivity": laplacian[:, 1] if order > 1 else none,
        "laplacian_max": laplacian[:, -1],
        "lambda_max": eigenvalues[:, 0],
        "lambda_min": eigenvalues[:, -1],
        "lambda_plus": plus,
        "lambda_minus": minus,
        "homo_lumo_gap": plus - minus,
        "homo_lumo_index": np.maximum(plus, -minus),
        "energy": abs(eigenvalues).sum(axis=1),
    }.items():
        if name in table:
            yield name, _agree(table[name], values, order)
    if "core_vertices" in table:
        # The diagonal of I − AA†.
        is_core = (a * x).sum(axis=2) != np.array(denominators, x.dtype)[:, None]
        yield equal("core_vertices", is_core.sum(axis=1).tolist())
    yield equal("distinct_eigenvalues", map(distinct_roots, charpoly.tolist()))
    yield equal("cospectral_mates", table["counted_mates"])
    yield equal("cospectral_id", table["first_mate"])


def _laplacian_families(connection: sqlite3.Connection, table: Table) -> Verdicts:
    """Each graph names one with its polynomial, and among these rows one polynomial has one name: the least."""
    order = table["vertices"][0]

    def polynomials(texts: Sequence[str], sign: int) -> list[str]:
        return [str(fmpz_mat(m).charpoly()) for m in _with_degrees(_adjacency(texts, order), sign).tolist()]

    for name, sign in _LAPLACIANS.items():
        if name in table:
            statement = f"SELECT graph6 FROM graphs JOIN invariants USING (id) WHERE id = ? AND invariants.{name} = id"
            named: dict[str, int] = {}
            holds = []
            for id, first, own in zip(table["id"], table[name], polynomials(table["graph6"], sign)):
                texts = [text for (text,) in connection.execute(statement, [first]) if split_order(text)[0] == order]
                is_mate = first == id or (first < id and bool(texts) and polynomials(texts, sign) == [own])
                holds.append(is_mate and named.setdefault(own, first) == first)
            yield name, holds


def _is_equal(stored: Any, right: Any) -> bool:
    return abs(stored - right) <= TOLERANCE if isinstance(stored, float) and right is not None else stored == right


def _structure(connection: sqlite3.Connection, row: dict[str, Any], is_complete: bool) -> Verdicts:
    graph, charpoly = Graph(row["graph6"]), json.loads(row["charpoly"])
    one = One(graph)
    for name, invariant in INVARIANTS.items():
        if invariant.stored and name in row and not invariant.needs_catalog:
            with suppress(OverBudget):
                # On a large graph, the release that wrote the row may have given up sooner.
                is_left_out = row[name] is None and one.order > ALWAYS_FINISHED and not invariant.null_is_infinite
                yield name, is_left_out or _is_equal(row[name], one[name])
    if "is_determined_by_spectrum" in row:
        has_mate = row["cospectral_mates"] or (is_complete and any(unions_with(connection, charpoly, graph.vertices)))
        yield (
            "is_determined_by_spectrum",
            row["is_determined_by_spectrum"] == (0 if has_mate else 1 if is_complete else None),
        )
    family = finder.cospectral_family(connection, charpoly)
    yield "cospectral family", len(family) == row["cospectral_mates"] + 1
    yield "answer to a lookup", finder.isomorphic_member(graph, family) == row["id"]
    inverse = None if row["signability"] == "none" else finder.inverse_id(connection, graph)
    yield "inverse_id", row["inverse_id"] == inverse
    yield "is_self_inverse", row["is_self_inverse"] == (inverse == row["id"])
