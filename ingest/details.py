"""The rows of `stored_details`: by the kernels where they reach, and one graph at a time beyond."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from graphdb import kernels
from graphdb.catalog import encoding
from graphdb.invariants import Batch, One, signability, spectrum, steps, stored_in

# Marks a graph with a simple pseudo-inverse graph, until all graphs are in and it can be looked up.
INVERSE_PENDING = 0
# Part of the format: a larger graph has A† as JSON.
PACKED_ORDER = 16

Columns = dict[str, np.ndarray]


def with_details(graph6: np.ndarray | list[str], known: Mapping[str, np.ndarray]) -> tuple[Batch, Columns]:
    """A batch that knows every stored column, and its details. Only a family's first graph has a spectrum."""
    known = {**known, "inverse_id": np.full(len(graph6), np.nan)}
    batch = Batch.of_graph6(graph6, known)
    if fit_kernels(batch).all():
        details = _by_kernels(batch) if batch.order <= PACKED_ORDER else _unpacked_by_kernels(batch)
        known["inverse_id"][batch.of(signability.batch_simple_inverses)] = INVERSE_PENDING
    else:
        ones = [batch.one(at) for at in range(len(batch))]
        rows = list(map(_of_one, ones))
        details = {name: np.array([row[name] for row in rows], object) for name in rows[0]}
        known["inverse_id"][[one.of(signability.simple_inverse) is not None for one in ones]] = INVERSE_PENDING
        batch.prefer_one(each.name for each in stored_in("graphs") if each.kind == "real")
    for name in ("spectrum", "charpoly"):
        details[name][known["cospectral_id"] != known["id"]] = None if details[name].dtype == object else b""
    return batch, {"id": known["id"], **details}


def fit_kernels(batch: Batch) -> np.ndarray:
    """Which graphs the kernels take. One that they do not take sends its whole batch the slow way."""
    if PACKED_ORDER < batch.order <= kernels.pack.MAX_ORDER:
        return batch.of(_sparse_algebra).denominator > 0
    return np.full(len(batch), batch.order <= PACKED_ORDER)


def _sparse_algebra(batch: Batch) -> Any:
    return kernels.sparse_algebra.analyse_batch(batch.of(steps.pack))


def charpoly_keys(batch: Batch) -> np.ndarray:
    if fit_kernels(batch).all():
        return keys_of(batch.of(spectrum.batch_charpoly))
    return np.array([encoding.charpoly_key(batch.one(at).of(spectrum.charpoly)) for at in range(len(batch))])


def keys_of(polynomials: np.ndarray) -> np.ndarray:
    return encoding.charpoly_key(list(polynomials.T.astype(np.int64, order="C")))


def _by_kernels(batch: Batch) -> Columns:
    batch.stand_in(spectrum.batch_algebra, signability.batch_pinv)
    exact = batch.of(signability.batch_pinv)
    batch.stand_in(spectrum.batch_charpoly, lambda _: exact.charpoly)
    return {
        "spectrum": kernels.text.json_arrays(batch.of(spectrum.batch_spectrum), encoding.SPECTRUM_DECIMALS),
        "charpoly": kernels.text.json_arrays(exact.charpoly),
        "pinv_denominator": exact.denominator,
        "signature_positive": _signatures(batch.order)[exact.positive],
        "signature_negative": _signatures(batch.order)[exact.negative],
        **_pinv_columns(exact.numerators, batch.order),
    }


def _unpacked_by_kernels(batch: Batch) -> Columns:
    exact, order = batch.of(_sparse_algebra), batch.order
    batch.stand_in(signability.batch_pinv, _sparse_algebra)
    batch.stand_in(spectrum.batch_algebra, _sparse_algebra)
    batch.stand_in(spectrum.batch_charpoly, lambda _: exact.charpoly)
    low, high = np.sort(np.indices((order, order)).reshape(2, -1), axis=0)

    def signatures(masks: np.ndarray) -> np.ndarray:
        written = kernels.text.json_arrays(1 - 2 * (masks[:, None] >> np.arange(order) & 1))
        return np.where(masks == kernels.algebra.NO_SIGNATURE, b"", written)

    return {
        # An eigenvalue of so large a graph may be nearer a whole number than the kernel's decimals show.
        "spectrum": np.array(list(map(encoding.spectrum_json, batch.of(spectrum.batch_spectrum).tolist())), "S"),
        "charpoly": kernels.text.json_arrays(exact.charpoly),
        "pinv_denominator": exact.denominator,
        "signature_positive": signatures(exact.positive),
        "signature_negative": signatures(exact.negative),
        "pinv_json": kernels.text.json_arrays(exact.numerators[:, high * (high + 1) // 2 + low]),
    }


@cache
def _signatures(order: int) -> np.ndarray:
    """JSON for each bitmask of −1 entries; the last place, where NO_SIGNATURE lands, is NULL."""
    minus = np.arange(1 << order)[:, None] >> np.arange(order) & 1
    return np.append(kernels.text.json_arrays(1 - 2 * minus), b"")


@cache
def _code_points() -> np.ndarray:
    """That of each numerator that can be packed, with negative ones counted from the end."""
    limit = encoding.LARGEST_PACKED
    return encoding.to_code(np.r_[0 : limit + 1, -limit:0]).astype(np.int32)


def _pinv_columns(numerators: np.ndarray, order: int) -> Columns:
    if max(numerators.max(), -numerators.min()) <= encoding.LARGEST_PACKED:
        return {"pinv_packed": kernels.text.characters(numerators, _code_points())}
    too_large = abs(numerators).max(axis=1) > encoding.LARGEST_PACKED
    packed = kernels.text.characters(np.where(too_large[:, None], 0, numerators), _code_points())
    written, square = np.full(len(packed), None), np.zeros((order, order), np.int64)
    rows, columns = np.tril_indices(order)
    for at in np.flatnonzero(too_large):
        square[rows, columns] = square[columns, rows] = numerators[at]
        packed[at], written[at] = b"", encoding.pinv_json(square.tolist())
    return {"pinv_packed": packed, "pinv_json": written}


def _of_one(one: One) -> dict[str, object]:
    (numerators, denominator), (positive, negative) = one.of(signability.pinv), one.of(signability.signings)
    return {
        "spectrum": encoding.spectrum_json(one.of(spectrum.spectrum).eigenvalues),
        "charpoly": encoding.compact_json(one.of(spectrum.charpoly)),
        "pinv_denominator": denominator,
        "signature_positive": encoding.compact_json(positive.signature),
        "signature_negative": encoding.compact_json(negative.signature),
        "pinv_json": encoding.pinv_json(numerators),
    }
