"""Files as other tools write them. `inputs/cases.tsv` says what each must give."""

import io

import networkx as nx
import pytest

from graphdb import InputError, read_graphs
from graphdb.formats.text import collected_notes
from tests.formats.test_formats import INPUTS, SAVINGS
from tests.helpers import to_nx

_ROWS = [line.split("\t") for line in (INPUTS / "cases.tsv").read_text().splitlines()[1:]]
CASES = {name: (need, graphs) for name, _, need, graphs in _ROWS}

# Each file that is refused, with words of the true cause.
CAUSES = {
    "pace_truncated.gr": "5 edges, fewer than the 6 that the p line declares",
    "gexf_directed.gexf": "directed",
    "gexf_weighted.gexf": "weight",
    "graphml_weight_attribute.graphml": "weight",
    "graphml_isdirect.graphml": "directed",
    # K4-e has become a name, so the sample is another word with a hyphen.
    "hyphenated_name.txt": "no graph is named 'p-xylene'",
    "decimal_columns.dat": "decimals are not vertex names",
    "neighbour_lists_cycle.txt": "--input-format edges or adjacency",
    "gap_neighbour_lists_cycle.txt": "--input-format edges or adjacency",
    "igraph_print_isolated.txt": "not recognised: it is igraph's printed summary",
    "ig_leda.gw": "not recognised: it is a LEDA file",
    "listg_M.txt": "not recognised: it is Magma code",
    "listg_G.txt": "not recognised: it is a GAP record",
    "matlab_sparse.txt": "not recognised: it is a printed sparse matrix",
    "writegraph.w3d": "not recognised: it is CaGe's writegraph",
    "konect_asym.tsv": "directed.*--simplify",
    "konect_cut_short.tsv": "5 edges, fewer than the 7 that this line declares$",
    "d3_value_weights.json": "weights; --simplify",
    "weights.csv": "weights; --simplify",
    "weighted.graphml": "weights; --simplify",
    "repeated_edge.gml": "line .: the edge '1-4' is repeated; --simplify",
    "binary_mat.mat": "not recognised: it is a binary MATLAB .mat file",
}


def sources(name):
    """The file, and its content without a name, saved in each way that suits it."""
    data = (INPUTS / name).read_bytes()
    yield from (INPUTS / name, io.BytesIO(data))
    if data.isascii() and b"\0" not in data and name not in ("metis.graph", "hyphenated_name.txt"):
        yield from (io.BytesIO(save(data.decode())) for save in SAVINGS.values())


def assert_gives(found, name):
    expected = CASES[name][1].split()
    assert len(found := list(found)) == len(expected)
    assert all(nx.is_isomorphic(graph.to_networkx(), to_nx(text)) for graph, text in zip(found, expected))


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    need = CASES[name][0]
    for source in sources(name):
        if name in CAUSES or need == "refuse":
            assert need in ("refuse", "either")
            with pytest.raises(InputError, match=CAUSES[name]):
                list(read_graphs(source))
        elif need == "note":
            with collected_notes() as notes:
                list(read_graphs(source))
            assert any("--header" in note for note in notes)
        else:
            assert_gives(read_graphs(source), name)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("pandas_header01_from0.csv", {"header": True}),
        ("pandas_header01_from1.csv", {"header": True}),
        ("graphdb_query_csv.csv", {"header": True}),
        ("graphdb_query_csv.csv", {"format": "graph6"}),
        ("neighbour_lists_cycle.txt", {"format": "adjacency"}),
        ("gap_neighbour_lists_cycle.txt", {"format": "adjacency"}),
    ],
)
def test_the_option_that_is_advised_gives_the_graph(name, options):
    assert_gives(read_graphs(INPUTS / name, **options), name)
