"""The search, the check and the plot over HTTP, against SQL and against the commands that they show."""

import csv
import html
import json
import re
import shlex
import subprocess
import sys

import networkx as nx
import pytest

from tests.helpers import STARTER, sql, to_nx
from tests.web.test_site import SCRIPT, client

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def web(site):
    with client(site) as opened:
        yield opened


def command_on(page):
    words = shlex.split(html.unescape(re.search(r'data-copy="the command">(.*?)</pre>', page.text, re.S)[1]))[1:]
    return [str(STARTER) if word == STARTER.name else word for word in words]


def test_a_search_gives_what_sql_does_and_shows_its_command(web, cli):
    asked = {"class": ["planar", "singular"], "vertices": "6..7", "if": "m > n or trees", "sort": "-energy"}
    asked |= {"range1": "diameter", "min1": "3", "and": "leaves > 0", "facet": "girth", "size": 100}
    chosen = """FROM graphs WHERE is_planar AND nullity AND vertices IN (6, 7) AND edges <> vertices
                AND diameter >= 3 AND leaves"""
    right = [text for (text,) in sql(STARTER, f"SELECT graph6 {chosen} ORDER BY energy DESC, id")]
    first = web.get("/search.json", params=asked).json()
    second = web.get(first["next"]).json()
    assert (first["count"], second["next"]) == (len(right), None)
    assert [row["graph6"] for row in first["rows"] + second["rows"]] == right
    assert web.get(second["previous"]).json()["rows"] == first["rows"]
    facet = {each["value"]: each["graphs"] for each in first["facets"]["girth"]}
    assert facet == dict(sql(STARTER, f"SELECT girth, count(*) {chosen} GROUP BY 1"))
    command = command_on(web.get("/search", params=asked))
    assert web.get("/search.g6", params=asked).text == cli(*command, "-f", "graph6").out == "\n".join([*right, ""])
    assert [*csv.reader(web.get("/search.csv", params=asked).text.splitlines())] == [
        *csv.reader(cli(*command, "-f", "csv").out.splitlines())
    ]


@pytest.mark.parametrize("facets", [[], ["girth", "is_planar", "lambda_min", "m/n", "regular"]])
def test_every_facet_link_leads_to_as_many_graphs(web, facets):
    page = web.get("/search", params={"vertices": "4..5", "class": "singular", "facet": facets}).text
    links = re.findall(r'<li><a href="/search(\?[^"#]*)#results"[^>]*>[^<]*</a>\s*<span class="quiet">\((\d+)', page)
    assert len(links) > 4 + 3 * len(facets)
    for query, count in links:
        query = re.sub("facet=[^&]*&", "", html.unescape(query))
        assert web.get(f"/search.json{query}&size=1").json()["count"] == int(count), query


def test_a_subgraph_search_from_a_graphs_page(web):
    link = re.search(r'href="/search(\?[^"]*)">Graphs that contain it', web.get("/lookup?graph=C5").text)[1]
    found = web.get(f"/search.g6{html.unescape(link)}&vertices=6").text.split()
    every = (text for (text,) in sql(STARTER, "SELECT graph6 FROM graphs WHERE vertices = 6"))
    assert found == [text for text in every if 5 in map(len, nx.simple_cycles(to_nx(text), 5))]


@pytest.mark.parametrize("typed", ["x^5-4x^3+3x", "1.732051, 1, 0, -1, -1.732051", "[sqrt(3) 1 0 -1 -sqrt(3)]", "#19"])
def test_the_lookup_box_finds_a_polynomial_a_spectrum_or_an_id(web, typed):
    page = web.post("/lookup", data={"graph": typed}).text
    assert re.findall(r"<code>(D..)</code>", page) == ["DQo"]


def test_check_and_plot_equal_their_commands(web, cli):
    chosen = {"class": "bipartite", "vertices": "..7", "if": "m > 2"}
    for path, asked in (("/check", {"formula": "-girth > -n"}), ("/plot", {"x": "m/n", "y": "energy"})):
        name, *command = command_on(web.get(path, params=asked | chosen))
        printed = cli.attempt(name, "--format", "json", *command).out
        assert web.get(f"{path}.json", params=asked | chosen).json() == json.loads(printed)


@pytest.mark.parametrize("colour", ["signability", "trees", "girth", "n"])
def test_a_plot_takes_any_colour(web, colour):
    for vertices in ("1", "8"):
        page = web.get("/plot", params={"x": "lambda_max", "y": "energy", "colour": colour, "vertices": vertices})
        assert f"{colour}" in re.search(r'class="legend long">([^:]*)', page.text)[1]


def test_a_plot_and_its_figure_have_the_same_colours(web):
    asked = {"x": "m", "y": "energy", "colour": "signability", "vertices": 6}
    on_page = re.findall(r'background: (#\w+)"></i> (\w+)', web.get("/plot", params=asked).text.lower())
    legend = web.get("/plot.svg", params=asked).text.partition('id="legend_1"')[2]
    in_figure = re.findall(r"<use [^>]*fill: (#\w+).*?(none|positive|negative|both)\b", legend, re.DOTALL)
    assert sorted(in_figure) == sorted(on_page) != []


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("/search?if=enrgy>2", 400, "did you mean"),
        ("/search?if=n>2)or(n>1&and=n>1", 400, "<mark>)</mark>"),
        ("/search?class=tres", 400, "did you mean"),
        ("/search?min1=3", 400, "names no invariant"),
        ("/search?page=0", 400, "whole number"),
        ("/search?size=5000", 400, "from 1 to 1,000"),
        ("/search?vertices=3&page=9", 200, "past the last"),
        ("/search.json?vertices=9", 404, "builds the rest"),
        ("/check.json", 400, "give the conjecture"),
        ("/plot?x=edges", 400, "both x and y"),
        ("/compare?" + "&".join(f"graph=P{n}" for n in range(1, 8)), 400, "2 to 6"),
        ("/lookup?graph=Bw&names=[1]", 400, "3 different names"),
        ("/search?vertices=9", 404, "<code>graphdb ingest"),
        ("/nowhere", 404, "What to do next"),
        ("/catalog/graphs?_sort=nothing", 400, "What to do next"),
    ],
)
def test_a_mistake_is_named(web, path, status, cause):
    response = web.get(path)
    assert (response.status_code, cause in response.text) == (status, True)


def test_typed_text_is_never_markup(web):
    text = f'">{SCRIPT}'
    fields = ("if", "and", "class", "vertices", "sort", "columns", "facet", "range1", "min1", "spectrum", "view")
    pages = [("/search", {field: text}) for field in fields] + [
        ("/check", {"formula": text}),
    ]
    # These parse, so the text reaches headings, facets, axes and links.
    formula = f"graph6 = '{text}'"
    pages += [("/search", {"vertices": 3, "view": "table", field: formula}) for field in ("columns", "facet", "and")]
    pages += [("/plot", {"vertices": 3, "x": formula, "y": "m", "colour": formula}), ("/check", {"formula": formula})]
    for path, parameters in pages:
        page = web.get(path, params=parameters).text
        assert SCRIPT not in page, parameters
        assert "&lt;script&gt;" in page, parameters


def test_pages_over_stored_columns_never_import_numba():
    script = f"""
import asyncio, sys
from datasette.app import Datasette
async def visit(site):
    for path in ("/", "/graph/19", "/search?if=energy>n&sort=m/n", "/check?formula=m>=n-1", "/plot?x=m&y=energy",
                 "/catalog/trees?_sort=energy&_facet=edges", "/distributions"):
        assert (await site.client.get(path)).status_code == 200, path
asyncio.run(visit(Datasette([{str(STARTER)!r}])))
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
