"""SQL that would give a confident, wrong count."""

import pytest

from graphdb import InputError, open_catalog
from tests.helpers import STARTER, sql


def counting(where):
    """The same question as a condition and as a statement."""
    return (
        ["query", "-n", 7, "--count", "--where", where],
        ["sql", f"SELECT count(*) FROM graphs WHERE vertices = 7 AND ({where}\n)", "-f", "csv"],
    )


def notes_on(cli, where):
    """The notes of both commands, which must give bare SQLite's count."""
    [(right,)] = sql(STARTER, counting(where)[1][1])
    outcomes = [cli(*command) for command in counting(where)]
    assert [int(outcome.out.split()[-1]) for outcome in outcomes] == [right, right]
    return [[line for line in outcome.err.splitlines() if "stops at 8" not in line] for outcome in outcomes]


@pytest.mark.parametrize(
    "where",
    [
        '3 < "diamter"',
        '"diamter" BETWEEN 1 AND 3',
        'abs("diamter") > 3',
        '"diamter" IS NOT NULL',
        '"diamter"',
        'radius = "diamter"',
        'radius IN (1, "diamter")',
        "\"diamter\" = '3'",
        'signability = "both" AND "diameter" < radius + "diamter"',
        'id IN (SELECT id FROM trees WHERE 3 < "diamter")',
        'CASE WHEN leaves THEN "diamter" END > 3',
        "graph6 <> '\"' /* ' */ AND 3 < \"diamter\"",
    ],
)
def test_a_misspelt_name_is_refused_wherever_it_stands(cli, catalog, where):
    for command in counting(where):
        assert "did you mean 'diameter'?" in cli.error(*command)
    with pytest.raises(InputError, match="diamter"):
        catalog.stats("energy", where=where)


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ('SELECT "enrgy" FROM graphs', "'energy'"),
        ('SELECT id FROM graphs ORDER BY "enrgy"', "'energy'"),
        ('SELECT count(*) FROM graphs GROUP BY "homo-lumo-gap"', "'homo_lumo_gap'"),
        ('SELECT id FROM graphs WHERE "signabilty" = "both"', "'signability'"),
        ('SELECT id FROM graphs WHERE "positive" > ?', "no column named 'positive'"),
        ('SELECT "qqq" FROM graphs', "single quotes"),
    ],
)
def test_the_api_refuses_it_in_any_clause(catalog, statement, cause):
    with pytest.raises(InputError, match=cause):
        catalog.sql(statement, [3] * statement.count("?"))


@pytest.mark.parametrize(
    "where",
    [
        'signability = "both"',
        '"both" = "signability" OR graphs.signability NOT IN ("none", "positive")',
        'CASE signability WHEN "both" THEN 1 END',
        'graph6 = "FCY[w" OR graph6 NOT LIKE "FC%" OR substr(graph6, 1, 1) IS NOT "F"',
        'graph6 <> \'"diamter" 1/2 girth > 3\' -- "diamter" 1/2',
        "independence_number >= vertices/2.0 AND energy/2 > 3 AND 1.0 * edges/vertices > 1 AND edges/round(2) > 1",
        "CAST(edges AS REAL)/2 > 3",
        "girth >= 5 OR girth IS NULL",
        "coalesce(girth, 99) >= 5",
        "girth = 3 AND diameter > 2",
        "(edges < 9) < (leaves < 1)",
    ],
)
def test_sound_sql_passes_in_silence(cli, where):
    assert notes_on(cli, where) == [[], []]


def test_a_condition_on_the_second_table_is_reviewed_too(cli):
    count = ["query", "-n", 7, "--count", "--where"]
    assert "did you mean 'domination_number'?" in cli.error(*count, '1 < "domination_numbr"')
    assert "`domination_number/2` is integer division" in cli(*count, "leaves > domination_number/2").err
    assert cli(*count, '"algebraic_connectivity"/2 > 1').err == ""


def test_users_own_columns_work(cli, small):
    sql(small, 'ALTER TABLE graphs ADD COLUMN "my diamter" INTEGER DEFAULT 4')
    sql(small, "CREATE TABLE notes AS SELECT 19 AS id, 'path' AS note")
    assert cli("query", "--count", "--where", '3 < "my diamter"', "--db", small).out == "143\n"
    with open_catalog(small) as catalog:
        assert list(catalog.sql('SELECT "id" AS "the id" FROM notes WHERE note = "path" ORDER BY "the id"').rows) == [
            (19,)
        ]
        with pytest.raises(InputError, match="did you mean 'note'"):
            catalog.sql('SELECT "noet" FROM notes')


@pytest.mark.parametrize(
    ("where", "division"),
    [
        ("independence_number >= vertices/2", "vertices/2"),
        ("lambda_max <= vertices * (1 - 1/clique_number)", "1/clique_number"),
        ("energy > 1.5 + 2 * graphs.edges / (vertices - 1) * 1.0", "2 * graphs.edges / (vertices - 1)"),
        ('energy > abs("determinant") / -max(2, leaves)', 'abs("determinant") / -max(2, leaves)'),
    ],
)
def test_integer_division_keeps_its_answer_and_gets_a_note(cli, where, division):
    for [note] in notes_on(cli, where):
        assert note.startswith(f"note: `{division}` is integer division")
        assert "--if" in note


@pytest.mark.parametrize(
    "statement",
    [
        "SELECT sum(is_planar) / count(*) FROM graphs",
        "SELECT count(*) FILTER (WHERE is_planar) / count(*) FROM graphs",
        "SELECT (SELECT count(*) FROM trees) / (SELECT count(*) FROM graphs)",
        "SELECT numerator / denominator FROM pinv_entries WHERE id = 19",
    ],
)
def test_integer_division_in_what_is_selected(cli, statement):
    assert "integer division" in cli("sql", statement).err


@pytest.mark.parametrize(
    "where", ["girth >= 5", "5 <= girth + 1", "girth <> 3", "NOT girth = 3", "girth NOT BETWEEN 3 AND 4"]
)
def test_a_comparison_that_drops_nulls_gets_a_note(cli, where):
    for [note] in notes_on(cli, where):
        assert "whose girth is NULL" in note
        assert "--if" in note


def test_the_note_on_nulls_is_about_the_chosen_graphs_and_comes_once(cli):
    assert cli("query", "eulerian", "-n", "3..8", "--count", "--where", "girth >= 5 AND lambda_plus > 0").err == ""
    assert cli("stats", "energy", "-n", "3..8", "--where", "girth >= 5").err.count("note: ") == 1


@pytest.mark.parametrize(
    ("where", "cause"), [("1 < abs(lambda_min) <= 2", "does not chain"), ('signability IN ("bth")', "never 'bth'")]
)
def test_a_slip_is_refused_in_a_condition_and_noted_in_a_statement(cli, where, cause):
    condition, statement = counting(where)
    assert cause in cli.error(*condition)
    assert cause in cli(*statement).err


def test_an_invariant_that_is_not_stored_points_to_formulas(cli):
    assert "with --if" in cli.error("query", "--where", "s_plus > 4")
