"""A row for each value of some formulas, with its count, its extremes or its distinct values."""

from itertools import islice
from typing import Any, NamedTuple

from datasette.utils.asgi import Response

from graphdb.errors import InputError
from graphdb.formulas import split
from graphdb.questions.search import Search
from graphdb.web.parts.choosing import Chooser, portable, with_value
from graphdb.web.serving import work
from graphdb.web.serving.visit import Visit, as_json

_A_PAGE = 100
_MOST_KEYS, _MOST_MEMBERS = 6, 2000
_MOST_BYTES = 1 << 28


class Options(NamedTuple):
    least: str | None
    greatest: str | None
    distinct: str | None
    having: str | None
    sort: str | None


class Row(NamedTuple):
    cells: dict[str, Any]
    # The formulas that choose this group's graphs, if a search can.
    conditions: list[str] | None


def _grouped(
    search: Search, keys: tuple[str, ...], options: Options, members: bool, most: int
) -> tuple[list[str], int, list[Row]]:
    """The columns, the number of groups and the first of them. It runs in a worker, which may not take all memory."""
    from graphdb.questions import grouping
    from graphdb.questions.group import group

    grouping.MOST_BYTES = _MOST_BYTES
    found = group(search, keys, **options._asdict())
    if members:
        counts = (row[found.columns.index("graphs")] for row in found.rows)
        if found.size > _MOST_MEMBERS or sum(counts) > _MOST_MEMBERS:
            raise InputError(f"the site lists up to {_MOST_MEMBERS:,} members; `graphdb group` lists any number")
        found = group(search, keys, **options._asdict(), members=True)
    formulas, rows = list(map(search.formula, search.distinct(keys).values())), []
    for values in islice(found.rows, most):
        conditions = list(filter(None, map(with_value, formulas, values)))
        rows.append(Row(dict(zip(found.columns, values)), conditions if len(conditions) == len(formulas) else None))
    return found.columns, found.size, rows


async def view(visit: Visit) -> Response:
    chooser, typed, members = Chooser(visit), visit.text("keys"), bool(visit.text("members"))
    options, most = Options(*map(visit.text, Options._fields)), visit.db.ds.max_returned_rows

    async def ask() -> Response | dict[str, Any]:
        if not typed and visit.ending:
            raise InputError("give what to group by as keys=, such as keys=n,m")
        if not typed:
            return {}
        if len(keys := tuple(key.strip() for key in split(typed))) > _MOST_KEYS:
            raise InputError(f"the site groups by up to {_MOST_KEYS} keys")
        await chooser.queue(*keys, options.least, options.greatest, options.distinct)
        columns, size, rows = await chooser.recall(work.COMPUTATIONS, _grouped, keys, options, members, most)
        if visit.ending:
            if size > most:
                raise InputError(f"there are {size:,} groups, and the site gives {most:,}; `graphdb group` gives all")
            return as_json(visit.db.ds, [{name: portable(cell) for name, cell in row.cells.items()} for row in rows])
        pages = max(1, -(-len(rows) // _A_PAGE))
        page = visit.number("page", 1, pages)
        return {
            "columns": columns,
            "size": size,
            "most": most,
            "rows": rows[(page - 1) * _A_PAGE : page * _A_PAGE],
            "page": page,
            "pages": pages,
            "command": chooser.command("group", typed, **options._asdict(), members=members),
        }

    def here(ending: str = "", **changes: Any) -> str:
        asked = chooser.carried(keys=typed, **options._asdict(), members=1 if members else None)
        return visit.link("/group" + ending, **asked | changes)

    return await chooser.answer("group", ask, typed=typed, options=options, members=members, here=here)
