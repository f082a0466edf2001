"""The site over HTTP, from real servers."""

import html
import http.client
import re
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from urllib.parse import urlencode

import httpx
import networkx as nx
import numpy as np
import pytest

from graphdb.catalog.canned import QUESTIONS
from graphdb.catalog.columns import GRAPHS
from graphdb.invariants.classes import CLASSES
from tests.helpers import GRAPHDB, ROOT, STARTER, connected_up_to, digest, serving, sql, to_nx, wait_until
from tests.web.test_permissions import on_table, visit

pytestmark = pytest.mark.slow

SCRIPT = "<script>alert(1)</script>"


def client(address):
    return httpx.Client(base_url=address, trust_env=False, follow_redirects=True, timeout=30)


@contextmanager
def served(path):
    with serving([*GRAPHDB, "serve", "--port", 0, "--db", path]) as address, client(address) as opened:
        yield opened


@pytest.fixture(scope="module")
def web(site):
    with client(site) as opened:
        yield opened


def test_every_census_link_leads_to_as_many_graphs(web):
    cells = re.findall(r'href="/search\?(vertices=[^"]*)#results">([\d,]+)<', web.get("/").text)
    assert len(cells) == 12 * 8
    for query, count in cells:
        assert web.get(f"/search.json?{html.unescape(query)}").json()["count"] == int(count.replace(",", ""))


@pytest.mark.parametrize("named", CLASSES, ids=lambda named: named.word)
def test_facets_and_paging_agree_with_the_rows(web, named):
    first = web.get(f"/catalog/{named.name}.json?_facet=vertices&_facet=signability&vertices__gte=5&_size=8").json()
    second = web.get(first["next_url"]).json()
    rows = f"FROM {named.name} WHERE vertices >= 5"
    assert sorted(row[0] for row in first["rows"] + second["rows"]) == [
        id for (id,) in sql(STARTER, f"SELECT id {rows} ORDER BY id LIMIT 16")
    ]
    for column, facet in first["facet_results"].items():
        right = dict(sql(STARTER, f"SELECT {column}, count(*) {rows} GROUP BY 1"))
        assert {each["value"]: each["count"] for each in facet["results"]} == right


def test_counts_and_facets_come_from_the_summary_and_other_filters_from_the_rows(small):
    """Datasette's own SQL is recognised by its shape, so a change in that shape must fail here."""
    sql(small, "UPDATE class_counts SET graphs = 1000 * graphs")
    with served(small) as web:
        for table in ("graphs", "planar"):
            page = web.get(f"/small/{table}.json?_facet=vertices&signability=none&_size=5").json()
            for each in (page, web.get(page["next_url"]).json()):
                assert each["filtered_table_rows_count"] > 1000
                assert each["facet_results"]["vertices"]["results"][0]["count"] > 1000
        assert web.get("/small/graphs.json?edges=3").json()["filtered_table_rows_count"] == 3


def test_tables_have_drawings_links_and_descriptions(web):
    text = web.get("/catalog/trees", params={"graph6": "DQo"}).text
    assert re.search(r'href="/graph/19"><img src="/-/thumbnail.svg\?graph=DQo"', text)
    assert all(column.description in html.unescape(text) for column in GRAPHS.columns)
    assert "stops at 8 vertices" in text


def test_a_graph_in_a_query_links_to_itself_whatever_id_is_beside_it(web):
    text = web.get("/catalog", params={"sql": r"SELECT 19 AS id, 'F?z\w' AS graph6"}).text
    [link] = re.findall(r'class="graph6" href="([^"]*)"', text)
    assert r"<code>F?z\w</code></h1>" in web.get(html.unescape(link)).text


def test_downloads_are_whole(web):
    right = [text for (text,) in sql(STARTER, "SELECT graph6 FROM planar WHERE vertices = 8 ORDER BY id")]
    assert web.get("/catalog/planar.g6?vertices=8").text.split() == right
    assert web.get("/catalog/graphs.g6?vertices=8&is_planar=1&_next=5000").text.split() == right
    statement = "SELECT id, graph6 FROM planar WHERE vertices = :n; "
    assert web.get("/catalog.g6", params={"sql": statement, "n": 8}).text.split() == right
    assert len(web.get("/catalog.g6", params={"sql": "select graph6 from graphs limit 1500"}).text.split()) == 1500
    refused = web.get("/catalog.g6", params={"sql": "SELECT 'a b' AS graph6"})
    assert (refused.status_code, refused.text[:22]) == (400, "Nothing was downloaded")


def test_json_equals_the_commands(web, cli):
    assert web.get("/graph/19.json").json() == cli.json("lookup", "--id", 19)
    assert web.get("/lookup.json", params={"graph": "C12"}).json() == cli.json("lookup", "C12")
    assert web.get("/graph/19.tex?inverse=1").text == cli("draw", "--id", 19, "--inverse", "-f", "tikz").out


def test_every_kind_of_page_loads_only_from_this_host(web):
    pages = ["/", "/catalog", "/catalog/graphs", "/catalog/pinv_entries?id=19", "/catalog/graph_details", "/lookup"]
    pages += ["/graph/1", "/graph/2", "/lookup?graph=0-1+2-3", "/lookup?graph=K3%0AP4", "/lookup?graph=fullerene"]
    pages += ["/distributions", "/distributions?column=girth&class=trees&vertices=5", "/distributions.svg"]
    for path in [*pages, *(f"/catalog/{question.name}" for question in QUESTIONS)]:
        response = web.get(path)
        assert response.status_code == 200, path
        assets = re.findall(r'(?:src|"stylesheet" href)="([^"]*)"', response.text)
        assert all(re.match("/[^/]", asset) for asset in assets), path


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("/graph/99999", 404, "ids here run from 1 to 12,113"),
        ("/graph/P5", 404, "not an id"),
        ("/graph/99999.json", 404, "no graph has id"),
        ("/lookup?graph=DQ", 400, "truncated"),
        ("/lookup?graph=", 400, "empty"),
        ("/lookup?graph=P101", 400, "takes up to 100"),
        ("/lookup?graph=P5&input_format=png", 400, "no input format"),
        ("/-/thumbnail.svg", 400, "truncated"),
        ("/distributions?column=enrgy", 400, "did you mean"),
        ("/distributions?vertices=10", 404, "builds the rest"),
    ],
)
def test_bad_requests_get_helpful_pages(web, path, status, cause):
    response = web.get(path)
    assert (response.status_code, cause in response.text) == (status, True)


def test_a_lookup_shows_what_the_reader_skipped(web):
    assert "is skipped as a title" in web.get("/lookup", params={"graph": "My first graph\n0 1\n1 2"}).text


def test_lookup_never_reads_a_path(web, tmp_path):
    (tmp_path / "graph").write_text("petersen")
    response = web.get("/lookup.json", params={"graph": str(tmp_path / "graph")})
    assert response.json().get("vertices") != 10


def test_typed_text_is_never_markup(web):
    for path, parameters in (
        ("/lookup", {"graph": SCRIPT}),
        ("/lookup", {"graph": f"</textarea>{SCRIPT},b\nb,c\nc,</textarea>{SCRIPT}"}),
        ("/lookup.svg", {"graph": f"{SCRIPT},b\nb,c"}),
        ("/distributions", {"column": SCRIPT}),
        ("/glossary", {"q": SCRIPT}),
        ("/compare", {"graph": SCRIPT}),
        ("/search", {"degrees": SCRIPT}),
        ("/catalog", {"sql": f"SELECT '{SCRIPT}' AS graph6, '{SCRIPT}' AS inverse_id"}),
    ):
        text = web.get(path, params=parameters).text
        assert SCRIPT not in text
        assert "&lt;script&gt;" in text


def test_a_write_is_refused(web):
    before = digest(STARTER)
    for statement in ("DELETE FROM graphs", "WITH x AS (SELECT 1) DELETE FROM graphs"):
        assert web.get("/catalog.json", params={"sql": statement}).status_code == 400
    assert digest(STARTER) == before


def test_runaway_queries_are_stopped_while_others_go_on(web):
    runaway = {"sql": "SELECT count(*) FROM graphs a, graphs b, graphs c WHERE a.edges + b.edges > c.edges"}
    with ThreadPoolExecutor() as pool:
        slow = [pool.submit(web.get, "/catalog.json", params=runaway) for _ in range(3)]
        time.sleep(0.2)
        assert web.get("/graph/19.json").json()["id"] == 19
        assert not any(future.done() for future in slow)
    assert all("took too long" in future.result().text for future in slow)


def test_a_rebuild_while_serving_gives_the_old_answer_or_the_new(cli, small):
    with served(small) as web, ThreadPoolExecutor() as pool:

        def trees():
            page = web.get("/small/trees.json").json()
            return page["filtered_table_rows_count"], len(page["rows"])

        seen = {trees()}
        rebuild = pool.submit(cli, "ingest", "--max-vertices", 8, "--db", small)
        wait_until(lambda: seen.add(trees()) or rebuild.done())
        assert seen | {trees()} == {(14, 14), (48, 48)}
        assert "All 12,113 connected graphs" in web.get("/").text


def test_a_collection_is_served_as_partial(cli, tmp_path):
    cli("ingest", "-", "--db", "mine.sqlite", stdin="K25\n@\nC?")
    with served(tmp_path / "mine.sqlite") as web:
        assert "a partial list" in web.get("/").text
        assert ">15511210043330985984000000<" in web.get("/mine/graphs").text
        assert [web.get(f"/graph/{id}").status_code for id in (1, 2, 3, 4)] == [200, 200, 200, 404]


def test_plain_datasette_gets_the_plugin_and_other_databases_are_left_alone(tmp_path):
    other, datasette = tmp_path / "other.sqlite", [sys.executable, "-m", "datasette", "--port", 0]
    sql(other, "CREATE TABLE graphs AS SELECT 'DQo' AS graph6")
    with serving([*datasette, other, STARTER]) as address, client(address) as web:
        assert "Graph 19" in web.get("/graph/19").text
        assert "thumbnail" in web.get("/catalog/graphs").text
        assert not re.search(r"thumbnail|\.g6|graphdb\.css", web.get("/other/graphs").text)
    with serving([*datasette, other]) as address, client(address) as web:
        assert "Census" not in web.get("/").text
        assert web.get("/lookup").status_code == 404


def test_a_busy_port(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "try another --port" in cli.error("serve", "--port", taken.getsockname()[1])


def test_an_invertible_graph_is_said_to_be(web):
    assert "A is invertible, and A† is A⁻¹." in web.get("/lookup?graph=C6").text


def test_a_matrix_in_the_address_gets_its_answer(web):
    matrix = "\n".join(" ".join(f"{float(abs(i - j) == 1):.18e}" for j in range(60)) for i in range(60))
    # httpx refuses so long an address.
    with closing(http.client.HTTPConnection(web.base_url.netloc.decode())) as connection:
        connection.request("GET", "/lookup.g6?" + urlencode({"graph": matrix}))
        assert connection.getresponse().read().decode() == web.get("/lookup.g6?graph=P60").text


def test_an_upload_that_is_too_large_is_refused(web):
    response = web.post("/lookup", files={"file": ("many.g6", b"DQo\n" * 3_000_000)})
    assert (response.status_code, "up to 10 MB" in response.text) == (400, True)


def test_a_research_question_is_answered_in_the_manuals_words(web):
    manual = " ".join((ROOT / "docs" / "questions.md").read_text().split())
    for question in QUESTIONS:
        assert question.answer in manual
        text = html.unescape(web.get(f"/catalog/{question.name}").text)
        assert f'<p class="answer">{question.answer}</p>' in text
        assert f"/catalog/{question.name}, accessed" in text


def has_eigenvalue(value):
    return lambda graph: np.isclose(nx.adjacency_spectrum(graph).real, value).any()


def has_degrees(*degrees):
    return lambda graph: sorted(dict(graph.degree).values()) == sorted(degrees)


@pytest.mark.parametrize(
    ("text", "test"),
    [
        ("x^2-x-1", has_eigenvalue((1 + 5**0.5) / 2)),
        ("x² − 2", has_eigenvalue(2**0.5)),
        ("x+2", has_eigenvalue(-2)),
        ("(1 + √5)/2", has_eigenvalue((1 + 5**0.5) / 2)),
        ("2cos(π/7)", has_eigenvalue(2 * np.cos(np.pi / 7))),
        ("1.7321", has_eigenvalue(3**0.5)),
        ("-2", has_eigenvalue(-2)),
        ("λ = 3", has_eigenvalue(3)),
        ("3,3,2,2,2", has_degrees(3, 3, 2, 2, 2)),
        ("4,3,2,2,2,1", has_degrees(4, 3, 2, 2, 2, 1)),
        ("5 2 2 1 1 1", has_degrees(5, 2, 2, 1, 1, 1)),
        ("2 1 1", has_degrees(2, 1, 1)),
        ("degrees (3, 3, 3, 3, 3, 3)", has_degrees(*[3] * 6)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_lookup_box_finds_what_networkx_does(web, text, test):
    search = web.get("/lookup", params={"graph": text}, follow_redirects=False).headers["location"]
    found = web.get(search.replace("/search", "/search.g6").replace("#results", "&vertices=..6")).text.split()
    assert sorted(found) == sorted(each for each in connected_up_to(6) if test(to_nx(each))) != []


@pytest.mark.parametrize(
    ("path", "status", "said"),
    [
        ("/lookup?graph=3,3,3,2,2", 400, "their sum is odd"),
        ("/lookup?graph=C60", 200, 'href="/lookup?graph=fullerene"'),
        ("/lookup?graph=x^4-3x^2%2B1", 200, "have it as a factor"),
        ("/lookup?graph=IheA@GUAo", 200, "<h1>Petersen graph "),
        ("/compare?graph=19&graph=Moser+spindle", 200, ">P₅</a>"),
        ("/compare?graph=P4&graph=petersn", 400, 'value="petersn"'),
        ("/-/eigenvector.svg?graph=Bw&rank=4", 400, "from 1 to 3"),
    ],
)
def test_pages_speak_in_names(web, path, status, said):
    response = web.get(path)
    assert (response.status_code, said in response.text) == (status, True)


@pytest.mark.parametrize("table", ["graphs", "trees", "invariants.json"])
@pytest.mark.parametrize(
    "query", ["_sort=no", "_sort=id&_sort_desc=id", "_next=x", f"_next={10**30}", f"id__gt={10**30}", "id__in=[1"]
)
def test_a_mistake_in_a_tables_address_is_the_visitors(web, table, query):
    assert web.get(f"/catalog/{table}?{query}").status_code == 400


def test_a_collections_rows_are_on_the_graphs_page_for_those_who_may_see_them(cli, tmp_path):
    (tmp_path / "rows.csv").write_text(f"name,smiles,<b>\npropane,CCC,1.5\n{SCRIPT},CCO,2\nbenzene,c1ccccc1,3\n")
    cli("ingest", "rows.csv", "--db", "mine.sqlite")
    paths = ["/lookup?graph=P3", "/lookup.json?graph=P3"]
    page, found = visit([tmp_path / "mine.sqlite"], paths).values()
    assert ["propane" in page.text, "&lt;script&gt;" in page.text, "&lt;b&gt;" in page.text] == [True] * 3
    assert (SCRIPT in page.text, "benzene" in page.text) == (False, False)
    assert [row["name"] for row in found.json()["given_rows"]] == ["propane", SCRIPT]
    link = html.unescape(re.search(r'href="([^"]*)">rows.csv, graph 2', page.text)[1])
    assert re.search(r">O\d*</text>", visit([tmp_path / "mine.sqlite"], [link])[link].text)
    for response in visit([tmp_path / "mine.sqlite"], paths, metadata=on_table("given_rows")).values():
        assert (response.status_code, "propane" in response.text) == (200, False)
