"""Graphs as lines of CSV, written a column at a time."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from graphdb.formulas import Formula
from graphdb.invariants import Batch
from graphdb.questions import numerals
from graphdb.sources.runs import Run, list_of


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _planes(formula: Formula, batch: Batch) -> np.ndarray | None:
    """None for a column that may need quotation marks, or holds more than an array's own types can."""
    if formula.is_added or (values := formula.cells(batch)).dtype == object:
        return None
    if formula.kind == "text":
        return numerals.text_planes(np.array(formula.labels, "S")[values] if formula.labels else values)
    if formula.kind in ("rational", "real"):
        return numerals.real_planes(values.astype(float, copy=False))
    if values.dtype.kind != "f":
        return numerals.integer_planes(values.astype(np.int64, copy=False))
    present = ~np.isnan(values)
    whole = np.where(present, values, 0)
    return numerals.integer_planes(whole.astype(np.int64)) * present if np.abs(whole).max() < 2**62 else None


def csv_lines(formulas: Sequence[Formula], run: Run) -> str:
    columns = [_planes(formula, run[0]) for formula in formulas] if len(run) == 1 and len(formulas) > 1 else [None]
    planes = [column for column in columns if column is not None]
    if len(planes) < len(columns):
        return csv_text(zip(*(list_of(run, formula.listed) for formula in formulas)))
    comma = np.full((1, len(run[0])), ord(","), np.uint8)
    table = np.concatenate([part for column in planes for part in (column, comma)])
    table[-1] = ord("\n")
    return table.T.tobytes().translate(None, b"\0").decode()


def graph6_lines(run: Run) -> str:
    return b"\n".join(list_of(run, lambda batch: batch["graph6"].tolist())).decode() + "\n"
