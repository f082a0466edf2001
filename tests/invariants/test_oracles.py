"""Every value of every graph up to 7 vertices, connected or not, by every route, against `tests.invariants.oracles`."""

import json
from collections import defaultdict
from fractions import Fraction
from itertools import groupby
from math import lcm

import networkx as nx
import pytest
import sympy

import graphdb
from graphdb.catalog.columns import GRAPH_DETAILS
from graphdb.formulas import parse
from graphdb.formulas.definitions import DERIVED, EIGENVALUES, SUMS
from graphdb.invariants import INVARIANTS, Batch, One
from tests.helpers import adjacency, connected_up_to, geng, signs_to, sql, to_nx
from tests.invariants import oracles

pytestmark = pytest.mark.slow

COMPUTED = [name for name, each in INVARIANTS.items() if not each.needs_catalog and not each.on_request]
ON_REQUEST = [name for name, each in INVARIANTS.items() if each.on_request]
STORED = [name for name, each in INVARIANTS.items() if each.stored]
SPECTRA = ("spectrum", "laplacian_spectrum", "signless_spectrum")


def families(rows, polynomial):
    found = defaultdict(list)
    for row in rows:
        found[tuple(row[polynomial])].append(row)
    return found.values()


def id_of(graph, connected):
    alike = (row for row in connected if (row["vertices"], row["edges"]) == (len(graph), graph.size()))
    [id] = (
        row["id"]
        for row in alike
        if nx.faster_could_be_isomorphic(graph, row["nx"]) and nx.is_isomorphic(graph, row["nx"])
    )
    return id


@pytest.fixture(scope="module")
def every():
    """By order, and the connected ones by id."""
    ids = {text: id for id, text in enumerate(sorted(connected_up_to(7)), 1)}
    # geng labels a connected graph in its own way when it is asked for those alone.
    disconnected = [text for order in range(2, 8) for text in geng(order) if not nx.is_connected(to_nx(text))]
    rows = [{"id": ids.get(text), "graph6": text, "nx": to_nx(text)} for text in sorted([*ids, *disconnected])]
    assert len(rows) == len(nx.graph_atlas_g()) - 1
    for row in rows:
        row |= oracles.structure(row["nx"]) | oracles.algebra(row["nx"])
    connected = [row for row in rows if row["id"]]
    for row in connected:
        row["inverse_id"] = row["inverse"] and id_of(row["inverse"], connected)
    for family in families(rows, "charpoly"):
        for row in family:
            row["mates"] = [other for other in family if other is not row]
            row["is_determined_by_spectrum"] = not row["mates"]
            row["cospectral_mate_ids"] = [mate["id"] for mate in row["mates"] if mate["id"]]
            row["cospectral_mates"] = len(row["cospectral_mate_ids"])
    for matrix in ("", "laplacian_", "signless_"):
        for family in families(connected, f"{matrix}charpoly"):
            for row in family:
                row[f"{matrix}cospectral_id"] = family[0]["id"]
                row[f"{matrix}mate_ids"] = [other["id"] for other in family if other is not row]
    return rows


@pytest.fixture(scope="module")
def connected(every):
    return [row for row in every if row["id"]]


def agree(found, right):
    if isinstance(right, float) and found is not None:
        return abs(found - right) < 1e-11
    if isinstance(right, list) and found is not None:
        return len(found) == len(right) and all(map(agree, found, right))
    return found == right


def assert_column(name, values, rows):
    wrong = [(row["graph6"], x, row[name]) for x, row in zip(values, rows, strict=True) if not agree(x, row[name])]
    assert not wrong, name


@pytest.fixture(scope="module")
def one_by_one(every):
    return [graphdb.analyse(row["graph6"]).as_dict() for row in every]


@pytest.mark.parametrize("name", [*COMPUTED, *SPECTRA, "charpoly"])
def test_the_one_graph_route(every, one_by_one, name):
    assert_column(name, [found[name] for found in one_by_one], every)


@pytest.mark.parametrize("name", ON_REQUEST)
def test_what_only_formulas_compute(every, one_by_one, name):
    assert_column(name, [One(graphdb.Graph(row["graph6"]))[name] for row in every], every)
    assert name not in one_by_one[0]


@pytest.mark.parametrize("name", [*DERIVED, *EIGENVALUES, *SUMS])
def test_the_definitions_that_formulas_use(every, name):
    formula = parse((DERIVED | EIGENVALUES | SUMS)[name])
    batches = (
        Batch.of_graph6([row["graph6"] for row in rows]) for _, rows in groupby(every, lambda row: row["vertices"])
    )
    assert_column(name, [value for batch in batches for value in formula.listed(batch)], every)


def test_the_one_graph_route_gives_pseudo_inverses_and_degrees(every, one_by_one):
    for row, found in zip(every, one_by_one):
        numerators, denominator = found["pinv"].values()
        assert [[Fraction(value, denominator) for value in line] for line in numerators] == row["pinv"]
        assert found["degree_sequence"] == sorted(dict(row["nx"].degree).values(), reverse=True)
        assert not found["omitted"]


@pytest.fixture(scope="module")
def batches(every):
    orders = groupby(every, lambda row: row["vertices"])
    return [Batch.of_graph6([row["graph6"] for row in rows]) for _, rows in orders]


@pytest.mark.parametrize("name", [name for name in COMPUTED + ON_REQUEST if INVARIANTS[name].many])
def test_the_batch_route(every, batches, name):
    assert_column(name, [value for batch in batches for value in batch.values(name)], every)


@pytest.mark.parametrize("name", STORED)
def test_stored_column(up_to_8, connected, name):
    statement = f"SELECT {name} FROM {INVARIANTS[name].table} WHERE id <= ? ORDER BY id"
    assert_column(name, [value for (value,) in sql(up_to_8, statement, len(connected))], connected)


def test_a_stream_of_lookups(cli, up_to_8, every, connected, one_by_one):
    """It reads rows and shares its algebra, and must still give the digits of the one-graph route."""
    printed = cli("lookup", "-", "-f", "json", "--db", up_to_8, stdin="\n".join(row["graph6"] for row in every)).out
    answers = list(map(json.loads, printed.splitlines()))
    for name in (*COMPUTED, *SPECTRA, "charpoly", "pinv", "signature_positive", "obstruction_negative"):
        assert [found[name] for found in answers] == [found[name] for found in one_by_one], name
    for name in ("id", "is_determined_by_spectrum", "cospectral_mate_ids"):
        assert_column(name, [found[name] for found in answers], every)
    for name in (*STORED, "laplacian_mate_ids", "signless_mate_ids"):
        assert_column(name, [found[name] for found in answers if found["id"]], connected)
    for row, found in zip(every, answers):
        unions = (mate["nx"] for mate in row["mates"] if not mate["id"])
        right = [sorted(id_of(g.subgraph(part), connected) for part in nx.connected_components(g)) for g in unions]
        assert sorted(sorted(part["id"] for part in mate) for mate in found["disconnected_mates"]) == sorted(right)
        assert found["all_mates_known"]


def test_stored_details(up_to_8, connected):
    statement = f"SELECT {', '.join(GRAPH_DETAILS.names)} FROM graph_details WHERE id <= ? ORDER BY id"
    for row, stored in zip(connected, sql(up_to_8, statement, len(connected)), strict=True):
        _, spectrum, charpoly, denominator, positive, negative = stored
        assert json.loads(spectrum) == pytest.approx(row["spectrum"], abs=1e-10)
        assert sum(isinstance(value, int) for value in json.loads(spectrum)) == row["whole_eigenvalues"]
        assert json.loads(charpoly) == row["charpoly"]
        assert denominator == lcm(*(value.denominator for line in row["pinv"] for value in line))
        for sign, word, text in ((1, "positive", positive), (-1, "negative", negative)):
            assert (text is not None) == (row["signability"] in (word, "both"))
            assert text is None or (signs_to(row["pinv"], json.loads(text), sign) and text.startswith("[1"))


def test_stored_pseudo_inverse(up_to_8, connected):
    entries = sql(up_to_8, "SELECT id, i, j, numerator, denominator FROM pinv_entries WHERE id <= ?", len(connected))
    right = [
        (row["id"], i, j, x) for row in connected for i, line in enumerate(row["pinv"]) for j, x in enumerate(line)
    ]
    assert [(id, i, j, Fraction(p, q)) for id, i, j, p, q in sorted(entries)] == right


@pytest.mark.parametrize("name", [name for name in STORED if INVARIANTS[name].kind == "real"])
def test_whole_values_are_stored_as_exactly_that(up_to_9, name):
    near, equal = f"abs({name} - round({name})) < 1e-9", f"{name} = round({name})"
    [(nearly, exactly)] = sql(up_to_9, f"SELECT count(*), sum({equal}) FROM {INVARIANTS[name].table} WHERE {near}")
    assert nearly == exactly > 0


def test_least_eigenvalue_at_least_minus_two(up_to_8, connected):
    """A + 2I has no negative eigenvalue exactly if the coefficients of its polynomial alternate."""

    def is_semidefinite(graph):
        shifted = sympy.Matrix(adjacency(graph)) + 2 * sympy.eye(len(graph))
        return all((-1) ** k * c >= 0 for k, c in enumerate(shifted.to_DM().charpoly()))

    right = [(row["id"],) for row in connected if row["vertices"] <= 6 and is_semidefinite(row["nx"])]
    assert sql(up_to_8, "SELECT id FROM graphs WHERE vertices <= 6 AND lambda_min >= -2 ORDER BY id") == right
