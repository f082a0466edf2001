"""What a question needs of the place where its graphs are."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import Any, Protocol

import numpy as np

from graphdb.catalog.selection import Selection
from graphdb.formulas import Formula
from graphdb.formulas.tree import Vocabulary
from graphdb.sources.runs import Run


class Source(Protocol):
    # The column by which `fetch` finds a graph again.
    handle: str

    @property
    def vocabulary(self) -> Vocabulary: ...

    def admit(self, selection: Selection) -> Selection:
        """Refuse a selection that it cannot answer."""

    def scan(self, selection: Selection, reads: Collection[str], backwards: bool) -> tuple[int | None, Iterator[Run]]:
        """How many graphs will come, if it knows, and their runs. It may ignore the selection's classes."""

    def fetch(self, handles: np.ndarray, reads: Collection[str]) -> Run:
        """These graphs, in this sequence. `reads` are the columns that will be asked for."""

    def count(self, selection: Selection) -> int | None:
        """How many graphs are selected, if it has a quicker way than a scan."""

    def handles(
        self, selection: Selection, key: Formula | None, descending: bool, limit: int | None
    ) -> Iterator[np.ndarray] | None:
        """The selected graphs in order, if it has a quicker way than a scan."""

    def graph6_of(self, handles: Sequence[Any]) -> list[str]: ...
