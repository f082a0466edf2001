"""Datasette's metadata for a catalog, from the declared columns and classes."""

from functools import cache
from typing import Any

from markupsafe import Markup

from graphdb.catalog.canned import QUESTIONS, Question
from graphdb.catalog.columns import GRAPHS, PRIVATE, PUBLIC, Column, Relation
from graphdb.invariants.classes import CLASSES
from graphdb.web.tables.database import CatalogDatabase, Edition


def _with_note(description: str, note: str | None) -> str:
    return description + (f" Note: {note}." if note else "")


def _database_description(note: str | None) -> str:
    return _with_note("Graphs with their exact spectra, pseudo-inverses and signatures.", note)


@cache
def _descriptions(columns: tuple[Column, ...]) -> dict[str, str]:
    return {column.name: column.description for column in columns}


def describe(note: str | None) -> dict[str, Any]:
    """New dictionaries each time, since Datasette merges the operator's rules for one database into them."""
    views = [Relation(named.name, named.description, GRAPHS.columns) for named in CLASSES]
    tables: dict[str, Any] = {
        relation.name: {
            "description": _with_note(relation.description, note),
            "columns": dict(_descriptions(relation.columns)),
            "hidden": relation in PRIVATE,
        }
        for relation in (*PUBLIC, *PRIVATE, *views)
    }
    return {"description": _database_description(note), "tables": {**tables, "alembic_version": {"hidden": True}}}


def _answer(question: Question, edition: Edition) -> Markup:
    said = Markup('<p class="answer">{}</p>').format(question.answer)
    if edition.note:
        caveat = "That is the answer from all connected graphs on up to 10 vertices. The rows below are from this file"
        said += Markup('<p class="quiet">{}; {}.</p>').format(caveat, edition.note)
    return said


def canned_queries(db: CatalogDatabase) -> dict[str, Any]:
    """The research questions. They give way to a table or a query of their name, and keep the operator's rules."""
    edition, found = db.edition(), {}
    configured = db.ds.metadata("queries", database=db.name, fallback=False) or {}
    for question in QUESTIONS:
        theirs = configured.get(question.name, {})
        is_ours = isinstance(theirs, dict) and theirs.get("sql", question.sql) == question.sql
        if is_ours and question.name not in edition.tables:
            found[question.name] = {"title": question.title, "hide_sql": True, **theirs, "sql": question.sql}
            found[question.name] |= {"description": question.answer, "description_html": _answer(question, edition)}
    return found
