"""The plugin against plain Datasette: a visitor gets nothing that it refuses, and loses nothing that it gives."""

import asyncio
import csv
import html
import re
import shutil
import sqlite3
from contextlib import closing, contextmanager
from copy import deepcopy

import pytest
from datasette.app import Datasette
from datasette.plugins import pm
from jinja2 import MemcachedBytecodeCache

import graphdb.web
from graphdb.catalog.canned import QUESTIONS
from tests.helpers import STARTER, sql
from tests.ingest.test_upgrade import old, release  # noqa: F401

pytestmark = pytest.mark.slow
ROOT_ONLY = {"id": "root"}
QUESTION = QUESTIONS[0].name  # it reads bipartite_unsignable
ANALYSIS = [f"/one/{table}.json?_size=2" for table in ("graphs", "graph_details", "pinv_entries", "invariants")]
OWN_PAGES = [
    *("/-/metadata.json", "/", "/one.json", "/one.db", "/other/t.json", "/two/graphs.json"),
    *ANALYSIS,
    "/one/class_counts.json?_size=2",
    *("/one/graphs?_size=1", "/one/graphs/19.json", "/one/graphs.csv?_stream=on", "/one/trees.csv"),
    *("/one/graphs.json?_facet=edges&_size=1", "/one/graphs.json?_where=id=3", "/one.json?sql=select+1"),
    *("/one/nothing", "/nothing", "/one/mine.json"),
]
# Each of the plugin's pages, with the pages of plain Datasette that hold what it shows.
ADDED_PAGES = {
    "/graph/19?db=one": ANALYSIS,
    "/graph/19.json?db=one": ANALYSIS,
    "/graph/19.svg?db=one&inverse=1": ANALYSIS,
    "/lookup.json?db=one&graph=P5": ANALYSIS,
    "/compare?db=one&graph=Bw&graph=Bg": ANALYSIS,
    "/-/drawn.json?db=one&graph=Bw": ANALYSIS,
    "/glossary?db=one": ANALYSIS[:1],
    "/-/names.json?db=one": ANALYSIS[:1],
    "/graph/19.g6?db=one": ANALYSIS[:1],
    "/search.json?db=one&if=energy>n": ANALYSIS[:1],
    "/search.json?db=one&class=trees": [ANALYSIS[0], "/one/trees.csv"],
    "/search.json?db=one&if=treewidth=2": [ANALYSIS[0], ANALYSIS[-1]],
    "/search.json?db=one&facet=edges": ["/one/graphs.json?_facet=edges&_size=1"],
    "/search.g6?db=one": ["/one/graphs.csv?_stream=on"],
    "/check.json?db=one&formula=not+trees": [ANALYSIS[0], "/one/trees.csv"],
    "/refute.json?db=one&formula=not+trees": [ANALYSIS[0], ANALYSIS[1], "/one/trees.csv"],
    "/group.json?db=one&keys=n&least=huckel_gap": [ANALYSIS[0], ANALYSIS[-1]],
    "/plot.json?db=one&x=n&y=treewidth": [ANALYSIS[0], ANALYSIS[-1]],
    "/graph/19.g6?db=two": ["/two/graphs.json"],
    "/?db=one": ["/", ANALYSIS[0], "/one/class_counts.json?_size=2"],
    "/one/graphs.g6": ["/one/graphs.csv?_stream=on"],
    "/one/graphs.all_csv": ["/one/graphs.csv?_stream=on"],
    "/one/trees.g6": ["/one/trees.csv"],
    "/one.g6?sql=select+graph6+from+trees": ["/one.json?sql=select+1"],
}


def on_one(**rules):
    return {"databases": {"one": rules}}


def on_table(name, allow=ROOT_ONLY):
    return {"tables": {name: {"allow": allow}}}


# Rules that bear on different pages share a case.
CASES = {
    "instance": {"metadata": {"allow": ROOT_ONLY}},
    "one private, two public": {"metadata": {"databases": {"one": {"allow": ROOT_ONLY}, "two": {"allow": True}}}},
    "a public database in a private instance": {"metadata": {"allow": ROOT_ONLY, **on_one(allow=True)}},
    "a public table in a private database": {"metadata": on_one(allow=False, **on_table("trees", True))},
    "graphs in every database": {"metadata": on_table("graphs")},
    "graph_details, allow_sql": {"metadata": {"allow_sql": ROOT_ONLY, **on_one(**on_table("graph_details"))}},
    "pinv_entries, default_allow_sql, allow_facet": {
        "metadata": on_one(**on_table("pinv_entries")),
        "settings": {"default_allow_sql": False, "allow_facet": False},
    },
    "invariants, a query, immutable, allow_download": {
        "metadata": on_one(**on_table("invariants"), queries={"mine": {"sql": "select 1", "allow": ROOT_ONLY}}),
        "settings": {"allow_download": False},
        "immutable": True,
    },
    "class_counts, allow_csv_stream": {
        "metadata": on_one(**on_table("class_counts")),
        "settings": {"allow_csv_stream": False},
    },
    "trees, immutable, base_url": {
        "metadata": on_one(**on_table("trees")),
        "settings": {"base_url": "/prefix/"},
        "immutable": True,
    },
}


class Memory(dict):
    def set(self, key, value, *_):
        self[key] = value


# Compiling the templates is most of what a new Datasette costs.
COMPILED = MemcachedBytecodeCache(Memory())


@contextmanager
def without_plugin():
    name = pm.get_name(graphdb.web)
    pm.unregister(graphdb.web)
    try:
        yield
    finally:
        pm.register(graphdb.web, name)


def visit(files, paths, actor=None, immutable=False, settings=(), **options):
    """Datasette's own way to test: its whole application, without a socket."""

    async def run():
        listed = {"immutables" if immutable else "files": list(map(str, files))}
        site = Datasette(**listed, settings={"max_returned_rows": 100, **dict(settings)}, **deepcopy(options))
        site.jinja_env.bytecode_cache = COMPILED
        headers = {"cookie": f"ds_actor={site.sign({'a': actor}, 'actor')}"} if actor else {}
        try:
            return {path: await site.client.get(path, headers=headers) for path in paths}
        finally:
            site.executor.shutdown()

    return asyncio.run(run())


@pytest.fixture(scope="module")
def files(up_to_6, tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    sql(folder / "other.sqlite", "CREATE TABLE t AS SELECT 1 AS a")
    return [*(shutil.copy(up_to_6, folder / f"{name}.sqlite") for name in ("one", "two")), folder / "other.sqlite"]


@pytest.fixture(autouse=True)
def _plain_tracebacks(monkeypatch):
    monkeypatch.setattr("datasette.handle_exception.rich", None)


def substance(path, response):
    if response.status_code != 200 or "html" in response.headers["content-type"]:
        return response.status_code
    if ".json" not in path or path == "/-/metadata.json":
        return response.content
    return {key: response.json().get(key) for key in ("rows", "filtered_table_rows_count", "views", "private")}


@pytest.mark.parametrize(
    ("case", "actor"),
    [*((case, None) for case in CASES), ("graph_details, allow_sql", ROOT_ONLY)],
)
def test_a_visitor_gets_what_plain_datasette_gives(files, case, actor):
    with without_plugin():
        plain = visit(files, OWN_PAGES, actor, **CASES[case])
    ours = visit(files, [*OWN_PAGES, *ADDED_PAGES], actor, **CASES[case])
    for path in OWN_PAGES:
        assert substance(path, ours[path]) == substance(path, plain[path]), path
    for path, sources in ADDED_PAGES.items():
        refusals = {plain[source].status_code for source in sources} - {200}
        assert ours[path].status_code in (refusals or {200}), path


def test_a_private_catalog_is_not_the_default_and_is_not_named(files):
    pages = visit(files, ["/", "/graph/19", "/nothing", "/other"], metadata=on_one(allow=False))
    assert "Census" in pages["/"].text
    assert "Graph 19" in pages["/graph/19"].text
    assert not any(re.search(r"/one\b|db=one|one\.sqlite", page.text) for page in pages.values())


def test_research_questions_obey_rules_on_themselves_and_on_their_tables(files):
    path = f"/one/{QUESTION}.json"
    for metadata in (on_one(**on_table("bipartite_unsignable")), on_one(queries={QUESTION: {"allow": ROOT_ONLY}})):
        pages = visit(files, [path, "/"], metadata=metadata)
        assert (pages[path].status_code, QUESTION + '"' in pages["/"].text) == (403, False)
        assert visit(files, [path], ROOT_ONLY, metadata=metadata)[path].status_code == 200
    assert visit(files, [path], metadata=on_one(queries={QUESTION: "select 7"}))[path].json()["rows"] == [[7]]


@pytest.mark.parametrize("name", ["lookup", "distributions", "graph"])
def test_a_database_named_like_a_page_keeps_its_own(files, tmp_path, name):
    namesake = shutil.copy(files[2], tmp_path / f"{name}.sqlite")
    moved = "/-/graph/19" if name == "graph" else f"/-/{name}"
    pages = visit([files[0], namesake], [f"/{name}", f"/{name}/t.json", "/graph/19", moved, "/one/trees"])
    assert f'href="/{name}/t"' in pages[f"/{name}"].text
    assert pages[f"/{name}/t.json"].json()["rows"] == [[1, 1]]
    assert pages["/graph/19"].status_code == pages[moved].status_code == 200
    assert f'href="{moved}"' in pages["/one/trees"].text


def test_an_immutable_catalog_stays_so(files):
    [one, *_] = visit(files, ["/-/databases.json"], immutable=True)["/-/databases.json"].json()
    assert (one["is_mutable"], len(one["hash"])) == (False, 64)


def test_base_url_is_in_every_link_once(files):
    paths = ["/", "/graph/19", "/one/trees", "/draw", "/one/graphs.g6?_next=5", "/lookup?graph=19"]
    pages = visit(files, paths, settings={"base_url": "/prefix/"})
    assert pages["/one/graphs.g6?_next=5"].headers["location"].startswith("/prefix/one/graphs.g6")
    assert pages["/lookup?graph=19"].headers["location"] == "/prefix/graph/19"
    # Datasette's own links to other formats and sorts double the prefix unless a proxy has removed it.
    text = "".join(pages[path].text for path in ("/", "/graph/19", "/draw"))
    text += "".join(re.findall(r'href="[^"]*(?:all_csv|_facet=)[^"]*"', pages["/one/trees"].text))
    assert all(re.match("/prefix/(?!prefix)", to) for to in re.findall(r'(?:href|src|action)="(/[^"]*)"', text))


def test_every_csv_link_is_whole():
    for page in ("/catalog/unsignable?vertices=7&_next=100", "/catalog?sql=select+*+from+unsignable+where+vertices=7"):
        link = html.unescape(re.search(r'href="([^"]*)">CSV', visit([STARTER], [page])[page].text)[1])
        header, *rows = csv.reader(visit([STARTER], [link])[link].text.splitlines())
        assert header[:2] == ["id", "graph6"]
        assert rows == [
            ["" if value is None else str(value) for value in row]
            for row in sql(STARTER, "SELECT * FROM unsignable WHERE vertices = 7")
        ]


def test_a_download_over_the_operators_limit_is_refused_before_it_is_written(monkeypatch):
    monkeypatch.setattr("graphdb.web.pages.download.Limits.saving", None)
    endless = "/catalog.g6?sql=select+a.graph6+from+graphs+a,+graphs+b"
    for response in visit([STARTER], ["/catalog/graphs.all_csv", endless], settings={"max_csv_mb": 1}).values():
        assert (response.status_code, "limit of 1 MB" in response.text) == (400, True)


def test_a_commit_that_is_still_in_the_write_ahead_log_is_seen(small):
    async def run(writer):
        site = Datasette([str(small)])
        for count in (1, 144):
            writer.executescript(f"DELETE FROM mine; INSERT INTO mine SELECT 1 FROM graphs, graphs LIMIT {count}")
            assert (await site.client.get("/small/mine.json")).json()["filtered_table_rows_count"] == count
        writer.executescript("UPDATE class_counts SET graphs = 0")
        assert "All 0 connected" in (await site.client.get("/")).text

    with closing(sqlite3.connect(small)) as writer:
        writer.executescript("PRAGMA journal_mode = WAL; CREATE TABLE mine (a)")
        asyncio.run(run(writer))


def test_a_format_1_catalog_is_served_and_a_users_view_is_not_taken_for_a_newer_class(old):  # noqa: F811
    sql(old, "CREATE VIEW nut AS SELECT * FROM graphs WHERE id < 4")
    working = ["/", "/graph/19", "/search?class=trees&sort=energy", "/check?formula=m<n&vertices=5", "/old/nut.json"]
    pages = visit([old], [*working, "/search?class=nut"])
    assert [pages[path].status_code for path in working] == [200] * len(working)
    assert pages["/old/nut.json"].json()["filtered_table_rows_count"] == 3
    assert "graphdb upgrade" in pages["/search?class=nut"].text
