"""A file's own columns in formulas."""

import csv
import io
import random

import pytest

from graphdb.sources import file
from tests.formats.test_formats import INPUTS
from tests.helpers import geng, to_nx


@pytest.fixture
def ask(cli):
    def rows(text, columns, *options):
        return [
            list(row.values()) for row in cli.json("query", "--input", "-", "--columns", columns, *options, stdin=text)
        ]

    return rows


def test_which_compound_matched(ask):
    text = (INPUTS / "named_rows.csv").read_text()
    assert ask(text, "row,name,logS", "--if", "logs < 0", "--sort", "-logS") == [
        [3, "benzene", -1.6],
        [2, "butane", -2.6],
    ]
    assert ask(text, "row,n", "--if", 'name = "butane"') == [[2, 4]]
    assert ask("CCO ethanol\nc1ccccc1 benzene", "title", "--if", "girth = 6") == [["benzene"]]


@pytest.mark.parametrize("is_table", [False, True])
def test_rows_and_cells_follow_their_graphs_through_a_sort(ask, monkeypatch, is_table):
    monkeypatch.setattr(file, "_ROWS_AHEAD", 10)
    texts = random.Random(0).choices(geng(3) + geng(5) + geng(7), k=5000)
    text = "\n".join(["graph6,twice", *(f"{text},{2 * at}" for at, text in enumerate(texts, 1))] if is_table else texts)
    found = ask(text, "row,graph6," + ("twice" if is_table else "2*row"), "--if", "row % 7 = 3", "--sort", "m")
    expected = [[at, text, 2 * at] for at, text in enumerate(texts, 1) if at % 7 == 3]
    assert found == sorted(expected, key=lambda row: to_nx(row[1]).number_of_edges())


def test_no_column_changes_the_meaning_of_a_formula(ask, cli):
    text = "graph6,n,Energy,n_m,pi,row,given_n\nBg,10,20,30,40,50,60"
    assert ask(text, "n,floor(energy),n-m,floor(pi),row") == [[3, 2, 1, 3, 1]]
    assert ask(text, "given_n,given_energy,given_n_m,given_pi,given_row,given_given_n") == [[10, 20, 30, 40, 50, 60]]
    assert "'n' is 'given_n', 'Energy' is 'given_Energy'" in cli("query", "--input", "-", stdin=text).err


def test_what_cells_are_taken_for(ask, cli):
    text = "graph6;code;comma;gap;unclear;mixed;log S (25 °C)\nBg;007;1,250;NA;1,250;1;1e-2\nBw;8;−0,5;3;2;<1;"
    assert ask(text, "code,comma,gap,unclear,mixed,`log S (25 °C)`,2*log_s_25_c") == [
        ["007", 1.25, None, "1,250", "1", 0.01, 0.02],
        ["8", -0.5, 3, "2", "<1", None, None],
    ]
    assert "'mixed' is taken as text, since '<1' is not" in cli("query", "--input", "-", stdin=text).err


def test_cells_and_headings_stay_text(cli):
    heading, cell = 'a"); DROP TABLE cells; --', 'one, "two"\n<b>three</b>'
    csv.writer(text := io.StringIO()).writerows([["graph6", heading], ["Bg", cell]])
    out = cli("query", "--input", "-", "--columns", f"`{heading}`", "--format", "csv", stdin=text.getvalue()).out
    assert list(csv.reader(io.StringIO(out))) == [[heading], [cell]]


def test_a_late_comma_is_not_taken_for_a_decimal_one(cli, monkeypatch):
    monkeypatch.setattr(file, "_ROWS_AHEAD", 10)
    text = "graph6;mass\n" + "Bg;999\n" * 5000 + "Bg;1,250"
    assert "'1,250', which is not a number" in cli.error("stats", "mass", "--input", "-", stdin=text)


def test_a_plot_against_a_column(cli, tmp_path):
    cli("plot", "energy", "logS", "--input", INPUTS / "named_rows.csv", "-o", "plot.svg")
    assert "logS" in (tmp_path / "plot.svg").read_text()
