"""Graphs as people bring them, and wrong input."""

import gzip
import io
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from graphdb import InputError, read_graphs
from graphdb.formats.reader import read_matrix
from graphdb.sources import nauty
from tests.helpers import adjacency, geng, to_graph6

INPUTS = Path(__file__).parent / "inputs"
PAW = nx.Graph([(0, 1), (1, 2), (1, 3), (2, 3)])
FROM_0, FROM_1, LETTERS = (0, 1, 2, 3), (1, 2, 3, 4), tuple("abcd")


def savetxt(**options):
    np.savetxt(text := io.StringIO(), adjacency(PAW), **options)
    return text.getvalue()


def showg(*options):
    return nauty.output(["showg", *options], b"Cj\n").decode()


FORMS = {
    "Cj": FROM_0,
    ">>graph6<<Cj": FROM_0,
    nx.to_sparse6_bytes(PAW).decode(): FROM_0,
    nx.to_sparse6_bytes(PAW, header=False).decode(): FROM_0,
    "0-1 1-2 1-3 2-3": FROM_0,
    "1-2, 2-3, 2-4, 3-4": FROM_1,
    "a -- b\nb -- c\nb -- d\nc -- d": LETTERS,
    "[(0, 1), (1, 2), (1, 3), (2, 3)]": FROM_0,
    "[('a', 'b'), ('b', 'c'), ('b', 'd'), ('c', 'd')]": LETTERS,
    "[[1,2],[2,3],[2,4],[3,4]]": FROM_1,
    "0 1\n1 2\n1 3\n2 3": FROM_0,
    "1\t2\n2\t3\n2\t4\n3\t4": FROM_1,
    "a;b\nb;c\nb;d\nc;d": LETTERS,
    "0 1\n1 0\n1 2\n2 1\n1 3\n3 1\n2 3\n3 2": FROM_0,
    "# a paw\n0,1 # its leaf\n1,2\n% more\n1,3\n2,3": FROM_0,
    "source,target\na,b\nb,c\nb,d\nc,d": LETTERS,
    '"from","to"\n"a","b"\n"b","c"\n"b","d"\n"c","d"': LETTERS,
    "Source,Target,Weight\n1,2,1\n2,3,1\n2,4,1\n3,4,1": FROM_1,
    "left right\n0 1\n1 2\n1 3\n2 3": FROM_0,
    ",source,target\n0,a,b\n1,b,c\n2,b,d\n3,c,d": LETTERS,
    "0E+00 1\n1E+00 2\n1.0 3\n２ 3.000000e+00": FROM_0,
    "x;y,b\nb,c\nb,d\nc,d": ("x;y", *"bcd"),
    "Zoë,Léa\nLéa,c\nLéa,d\nc,d": ("Zoë", "Léa", "c", "d"),
    "\n".join(nx.generate_edgelist(PAW)): FROM_0,
    "0 1 0 0\n1 0 1 1\n0 1 0 1\n0 1 1 0": FROM_0,
    "0100\n1011\n0101\n0110": FROM_0,
    '"0","1","0","0"\n"1","0","1","1"\n"0","1","0","1"\n"0","1","1","0"': FROM_0,
    "a,b,c,d\n0,1,0,0\n1,0,1,1\n0,1,0,1\n0,1,1,0": LETTERS,
    ",a,b,c,d\na,0,1,0,0\nb,1,0,1,1\nc,0,1,0,1\nd,0,1,1,0": LETTERS,
    '"","a","b","c","d"\n"a",0,1,0,0\n"b",1,0,1,1\n"c",0,1,0,1\n"d",0,1,1,0': LETTERS,
    ";1;2;3;4\n1;0;1;0;0\n2;1;0;1;1\n3;0;1;0;1\n4;0;1;1;0": FROM_1,
    "a,0,1,0,0\nb,1,0,1,1\nc,0,1,0,1\nd,0,1,1,0": LETTERS,
    savetxt(): FROM_0,
    savetxt(fmt="%d", delimiter=",", header="the paw"): FROM_0,
    repr(np.array(adjacency(PAW))): FROM_0,
    str(np.array(adjacency(PAW), float)): FROM_0,
    "[0 1 0 0; 1 0 1 1; 0 1 0 1; 0 1 1 0]": FROM_0,
    "A = [0, 1, 0, 0;\n1, 0, 1, 1;\n0, 1, 0, 1;\n0, 1, 1, 0];": FROM_0,
    "Out[3]= {{0,1,0,0},{1,0,1,1},{0,1,0,1},{0,1,1,0}}": FROM_0,
    "{{0,1,0,0},{1,0,1,1},{0,1,0,1},{0,1,1,0}}": FROM_0,
    "```\n0 1 0 0\n1 0 1 1\n0 1 0 1\n0 1 1 0\n```": FROM_0,
    json.dumps(adjacency(PAW), indent=2): FROM_0,
    json.dumps(nx.node_link_data(PAW, edges="edges")): FROM_0,
    str(nx.to_dict_of_lists(PAW)): FROM_0,
    "1: 2\n2: 1 3 4\n3: 2 4\n4: 2 3": FROM_1,
    "4\n1 2\n2 3\n2 4\n3 4": FROM_1,
    "0 1 1\n1 2 1\n1 3 1.0\n2 3 1": FROM_0,
    "0,a,b\n1,b,c\n2,b,d\n3,c,d": LETTERS,
    '"V1" "V2"\n"1" "a" "b"\n"2" "b" "c"\n"3" "b" "d"\n"4" "c" "d"': LETTERS,
    "year,protein1,protein2\n1990,a,b\n,b,c\n2001,b,d\n7,c,d": LETTERS,
    "| from | to |\n|---|---|\n| a | b |\n| b | c |\n| b | d |\n| c | d |": LETTERS,
    ",A,B,C,D\nc,0,1,0,1\na,0,1,0,0\nd,0,1,1,0\nb,1,0,1,1": tuple("ABCD"),
    '"","X1","X2","X3","X4"\n"2",1,0,1,1\n"1",0,1,0,0\n"3",0,1,0,1\n"4",0,1,1,0': ("X1", "X2", "X3", "X4"),
    "CA,0,1,0,0\nCB,1,0,1,1\nCG,0,1,0,1\nCD,0,1,1,0": ("CA", "CB", "CG", "CD"),
    "CA CB\nCB CG\nCB CD\nCG CD": ("CA", "CB", "CG", "CD"),
    "[[1], [0, 2, 3], [1, 3], [1, 2]]": FROM_0,
    "[ [ 2 ], [ 1, 3, 4 ], [ 2, 4 ], [ 2, 3 ] ]": FROM_1,
    "sage: G = Graph([[0, 1, 2, 3], [(0, 1), (1, 2), (1, 3), (2, 3)]], format='vertices_and_edges')": FROM_0,
    "Graph(matrix(ZZ, 4, [0,1,0,0, 1,0,1,1, 0,1,0,1, 0,1,1,0]))": FROM_0,
    "['Cj']": FROM_0,
    "A <- matrix(c(0,1,0,0, 1,0,1,1,\n0,1,0,1, 0,1,1,0), nrow = 4, byrow = TRUE)": FROM_0,
    "matrix(c(1, 2, 2, 3, 2, 3, 4, 4), ncol = 2)": FROM_1,
    "structure(c(0L, 1L, 0L, 0L, 1L, 0L, 1L, 1L, 0L, 1L, 0L, 1L, 0L, 1L, 1L, 0L), dim = c(4L, 4L))": FROM_0,
    "rbind(c(0,1,0,0), c(1,0,1,1), c(0,1,0,1), c(0,1,1,0))": FROM_0,
    "     [,1] [,2]\n[1,]    1    2\n[2,]    2    3\n[3,]    2    4\n[4,]    3    4": FROM_1,
    "  [,1] [,2] [,3]\n[1,] 0 1 0\n[2,] 1 0 1\n[3,] 0 1 0\n[4,] 0 1 1\n  [,4]\n[1,] 0\n[2,] 1\n[3,] 1\n[4,] 0": FROM_0,
    '4 x 4 sparse Matrix of class "dgCMatrix"\n\n[1,] . 1 . .\n[2,] 1 . 1 1\n[3,] . 1 . 1\n[4,] . 1 1 .': FROM_0,
    '4 x 4 sparse Matrix of class "dgCMatrix"\n  a b c d\na . 1 . .\nb 1 . 1 1\nc . 1 . 1\nd . 1 1 .': LETTERS,
    r"Graph[{1 \[UndirectedEdge] 2, 2 <-> 3, 2 <-> 4, 3 <-> 4}, VertexLabels -> Automatic]": FROM_1,
    "Graph[{a, b, c, d}, {UndirectedEdge[a, b], b <-> c, b <-> d, c <-> d}]": LETTERS,
    "AdjacencyGraph[{{0,1,0,0},{1,0,1,1},{0,1,0,1},{0,1,1,0}}]": FROM_0,
    "\\[\nA(G) = \\left(\\begin{array}{rr|rr}\n0&1&0&0\\\\1&0&1&1\\\\ \\hline\n"
    "0&1&0&1\\\\0&1&1&0\n\\end{array}\\right).\n\\]": FROM_0,
    '/* a paw */\ngraph paw {\n a -- b -- c; subgraph { b:n -- {d} }\n "c" -- d [color=red]\n}': LETTERS,
    '*Network paw\n*Vertices 4\n1 "a"\n2 "b"\n3 "c"\n4 "d"\n*Arcs\n*Edgeslist\n2 1 3 4\n3 4': LETTERS,
    "*Vertices 4\n*Matrix\n0 1 0 0\n1 0 1 1\n0 1 0 1\n0 1 1 0": FROM_1,
    "p edge 4 8\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 2 4\ne 4 2\ne 3 4\ne 4 3": FROM_1,
    "     x y\n[1,] 1 2\n[2,] 2 3\n[3,] 2 4\n[4,] 3 4": FROM_1,
    "0 & 1 & 0 & 0 \\\\\n1 & 0 & 1 & 1 \\\\\n0 & 1 & 0 & 1 \\\\\n0 & 1 & 1 & 0": FROM_0,
    "4 b,acd,bd,bc": LETTERS,
    "Cj\t2": FROM_0,
    '"graph6"\n"Cj"': FROM_0,
    '{"columns": ["id", "graph6"], "rows": [[8, "Cj"]]}': FROM_0,
    showg(): FROM_0,
    showg("-e"): FROM_0,
    showg("-A"): FROM_0,
    showg("-a"): FROM_0,
    showg("-o1"): FROM_1,
    "\n".join(nx.generate_graphml(nx.relabel_nodes(PAW, dict(zip(FROM_0, LETTERS))))): LETTERS,
}

SAVINGS = {
    "plain": lambda text: text.encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "PowerShell": lambda text: (text + "\n").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.replace("２", "2").encode("cp1252"),
    "bare CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines and spaces": lambda text: ("\n" + text + "\n").replace("\n", "  \n\n").encode(),
    "title": lambda text: f"The paw, from my thesis\n{text}".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


def read(data, *arguments, **options):
    return list(read_graphs(io.BytesIO(data) if isinstance(data, bytes) else data, *arguments, **options))


@pytest.mark.parametrize("text", FORMS, ids=lambda text: text[:30])
def test_each_form_however_it_was_saved(text):
    for way, save in SAVINGS.items():
        assert [(graph.graph6, graph.names) for graph in read(save(text))] == [("Cj", FORMS[text])], way


@pytest.mark.parametrize("title", ["Quarterly report", "Fulvene", "Petersen graph", "C6", "A =", "Trees"])
def test_titles_that_look_like_data(title):
    for body in ("source,target\na,b\nb,c", "1 2\n2 3", "0 1 0\n1 0 1\n0 1 0", "1: 2\n2: 1 3\n3: 2"):
        assert [graph.graph6 for graph in read(f"{title}\n\n{body}")] == ["Bg"], body


@pytest.mark.parametrize("heading", ["graph6", "Trees"])
def test_a_heading_above_graph6(heading):
    assert [graph.graph6 for graph in read(f"{heading}\nDQo\nBw")] == ["DQo", "Bw"]


def test_options_settle_sizes_and_mixed_names():
    assert read("5 3\n1 2\n2 3\n3 4", header=True)[0].names == (1, 2, 3, 4, 5)
    assert read("1 2\n2 3\n3 OH", "edges")[0].names == (1, 2, 3, "OH")


@pytest.mark.parametrize("order", [1, 2, 4, 6])
def test_many_graphs_from_nauty(order):
    texts = geng(order)
    data = "\n".join([*texts, ""]).encode()
    for command in (["copyg", "-qs"], ["copyg", "-qh"], ["copyg", "-qsh"], ["showg"], ["showg", "-e"], ["showg", "-a"]):
        assert [graph.graph6 for graph in read(nauty.output(command, data))] == texts, command


@pytest.mark.slow
@pytest.mark.parametrize("order", [62, 63, 64, 400])
def test_large_orders(order):
    graph = nx.gnp_random_graph(order, 0.4, seed=order)
    listed = nauty.output(["showg"], nx.to_graph6_bytes(graph))
    for data in (nx.to_graph6_bytes(graph), nx.to_sparse6_bytes(graph), listed):
        assert [found.graph6 for found in read(data)] == [to_graph6(graph)]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "empty"),
        ("# nothing\n", 1, "empty"),
        (">>graph6<<", 1, "empty"),
        ("DQo\nDQ\n", 2, "truncated"),
        ("D", 1, "truncated"),
        ("DQoo", 1, "too long"),
        ("DQo\nD!o", 2, "'!' at column 2"),
        ("DQp", 1, "bits past the last edge"),
        (":", 1, "truncated"),
        (":~~?z]gR?", 1, "above the limit of 400"),
        ("~~?z]gR?", 1, "above the limit of 400"),
        ("K401", 1, "above the limit of 400"),
        ("?", 1, "at least one vertex"),
        ("&DI?AO?", 1, "directed"),
        (nx.to_sparse6_bytes(nx.Graph([(0, 1), (1, 1)])).decode(), 1, "loop"),
        (nx.to_sparse6_bytes(nx.MultiGraph([(0, 1), (0, 1)])).decode(), 1, "repeated"),
        ("petersn", 1, "did you mean 'petersen'"),
        ("0 1 0\n1 0 1\n0 0 0", 3, "not symmetric"),
        ("0 1 0\n1 1 1\n0 1 0", 2, "loop"),
        ("0 2 0\n2 0 1\n0 1 0", 1, "weight"),
        ("0 1 0 0\n1 0 1\n0 1 0 1\n0 0 1 0", 2, "3 entries"),
        ("NaN,1,0\n1,0,1\n0,1,0", 1, "'NaN' is not a number"),
        ("[[0,1],[1,0]", 1, "truncated"),
        ("0 1\n2 2", 2, "loop"),
        ("0 1\n1 2 0.5", 2, "weight"),
        ("0 1\n1 2\n0 1", 3, "repeated"),
        ("0 1\n1 2\n1 0", 3, "directed"),
        ("0 1\n1 2\n3", 3, "two vertices"),
        ("NaN 1\n1 2\n2 3", 1, "missing value"),
        ("0,1\n#N/A,2\n2,3", 2, "missing value"),
        ("0 1 {'weight': 2}\n1 2 {}\n2 3 {}", 1, "weight"),
        ("a b {'colour': 'red', 'weight': 2}\nb c {}\nc d {}", 1, "weight"),
        ("Graph 1\n0 1\n1 2\n\nGraph 2\n0 2\n2 3", 1, "a vertex or a heading"),
        ("x y 2 kg\ny z\nz w", 1, "weight"),
        ("n 4\n1 2\n2 3\n3 4", 1, "a vertex or a heading"),
        ("1 2\n2 3\n3 4\n3 edges", 4, "a vertex or a heading"),
        ("5 3\n1 2\n2 3\n3 4", 1, "the numbers of vertices and edges"),
        ("Dxo\nD\nDQo", 2, "truncated"),
        ("Gxyz\nG?bBf?", 1, "truncated"),
        ("mygraph", 1, "no graph is named 'mygraph'"),
        ("0->1 1->2", 1, "directed"),
        ("[(0, 1, {'weight': 2})]", 1, "weight"),
        ("1: 2\n2: 3\n3: 2", 1, "directed"),
        ("\n".join(nx.generate_graphml(nx.DiGraph([(0, 1)]))), 5, "directed"),
        ("\n".join(nx.generate_graphml(nx.Graph([(0, 1, {"weight": 2})]))), 7, "weight"),
        ('<!DOCTYPE g [<!ENTITY a "b">]>\n<graphml/>', 1, "entity"),
        ("\n".join(f"{v} {v + 1}" for v in range(500)), 400, "above the limit of 400"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_wrong_input_gets_the_file_the_line_and_the_cause(cli, tmp_path, text, line, cause):
    (tmp_path / "wrong.txt").write_text(text)
    message = cli.error("lookup", "wrong.txt")
    assert message.startswith(f"error: wrong.txt, line {line}: ")
    assert cause in message


def test_truncated_gzip():
    with pytest.raises(InputError, match="gzip data is truncated"):
        read(gzip.compress(b"DQo\n" * 100)[:-6])


def test_ambiguous_input_names_both_readings_and_the_option(cli, tmp_path):
    sizes = "4 3\n1 2\n2 3\n2 4"
    assert "an edge or the numbers of vertices and edges; say which with --no-header" in cli.error("lookup", sizes)
    assert [cli.json("lookup", sizes, option)["edges"] for option in ("--header", "--no-header")] == [3, 4]
    assert "--input-format matrix or edges" in cli.error("lookup", "0 2\n2 0")
    assert cli.json("lookup", "0 2\n2 0", "--input-format", "edges")["vertex_names"] == [0, 2]
    (tmp_path / "P5").write_text("K3")
    assert "both a file and a graph" in cli.error("lookup", "P5")
    assert cli.json("lookup", "./P5")["vertices"] == 3
    assert cli.json("lookup", "P5", "--input-format", "name")["vertices"] == 5


def test_another_code_page(cli):
    data = "Ševčovič,ľ\nľ,c".encode("cp1250")
    assert "--encoding" in cli("lookup", "-", stdin=data).err
    assert cli.json("lookup", "-", "--encoding", "cp1250", stdin=data)["vertex_names"] == ["Ševčovič", "ľ", "c"]


def test_a_spreadsheet_error_in_a_matrix_is_no_comment():
    with pytest.raises(InputError, match="line 2: '#DIV/0!' is not a number"):
        read_matrix("x,y,z\n#DIV/0!,1.25,0\n1.25,0,3\n0,3,-2")
