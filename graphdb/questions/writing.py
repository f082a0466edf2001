"""Graphs as lines of CSV, written a column at a time."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from graphdb.formulas import Formula
from graphdb.questions import numerals
from graphdb.sources.runs import Run, list_of


def flat(row: Iterable[Any]) -> list[Any]:
    """A spectrum or a list of graphs takes one cell, with spaces."""
    return [" ".join(map(str, value)) if type(value) is list else value for value in row]


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(flat, rows))
    return text.getvalue()


def _planes(formula: Formula, values: np.ndarray) -> np.ndarray | None:
    """None for a column that may need quotation marks, or holds more than an array's own types can."""
    if values.dtype == object or (formula.labels and values.dtype.kind == "f"):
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
    if len(run) > 1 or len(formulas) == 1 or any(formula.is_users for formula in formulas):
        return csv_text(zip(*(list_of(run, formula.listed) for formula in formulas)))
    cells = [formula.shown(run[0]).values for formula in formulas]
    planes = [column for column in map(_planes, formulas, cells) if column is not None]
    if len(planes) < len(cells):
        return csv_text(zip(*map(Formula.plain, formulas, cells)))
    comma = np.full((1, len(run[0])), ord(","), np.uint8)
    table = np.concatenate([part for column in planes for part in (column, comma)])
    table[-1] = ord("\n")
    return table.T.tobytes().translate(None, b"\0").decode()


def graph6_lines(run: Run) -> str:
    return b"\n".join(list_of(run, lambda batch: batch["graph6"].tolist())).decode() + "\n"
