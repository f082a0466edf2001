"""verify passes a sound catalog, and fails for each kind of corruption."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from graphdb.catalog.columns import GRAPHS, INVARIANTS_TABLE
from graphdb.catalog.verify import verify
from graphdb.parallel import Progress, Workers
from tests.helpers import sql

pytestmark = pytest.mark.slow
P4 = "(SELECT id FROM graphs WHERE graph6 = 'CU')"


def faults_after(path, statement):
    sql(path, statement)
    with ThreadPoolExecutor(1) as executor:
        checks = verify(path, sample=None, structure=True, seed=0, workers=Workers(executor, 1), progress=Progress())
        return "\n".join(f"{what}: {fault}" for what, faults, _ in checks for fault in faults)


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


def test_each_numeric_column(small):
    """Each is spoilt in a row of its own."""
    columns = [(table, c) for table, skipped in ((GRAPHS, 3), (INVARIANTS_TABLE, 1)) for c in table.columns[skipped:]]
    spoilt = dict(enumerate(((table, column) for table, column in columns if column.kind != "text"), 40))
    for id, (table, column) in spoilt.items():
        change = f"coalesce({column.name}, 2) + {3e-10 if column.kind == 'real' else 2}"
        sql(small, f"UPDATE {table.name} SET {column.name} = {change} WHERE id = {id}")
    found = faults_after(small, "SELECT 1")
    assert [
        column.name for id, (_, column) in spoilt.items() if f"graph {id}: wrong {column.name}\n" not in found
    ] == []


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
        ("DELETE FROM invariants WHERE id = 50", "142 invariants"),
        ("UPDATE invariants SET signless_cospectral_id = id", "wrong signless_cospectral_id"),
        ("UPDATE invariants SET is_determined_by_spectrum = 1 WHERE id = 11", "graph 11: wrong is_determined"),
        ("UPDATE column_blocks SET block = substr(block, 1, 20) WHERE name = 'energy'", "damaged (a block of energy)"),
        (
            "UPDATE column_blocks SET block = (SELECT block FROM column_blocks WHERE name = 'radius' AND vertices = 5)"
            " WHERE name = 'diameter' AND vertices = 5",
            "the block of diameter on 5 vertices differs",
        ),
        ("DELETE FROM column_blocks WHERE vertices = 4", "other orders in its blocks"),
        ("UPDATE class_counts SET graphs = graphs + 1 WHERE class = 'trees'", "class_counts has"),
        ("UPDATE graphs SET lambda_max = 3.0000000000000004 WHERE lambda_max = 3", "wrong lambda_max"),
        ("UPDATE graphs SET automorphisms = 4 WHERE id = 19", "every labelled connected graph: not on 5"),
    ],
)
def test_whole_catalog_faults(small, statement, fault):
    assert fault in faults_after(small, statement)
