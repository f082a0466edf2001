"""The manual against the code: its examples run, and its tables are current."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import graphdb
from docs import reference
from graphdb.catalog.canned import QUESTIONS
from graphdb.catalog.census import ROWS
from graphdb.sources import nauty
from graphdb.wording import number
from tests.helpers import ROOT, STARTER, needed, sql

PAGES = [ROOT / "README.md", *reference.PAGES]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


def with_blocks(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


def tables(page):
    """Each table's rows of cells, the header first."""
    found = re.findall(r"(?:^\|.*\n)+", page.read_text(), re.M)
    split = [[re.split(r"(?<!\\)\|", line)[1:-1] for line in table.splitlines()] for table in found]
    plain = [
        [[cell.strip().replace(r"\|", "|").removeprefix("`` ").removesuffix(" ``") for cell in row] for row in rows]
        for rows in split
    ]
    return [[header, *rows] for header, _, *rows in plain]


@pytest.mark.slow
@with_blocks("console")
def test_commands_print_what_the_page_shows(page, tmp_path):
    folders = [Path(sys.executable).parent, Path(nauty.program("geng")).parent, os.environ["PATH"]]
    environment = {**os.environ, "PATH": os.pathsep.join(map(str, folders))}
    (tmp_path / "catalog.sqlite").symlink_to(STARTER)
    for block in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
            if command.startswith("sqlite3"):
                needed("sqlite3")
            shell = ["bash", "-o", "pipefail", "-c", command]
            done = subprocess.run(shell, cwd=tmp_path, env=environment, capture_output=True, text=True)
            status = 3 if shown.startswith(("Fails for", "Refuted")) else shown.startswith("error: ")
            assert done.returncode == status, (command, done.stderr)
            printed = done.stderr if status == 1 else done.stdout
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), (command, printed)


@with_blocks("pycon")
def test_python_examples(page):
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.parametrize("page", reference.PAGES, ids=lambda page: page.name)
def test_generated_sections_are_current(page):
    assert page.read_text() == reference.refreshed(page), "run `make docs`"


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or re.search(rf"^#+ {anchor.replace('-', '[ -]')}$", path.read_text(), re.I | re.M), anchor


def test_the_readme_lists_every_page():
    assert all(f"(docs/{page.name})" in PAGES[0].read_text() for page in reference.PAGES)


def test_everything_public_is_described():
    for name, command in reference.commands():
        assert command.help, name
        assert all(parameter.help for parameter in command.params), name
    assert all(getattr(graphdb, name).__doc__ for name in graphdb.__all__)


@pytest.mark.slow
def test_the_readmes_census_up_to_nine_vertices(up_to_9):
    [(header, *rows)] = (table for table in tables(PAGES[0]) if table[0][0] == "vertices")
    with graphdb.open_catalog(up_to_9) as catalog:
        census = catalog.census()
    assert [row[:-1] for row in rows] == [
        [row.label, *(f"{census[int(order)][row.key]:,}" for order in header[1:-1])] for row in ROWS
    ]


@pytest.mark.slow
def test_the_research_questions_up_to_nine_vertices(up_to_9):
    page = ROOT / "docs" / "questions.md"
    assert re.findall(r"^## (.*)", page.read_text(), re.M) == [question.title for question in QUESTIONS]
    assert blocks(page, "sql") == [question.sql + "\n" for question in QUESTIONS]
    for question, (header, *rows) in zip(QUESTIONS, tables(page), strict=True):
        shown = [row for row in rows if row[header.index("vertices")] != "10"]
        assert shown == [list(map(number, row)) for row in sql(up_to_9, question.sql)], question.name


@pytest.mark.slow
def test_the_published_bipartite_counts_at_eleven_and_twelve_vertices(cli):
    [(header, *rows)] = (table for table in tables(ROOT / "docs" / "surveys.md") if "12" in table[0])
    for order in ("11", "12"):
        result = cli.json("survey", "--vertices", order, "--bipartite")
        found = {row.label: result[row.key] for row in ROWS} | {
            f"nullity {k}": n for k, n in result["by_nullity"].items()
        }
        assert [row[header.index(order)] for row in rows] == [f"{found.get(row[0], 0):,}" for row in rows]
