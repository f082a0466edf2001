"""Finding graphs by class, order, range and formula."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from datasette.utils.asgi import Response

from graphdb.catalog.columns import GRAPHS
from graphdb.errors import InputError
from graphdb.formulas import split
from graphdb.formulas.formula import UNKNOWN, Unknown
from graphdb.questions.search import Page
from graphdb.sources.choice import Choice
from graphdb.store import Catalog
from graphdb.web.pages import download
from graphdb.web.parts.choosing import Chooser, portable, search_of, with_value
from graphdb.web.parts.searchable import factor_condition
from graphdb.web.serving import work
from graphdb.web.serving.visit import Visit, as_json
from graphdb.web.tables import summaries
from graphdb.web.tables.scans import DEEPEST_ROW

_COLUMNS = ("vertices", "edges", "determinant", "signability", "lambda_max", "energy", "diameter", "chromatic_number")
_MOST_COLUMNS, _MOST_FACETS = 120, 12
_A_PAGE = 48
# One pass finds this many pages, so that turning one does not repeat it.
_ROWS_A_PASS = 480


class Listing(NamedTuple):
    choice: Choice
    columns: tuple[str, ...]
    sort: str | None
    descending: bool


class FacetValue(NamedTuple):
    value: Any
    graphs: int
    formula: str | None


class Found(NamedTuple):
    page: Page
    headings: list[str]
    facets: dict[str, list[FacetValue] | None]
    notes: list[str]


def _found(
    catalog: Catalog, listing: Listing, offset: int, limit: int, facets: tuple[str, ...], unknown: Unknown | None
) -> Found:
    search, asked = search_of(catalog, listing.choice), (*listing[1:], limit, offset)
    classes = listing.choice.classes
    if listing.choice.is_sql and (not facets or (len(classes) <= 1 and {*facets} <= {*summaries.FACETS})):
        counts = {name: summaries.facet(catalog, name, search.selection) for name in facets}
        page = Page(search.count().graphs, 0, dict(counts), list(search.rows(*asked, unknown)))
    else:
        page = search.page(*asked, facets, unknown)
    linked = {
        text: None
        if values is None
        else [FacetValue(*each, with_value(search.formula(text), each[0])) for each in values]
        for text, values in page.facets.items()
    }
    return Found(page, search.headings(listing.columns), linked, search.notes())


def _text(catalog: Catalog, listing: Listing, ending: str) -> Iterator[bytes]:
    format = "graph6" if ending == "g6" else ending
    for text in search_of(catalog, listing.choice).text(listing.columns, format, listing.sort, listing.descending):
        yield text.encode()


async def view(visit: Visit) -> Response:
    chooser, datasette = Chooser(visit), visit.db.ds
    sort = next(reversed(visit.texts("sort")), None)
    descending = bool(visit.text("descending"))
    form: dict[str, Any] = {"sort": sort, "descending": descending, "columns": _COLUMNS}

    def here(ending: str = "", **changes: Any) -> str:
        kept = {name: visit.args.getlist(name) for name in visit.args if name not in ("page", "db")}
        return visit.link("/search" + ending, **kept | changes)

    async def ask() -> Response | dict[str, Any]:
        chosen = tuple(dict.fromkeys(part.strip() for text in visit.texts("columns") for part in split(text)))
        layout, facets = visit.one_of("view", ("gallery", "table")), visit.texts("facet")
        if facets and not datasette.setting("allow_facet"):
            raise InputError("this site does not allow facets")
        if len(chosen) > _MOST_COLUMNS or len(facets) > _MOST_FACETS:
            raise InputError(f"a search takes up to {_MOST_COLUMNS} columns and {_MOST_FACETS} facets")
        if not visit.ending and chooser.has_quick_scans and datasette.setting("allow_facet"):
            facets = tuple(dict.fromkeys([*summaries.FACETS * datasette.setting("suggest_facets"), *facets]))
        columns = ("id", "graph6", *(chosen or (GRAPHS.names if visit.ending else _COLUMNS)))
        keys = _sort_keys(sort, chooser)
        if not visit.ending and not chosen:
            columns += keys
        listing = Listing(chooser.choice, tuple(dict.fromkeys(columns)), sort, descending)
        queue = await chooser.queue(*listing.columns, *keys, *facets)
        if visit.ending in ("g6", "csv"):
            return await _download(visit, queue, listing, visit.ending)
        size = visit.number("size", min(_A_PAGE, datasette.max_returned_rows), datasette.max_returned_rows)
        number = visit.number("page", 1, last_allowed := DEEPEST_ROW // size)
        together = max(1, _ROWS_A_PASS // size) * size
        skipped, start = divmod((number - 1) * size, together)
        unknown = None if visit.ending else UNKNOWN
        found = await visit.db.recall(queue, _found, listing, skipped * together, together, facets, unknown)
        page, headings, chooser.notes = found.page, found.headings, found.notes
        rows, pages = page.rows[start : start + size], -(-page.graphs // size)
        shown = ",".join(listing.columns) if chosen or (layout == "table" and not visit.ending) else None
        context = {
            "count": page.graphs,
            "undefined": page.undefined,
            "notes": found.notes,
            "command": chooser.command("query", sort=sort, descending=descending, columns=shown),
            "previous": here(_dotted(visit), page=min(number - 1, pages)) if number > 1 and pages else None,
            "next": here(_dotted(visit), page=number + 1) if number < min(pages, last_allowed) else None,
        }
        if visit.ending:
            listed = [dict(zip(headings, map(portable, row))) for row in rows]
            counts = {
                text: None if values is None else [{"value": portable(value), "graphs": n} for value, n in values]
                for text, values in page.facets.items()
            }
            return as_json(datasette, context | {"rows": listed, "facets": counts})
        return context | {
            "rows": rows,
            "first": (number - 1) * size + 1,
            "page": number,
            "pages": pages,
            "last_allowed": last_allowed,
            "headings": headings,
            "texts": listing.columns,
            "chosen": chosen,
            "key": listing.columns.index(keys[0]) if keys and keys[0] in listing.columns else None,
            "facets": found.facets,
            "layout": layout,
            "may_facet": datasette.setting("allow_facet"),
        }

    return await chooser.answer("search", ask, here=here, as_factor=factor_condition, **form)


def _sort_keys(sort: str | None, chooser: Chooser) -> tuple[str, ...]:
    """The formulas of a sort, without the minus that makes a name descend."""
    if not sort or sort.removeprefix("-") in chooser.edition.vocabulary.terms:
        return (sort.removeprefix("-"),) if sort else ()
    keys = (key.strip() for key in split(sort))
    return tuple(key[1:] if key.startswith("-") and key[1:].isidentifier() else key for key in keys)


def _dotted(visit: Visit) -> str:
    return f".{visit.ending}" if visit.ending else ""


async def _download(visit: Visit, queue: work.Queue, listing: Listing, ending: str) -> Response:
    limits = download.Limits.of(visit.db.ds)
    listing = listing._replace(columns=("graph6",)) if ending == "g6" else listing
    # The last graphs are the largest, and by far the most.
    trial = listing._replace(sort=None, descending=True)
    page = (await visit.db.recall(queue, _found, trial, 0, _A_PAGE, (), None)).page
    limits.check(ending, page.rows, page.graphs, is_sorted=bool(listing.sort))
    file = await visit.db.saved(work.DOWNLOADS, limits.saving, _text, listing, ending)
    return download.FileResponse(file, "graphs", ending)
