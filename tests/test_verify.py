"""verify passes a sound catalog, and fails for each kind of corruption."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from graphdb import open_catalog
from graphdb.catalog.columns import GRAPHS
from graphdb.catalog.verify import verify
from graphdb.parallel import Progress, Workers
from tests.helpers import sql

P4 = "(SELECT id FROM graphs WHERE graph6 = 'CU')"


def faults_after(path, statement):
    sql(path, statement)
    with open_catalog(path) as catalog, ThreadPoolExecutor(1) as executor:
        checks = verify(catalog, sample=None, structure=True, seed=0, workers=Workers(executor, 1), progress=Progress())
        return "\n".join(f"{what}: {fault}" for what, faults in checks for fault in faults)


def test_a_sound_catalog_passes(cli, small):
    lines = cli("verify", "--all", "--db", small).out.splitlines()
    assert all(line.startswith("ok") for line in lines)
    assert "ok    143 rows rechecked: every value" in lines


def test_a_fault_is_named_and_fails_the_command(cli, small):
    sql(small, "UPDATE graphs SET determinant = 7 WHERE id = 19")
    outcome = cli.attempt("verify", "--db", small)
    assert outcome.status == 1
    assert "graph 19: wrong determinant" in outcome.out
    assert "invertible on 5 vertices: 9, not 8" in outcome.out


@pytest.mark.parametrize("column", [c for c in GRAPHS.columns[3:] if c.kind != "text"], ids=lambda column: column.name)
def test_each_numeric_column(small, column):
    change = f"coalesce({column.name}, 2) + {3e-10 if column.kind == 'real' else 1}"
    assert f"wrong {column.name}" in faults_after(small, f"UPDATE graphs SET {column.name} = {change} WHERE id = {P4}")


@pytest.mark.parametrize(
    ("table", "change", "fault"),
    [
        ("graphs", "graph6 = 'CF'", "wrong pseudo-inverse"),
        ("graphs", "graph6 = 'C'", "malformed"),
        ("graphs", "vertices = 5", "malformed"),
        ("graphs", "signability = 'positive'", "exactly for the bipartite signable graphs: 1 graphs"),
        ("graphs", "energy = NULL", "wrong energy"),
        ("stored_details", "pinv_packed = replace(pinv_packed, '1', '2')", "wrong pseudo-inverse"),
        ("stored_details", "pinv_packed = NULL", "malformed"),
        ("stored_details", "pinv_denominator = 2", "wrong pseudo-inverse"),
        ("stored_details", "signature_positive = '[1,1,1,1]'", "wrong signature_positive"),
        ("stored_details", "signature_negative = NULL", "wrong signature_negative"),
        ("stored_details", "charpoly = '[1,0,-3,1,1]'", "wrong charpoly"),
        ("stored_details", "spectrum = replace(spectrum, '0339887', '0339897')", "wrong spectrum"),
        ("stored_details", "spectrum = 'oops'", "malformed"),
        ("charpoly_keys", "key = key + 1", "wrong answer to a lookup"),
    ],
)
def test_each_other_value(small, table, change, fault):
    assert fault in faults_after(small, f"UPDATE {table} SET {change} WHERE id = {P4}")


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        ("DELETE FROM graphs WHERE id = 50", "connected on 6 vertices: 111, not 112"),
        ("DELETE FROM stored_details WHERE id = 50", "142 details"),
        ("UPDATE class_counts SET graphs = graphs + 1 WHERE class = 'trees'", "class_counts has"),
        ("UPDATE graphs SET lambda_max = 3.0000000000000004 WHERE lambda_max = 3", "wrong lambda_max"),
        ("UPDATE graphs SET automorphisms = 4 WHERE id = 19", "every labelled connected graph: not on 5"),
    ],
)
def test_whole_catalog_faults(small, statement, fault):
    assert fault in faults_after(small, statement)
