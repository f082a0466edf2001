"""Whatever the readers are given, they return simple graphs or raise a one-line InputError."""

import io
import random
from contextlib import suppress

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graphdb import InputError, read_graphs
from graphdb.formats.reader import read_matrix
from tests.formats.test_formats import FORMS
from tests.helpers import adjacency, graphs, to_graph6, to_nx

PIECES = [*"01239 \t\n,;:-[](){}\"'#<>/.~?@eaK\\=&", "\x00", "é", "²", "--", "1e999", "-1", "{}", ">>graph6<<", "\n\n"]


def survives(data):
    for read in (lambda source: list(read_graphs(source)), read_matrix):
        try:
            found = read(io.BytesIO(data))
        except InputError as error:
            assert str(error).isprintable(), data
            assert ", line " in str(error), data
        except Exception as error:
            raise AssertionError(data) from error
        else:
            if read is not read_matrix:
                assert found, data
                assert all(len(to_nx(graph.graph6)) == len(set(graph.names)) for graph in found), data


@pytest.mark.slow
def test_mutations_of_every_form():
    seed = random.Random(0)
    for text in list(FORMS) * 20:
        for _ in range(seed.randint(1, 3)):
            at = seed.randrange(len(text) + 1)
            text = text[:at] + seed.choice(["", *PIECES]) + text[at + seed.choice([0, 0, 1, 1, 4, 999]) :]
        survives(text.encode())


@pytest.mark.slow
def test_soups_of_punctuation():
    seed = random.Random(0)
    for _ in range(2500):
        survives("".join(seed.choices(PIECES, k=seed.randint(1, 9))).encode())


@settings(max_examples=300)
@given(st.binary(max_size=30))
def test_any_bytes(data):
    survives(data)


@pytest.mark.slow
@settings(max_examples=500)
@given(
    st.sampled_from(["", ":"]), st.sampled_from("@ABCDEGO"), st.text(st.characters(min_codepoint=63, max_codepoint=126))
)
def test_accepted_graph6_and_sparse6_mean_what_they_mean_to_networkx(mark, order, body):
    text = mark + order + body[:5]
    with suppress(InputError):
        [graph] = read_graphs(text, "graph6")
        assert graph.graph6 == to_graph6(nx.from_sparse6_bytes(text.encode()) if mark else to_nx(text))


@given(graphs(most=12))
def test_round_trips(graph):
    rows = [" ".join(map(str, row)) for row in adjacency(graph)]
    for text in (
        nx.to_sparse6_bytes(graph).decode(),
        "\n".join(rows),
        "\n".join(rows).replace(" ", ","),
        f"[{'; '.join(rows)}]",
        str(adjacency(graph)),
        "\n".join(f"{v + 1}: {' '.join(str(w + 1) for w in graph[v])}" for v in graph),
        "\n".join(nx.generate_graphml(graph)),
    ):
        assert [found.graph6 for found in read_graphs(text)] == [to_graph6(graph)], text


@given(graphs(least=2).filter(nx.is_connected), st.sampled_from(" \t,;-"), st.sampled_from(["{}", "v{}", "C{}'"]))
def test_edge_lists_keep_their_names(graph, mark, pattern):
    named = nx.relabel_nodes(graph, pattern.format)
    [found] = read_graphs("\n".join(mark.join(edge) for edge in named.edges))
    assert nx.utils.graphs_equal(nx.relabel_nodes(found.to_networkx(), str), named)


@given(graphs(least=2))
def test_no_truncated_graph6_is_taken(graph):
    text = to_graph6(graph)
    for length in range(1, len(text)):
        with pytest.raises(InputError, match="truncated"):
            list(read_graphs(text[:length], "graph6"))
