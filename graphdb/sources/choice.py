"""Which graphs a question is about."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from shlex import quote
from typing import TYPE_CHECKING, NamedTuple

from graphdb.catalog.selection import Orders, Selection
from graphdb.errors import InputError
from graphdb.invariants.classes import EVERY_GRAPH, graph_class

if TYPE_CHECKING:
    from graphdb.formulas import Formula
    from graphdb.formulas.numbers.ties import Rules
    from graphdb.formulas.tree import Vocabulary
    from graphdb.sources.bounds import Bounds
    from graphdb.sources.spectra import Wanted


class Choice(NamedTuple):
    """As the user gave it. All of it must hold."""

    classes: tuple[str, ...] = ()
    vertices: Orders = None
    formula: str | None = None
    where: str | None = None
    spectrum: str | None = None
    polynomial: str | None = None

    def selection(self) -> Selection:
        """The part that SQL can answer. A spectrum or a polynomial tells the order."""
        for name in self.classes:
            if not isinstance(name, str):
                raise InputError(f"a class is a name, not {type(name).__name__}; give each as its own argument")
            _require_class(name)
        selection = Selection.of(self.classes, self.vertices, self.where)
        if not (wanted := self._wanted()):
            return selection
        least, greatest = selection.bounds
        if not least <= wanted.order <= greatest:
            what = "spectrum" if self.spectrum else "polynomial"
            raise InputError(f"this {what} is of order {wanted.order}, and the vertices asked for are {self.vertices}")
        return selection._replace(orders=(wanted.order, wanted.order))

    def condition(
        self,
        vocabulary: Vocabulary | None = None,
        read: Callable[[str], Formula] | None = None,
        rules: Rules | None = None,
    ) -> Formula | None:
        """All but the orders and `where`, as one formula; by default for graphs outside any catalog."""
        from graphdb.formulas.formula import conjunction, of_class, parse

        if vocabulary is None:
            return _condition_outside(self._replace(classes=tuple(self.classes)))
        parts = [of_class(named, vocabulary) for named in self.selection().classes if named != EVERY_GRAPH]
        if self.formula is not None:
            parts.append((read(self.formula) if read else parse(self.formula, vocabulary)).as_condition())
        if wanted := self._wanted():
            parts.append(wanted.condition(vocabulary))
        return conjunction(parts, rules)

    @property
    def is_sql(self) -> bool:
        """Whether its `selection` is the whole of it."""
        return self.formula is None and self.spectrum is None and self.polynomial is None

    @property
    def why_empty(self) -> str | None:
        """If no graph has the spectrum or the polynomial, what may be the cause."""
        return wanted.why_empty if (wanted := self._wanted()) else None

    def bounds(self, order: int) -> Bounds:
        from graphdb.sources.bounds import bounds_of

        return bounds_of(self.condition(), order)

    def _wanted(self) -> Wanted | None:
        from graphdb.sources import spectra

        if self.spectrum is not None and self.polynomial is not None:
            raise InputError("give a spectrum or a polynomial, not both")
        if self.spectrum is not None:
            return spectra.by_spectrum(self.spectrum)
        return None if self.polynomial is None else spectra.by_polynomial(self.polynomial)


def _require_class(word: str) -> None:
    try:
        graph_class(word)
    except InputError:
        from graphdb.formulas import FormulaError, parse

        with suppress(FormulaError):
            parse(word).as_condition()
            raise InputError(f"no class named {word!r}, but it is a formula; write --if {quote(word)}") from None
        raise


@lru_cache(maxsize=16)
def _condition_outside(choice: Choice) -> Formula | None:
    from graphdb.formulas.vocabulary import outside_catalogs

    return choice.condition(outside_catalogs())
