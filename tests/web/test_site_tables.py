"""Datasette's own tables, answered from blocks, against SQLite's answers to the same statements."""

import asyncio
import random
import sqlite3
from contextlib import closing
from urllib.parse import urlencode

import pytest
from datasette.app import Datasette

from graphdb.invariants import stored_in
from graphdb.web.tables import scans
from tests.helpers import STARTER, sql

FILTERS = {
    "graphs": [
        *({"girth__isnull": 1}, {"girth__not": 3}, {"girth__notin": "3,5"}, {"edges__in": "4, 5.0,x"}),
        *({"energy__gt": "12.5"}, {"energy__lt": "many"}, {"lambda_max": "2"}, {"determinant__lte": "-12"}),
        *({"signability__gt": "n"}, {"signability__contains": "TIV"}, {"edges__endswith": 7}, {"girth__notblank": 1}),
        *({"graph6": "DQo"}, {"graph6__contains": "q_"}, {"graph6__startswith": "e"}, {"graph6__notlike": "%o"}),
        *({"graph6__gte": "F?z"}, {"girth__glob": "[45]"}, {"lambda_plus__isblank": 1}, {"edges": " 7 "}),
        *({"graph6__in": "DQo,DQn,~"}, {"graph6__lt": "DQo"}, {"graph6__not": "@"}),
    ],
    "invariants": [{"treewidth": 2, "circumference__lt": 6}, {"is_nut": 1}],
    "trees": [{"leaves__gte": 3}],
    "chordal": [{"diameter": 3}],
}


@pytest.fixture(scope="module")
def get():
    with asyncio.Runner() as runner:
        site = Datasette([str(STARTER)])
        yield lambda path: runner.run(site.client.get(path.removeprefix("http://localhost")))


@pytest.fixture
def scanned(monkeypatch):
    """The shapes of the statements that blocks answered."""
    shapes, answered = set(), scans.answered

    def recording(catalog, scan):
        statement = answered(catalog, scan)
        shapes.update([scan.shape] if statement else [])
        return statement

    monkeypatch.setattr(scans, "answered", recording)
    return shapes


def by_rows(statement, parameters):
    with closing(sqlite3.connect(STARTER)) as connection:
        return list(map(list, connection.execute(statement, parameters)))


@pytest.mark.parametrize(("table", "filters"), [(table, each) for table in FILTERS for each in FILTERS[table]], ids=str)
def test_a_filter_with_a_sort_and_a_facet(get, scanned, table, filters):
    columns = [each.name for each in stored_in("invariants" if table == "invariants" else "graphs")]
    chance = random.Random(str(filters))
    sort, facet, direction = *chance.sample(columns, 2), chance.choice(["_sort", "_sort_desc"])
    page = get(f"/catalog/{table}.json?{urlencode({**filters, direction: sort, '_facet': facet, '_size': 7})}").json()
    assert scanned >= {"page", "facet"}
    assert ("count" in scanned) != ("signability__gt" in filters)  # which class_counts answers
    chosen, parameters = page["query"]["sql"].partition(" order by")[0], page["query"]["params"]
    right = by_rows(f"{chosen} ORDER BY {sort} {'DESC' * (direction != '_sort')}, id", parameters)
    assert page["filtered_table_rows_count"] == len(right)
    assert page["rows"] + (get(page["next_url"]).json()["rows"] if page["next"] else []) == right[:14]
    counts = f"SELECT {facet}, count(*) FROM ({chosen}) WHERE {facet} NOT NULL GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 30"
    found = [[each["value"], each["count"]] for each in page["facet_results"][facet]["results"]]
    assert found == by_rows(counts, parameters)


@pytest.mark.parametrize("order", ["girth", "girth DESC", "signability", "graph6 DESC", "lambda_plus"])
def test_paging_through_nulls_and_ties(get, order):
    column, _, descends = order.partition(" ")
    found, path = [], f"/catalog/graphs.json?vertices__lt=6&_size=4&_col=id&_sort{'_desc' * bool(descends)}={column}"
    while path:
        page = get(path).json()
        found, path = found + [row[0] for row in page["rows"]], page["next_url"]
    assert found == [id for (id,) in sql(STARTER, f"SELECT id FROM graphs WHERE vertices < 6 ORDER BY {order}, id")]


@pytest.mark.parametrize("column", ["lambda_min", "cospectral_id", "inverse_id", "graph6"])
def test_a_facet_with_many_values(get, monkeypatch, column):
    monkeypatch.setattr(scans, "_FEW_VALUES", 50)
    found = get(f"/catalog/graphs.json?_facet={column}&_size=0").json()["facet_results"][column]["results"]
    counts = f"SELECT {column}, count(*) FROM graphs WHERE {column} NOT NULL GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 30"
    assert [(each["value"], each["count"]) for each in found] == sql(STARTER, counts)


def test_what_blocks_cannot_answer_goes_to_the_rows(get, scanned):
    page = get("/catalog/graphs.json?energy__startswith=5.4&_where=edges%2B1>0").json()
    assert [(page["filtered_table_rows_count"],)] == sql(
        STARTER, "SELECT count(*) FROM graphs WHERE energy LIKE '5.4%'"
    )
    assert not scanned


def test_the_edges_are_counted_without_listing_them(get, scanned):
    count = get("/catalog/edge_list.json?_size=1").json()["filtered_table_rows_count"]
    assert ([(count,)], scanned) == (sql(STARTER, "SELECT count(*) FROM edge_list"), {"count"})


def test_a_value_as_shown_finds_its_rows(get):
    for column, shown, square in (("lambda_max", "1.732051", 3), ("lambda_min", "-1.414214", 2)):
        found = [row[0] for row in get(f"/catalog/graphs.json?{column}__exact={shown}").json()["rows"]]
        right = sql(STARTER, f"SELECT id FROM graphs WHERE abs({column} * {column} - {square}) < 1e-9")
        assert found == [id for (id,) in right] != []


def test_the_table_of_invariants_has_drawings(get):
    assert 'href="/graph/19"><img src="/-/thumbnail.svg?graph=DQo"' in get("/catalog/invariants?id=19").text
