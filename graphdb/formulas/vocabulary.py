"""The names that formulas may use, which depend on where the graphs come from."""

from collections.abc import Collection, Mapping
from functools import cache

from graphdb.catalog.batches import needs_upgrade
from graphdb.formulas.tokens import spelling
from graphdb.formulas.tree import Kind, Term, Vocabulary
from graphdb.invariants import INVARIANTS, Invariant
from graphdb.invariants.classes import CLASSES

_NANOSECONDS = 1000


def _column(declared: Invariant, is_stored: bool) -> Term:
    kind: Kind = "truth" if declared.name.startswith("is_") else "integer" if declared.kind == "wide" else declared.kind
    return Term(
        declared.name,
        "rational" if declared.name in ("average_degree", "density") else kind,
        0 if declared.name == "graph6" else declared.cost * _NANOSECONDS,
        is_stored,
        needs_catalog=declared.needs_catalog,
        null_is_infinite=declared.null_is_infinite,
        labels=declared.labels,
    )


def _terms(stored: Collection[str]) -> dict[str, Term]:
    terms = {name: _column(declared, name in stored) for name, declared in INVARIANTS.items()}
    for named in CLASSES:
        columns = [terms[name] for name in named.columns]
        terms[named.name] = Term(
            named.name,
            "truth",
            sum(column.cost for column in columns),
            all(column.is_stored for column in columns),
            is_class=True,
            needs_catalog=any(column.needs_catalog for column in columns),
        )
    return terms


def of_catalog(stored: Collection[str], added: Mapping[str, Kind]) -> Vocabulary:
    """`added` has the columns that a user gave `graphs`. They win over any other meaning of their names."""
    newest = _terms([name for name, declared in INVARIANTS.items() if declared.stored])
    terms = _terms(stored)
    refusals = {name: str(needs_upgrade(name)) for name in terms if newest[name].is_stored > terms[name].is_stored}
    terms = {name: term for name, term in terms.items() if name not in refusals}
    own = (Term(name, kind, is_stored=True, is_added=True, needs_catalog=True) for name, kind in added.items())
    return Vocabulary(terms | {spelling(term.name): term for term in own}, refusals, terms)


@cache
def outside_catalogs() -> Vocabulary:
    terms = _terms(())
    reason = "is known only for a catalog's graphs, not for those from a file or from nauty"
    refusals = {name: f"{name} {reason}" for name, term in terms.items() if term.needs_catalog}
    terms = {name: term for name, term in terms.items() if name not in refusals}
    return Vocabulary(terms, refusals, terms)
