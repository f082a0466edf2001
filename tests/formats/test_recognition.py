"""What no format claims is refused, limits are met at once, and notes tell what was passed over."""

import bz2
import gzip
import io
import itertools
import json
import lzma
import pickle
import random
import re
import subprocess
import sys
import zipfile
import zlib

import networkx as nx
import numpy as np
import openpyxl
import pytest

from graphdb import InputError, read_graphs
from graphdb.formats.reader import read_matrix
from graphdb.formats.registry import NAMES, formats
from graphdb.formats.text import collected_notes
from tests.formats.test_formats import INPUTS, read
from tests.formats.writers import saved
from tests.helpers import ROOT

COMPRESSIONS = (gzip.compress, lambda data: bz2.compress(data, 1), lambda data: lzma.compress(data, preset=0))


def first_graph(data):
    """One is enough to do harm, even if an error follows it."""
    try:
        return next(read_graphs(io.BytesIO(data)))
    except InputError as error:
        assert str(error).isprintable()
        return None


def prose(seed):
    """A run of the words of this project's licence, or any of them, wrapped at some width."""
    words = (ROOT / "LICENSE").read_text().split()
    count, start = seed.choice([2, 2, 3, 5, 12, 40]), seed.randrange(len(words) - 40)
    chosen = words[start : start + count] if seed.random() < 0.7 else seed.sample(words, count)
    width = seed.choice([2, 2, 3, 5, 12, 99])
    return "\n".join(" ".join(chosen[at : at + width]) for at in range(0, count, width)).encode()


@pytest.mark.slow
def test_random_bytes_prose_and_compressed_data_never_give_a_graph():
    seed = random.Random(0)
    for _ in range(250):
        noise, text = seed.randbytes(seed.choice([4, 9, 30, 300])), prose(seed)
        compress = seed.choice(COMPRESSIONS)
        whole = compress(b"DQo\n" * seed.randint(1, 9))
        for data in (noise, text, compress(noise), compress(text), zlib.compress(text), whole[seed.randint(1, 9) :]):
            assert first_graph(data) is None, data


@pytest.mark.parametrize(
    "text",
    [
        "Foo spindle",
        "p-xylene",
        "2-butene",
        "1,3-butadiene",
        "x^5-4x^3+3x",
        "x^2 - 1",
        "K3 K4",
        "hello, world",
        "Note:",
        "o-xylene\nm-xylene\np-xylene",
        "Foo graph\nBar graph",
        "Dear Alice\nBest wishes",
        "apples 3\npears 3\nplums 5",
        "vertices,count\n3,2\n4,6\n5,21",
        "id,label\n1,a\n2,b",
        "Dog food",
        "INCLUDING BUT NOT",
        "sum of\nabsolute values\nof eigenvalues",
        "CO emissions rose last year",
        "It was a long way\nback to the old\nhouse",
        "(see below)",
        "<html><body>0 1</body></html>",
    ],
)
def test_what_nothing_claims_is_refused_with_the_formats(text):
    with pytest.raises(InputError, match="not recognised") as error:
        read(text)
    assert ", ".join(NAMES) in str(error.value)


def test_two_words_are_an_edge_only_on_request():
    assert read("p-xylene", "edges")[0].names == ("p", "xylene")
    assert read("Moser spindle", "edges")[0].names == ("Moser", "spindle")
    assert [read(text)[0].graph6 for text in ("0 1", "a-b", "x,y", "C-O")] == ["A_"] * 4


def test_the_option_comes_before_the_ending_and_the_ending_before_the_shape(tmp_path):
    (path := tmp_path / "ethane.SMI.gz").write_bytes(gzip.compress(b"CC\n"))
    assert [read(*given)[0].graph6 for given in (["CC"], [path], [path, "graph6"], ["CC", "smiles"])] == [
        "CC",
        "A_",
        "CC",
        "A_",
    ]
    (path := tmp_path / "misnamed.gml").write_text("0 1\n1 2")
    assert read(path)[0].graph6 == "Bg"
    with pytest.raises(InputError, match="in the format dimacs, and not edges"):
        read("p tw 3 1\n1 2", "edges")


def test_the_table_names_each_format_as_its_module_does():
    assert sorted(each.name for each in formats()) == list(NAMES)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p edge 3 1\ne 1 2\ne 2 3", "more than the 1"),
        ("p edge 3 1\ne 1 4", "never declared"),
        ("p sp 2 1\na 1 2 1", "directed"),
        ("p cnf 2 1\n1 2 0", "no graph"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1", "truncated"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 1\n2 1", "not symmetric"),
        ("%%MatrixMarket matrix coordinate integer symmetric\n2 2 1\n2 1 1.5", "weight"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n2 1\n1 2", "repeated"),
        ("*Vertices 2\n*Arcs\n1 2", "directed"),
        ("*Vertices 2\n*Edges\n1 2 3", "weight"),
        ("*Vertices 2\n*Edges\n1 3", "declared"),
        ("*Vertices 2\n*Edges\n1 2\n*Edges\n2 1", "repeated"),
        ("graph [ directed 1 node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]", "directed"),
        ("graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 value 2 ] ]", "weight"),
        ("digraph { a -> b }", "directed"),
        ("graph { edge [weight=2]; a -- b }", "weight"),
        ("graph { a -- b; b -- a }", "repeated"),
        ("graph { a -- b }\ngraph { a --", "truncated"),
        ("graph { a -- ; }", "invalid DOT"),
        ("graph " + "{" * 40 + "a" + "}" * 40, "nested"),
        ('<gexf><graph><nodes count="2"><node id="a"/></nodes></graph></gexf>', "truncated"),
        (
            '<gexf><graph><nodes><node id="a"/></nodes><edges><edge source="a" target="b"/></edges></graph></gexf>',
            "never",
        ),
        (
            "\n".join(["# GMT Sat Dec 19 18:46:08 2026", *nx.generate_adjlist(nx.DiGraph([(0, 1), (1, 2), (2, 0)]))]),
            "directed",
        ),
        ("1: 2\n2: 1\nNumber of Vertices: 3", "truncated"),
        ("Graph 1, order 3.\n0 : 1;\n1 : 0;", "truncated"),
        ("5 4\n0 1  1 2  2 3", "truncated"),
        ("4 bc,ac,ab", "truncated"),
        (";w", "the graph that it changes is missing"),
        ("DQo DCw", "several graphs"),
        ('[{"graph6": "DQo"},\n{"graph6": "DCw"},', "truncated"),
        ("source,target,type\na,b,Directed", "directed"),
        ("source,target,colour,weight\na,b,red,2", "weight"),
        (",0,1,2\n0,5,6,2\n1,6,7,3", "weight"),
        ("id,source,target\n0,1,2\n1,2,3\nTotal,3,5", "no edge"),
        ("3 BC,AC,AB\n3 bc,ac,ab", "not recognised"),
        ("31 bc,a,a" + "," * 28, "write planar_code"),
        ("DiGraph({0: [1]})", "directed"),
        ("{0: [1], 1: []}", "directed"),
        ("Graph[{1 -> 2}]", "directed"),
        ("Graph[{1 <-> 2}, EdgeWeight -> {3}]", "weight"),
        ("Graph(matrix([[0, 1], [1, 0]]), format='incidence_matrix')", "not understood"),
        ("Graph([(0, 1)]).complement()", "no code is run|outside"),
        ("2 * [[0, 1], [1, 0]]", "not recognised"),
        ("[[0, 1], [1, 0]] * 2", "outside"),
        ("[((0, 0), (0, 1)), ((0, 1), (1, 1))]", "unevenly nested"),
        ("matrix(c(0, 1, 1), 2, 2)", "truncated"),
        (r"2\begin{pmatrix}0&1\\1&0\end{pmatrix}", "beside the matrix"),
        ("InChI=1S/C6H12/c1-2-4-6-5-3", "truncated or invalid"),
        ("FCO", "truncated"),
    ],
    ids=lambda value: value[:24],
)
def test_a_fault_is_refused_for_its_true_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("source,target,colour,year\na,b,red,1990", "columns 'colour', 'year' are ignored"),
        (",source,target\n0,a,b", "column 1 is ignored"),
        ("a b {'colour': 'red'}\nb c {}", "attribute 'colour' is ignored"),
        ("DQo 12 x\nDCw 2 y", "columns 2, 3 are ignored"),
        ('{"id": 1, "graph6": "DQo"}', "key 'id' is ignored"),
        ("Ann,Bob\nBob,ann", "'Ann' and 'ann' differ only in case or punctuation"),
        ("C1 C2\nC2 C1.", "'C1' and 'C1.' differ only in case or punctuation"),
        ("Cy,Bob\nBob,Ｃｙ", "differ only in case or punctuation"),
        ("CCO", "skeleton without hydrogens"),
    ],
)
def test_notes(text, expected):
    with collected_notes() as notes:
        read(text)
    assert [expected in note for note in notes] == [True]


@pytest.mark.parametrize("format", ["csv", "json", "jsonl", "table"])
@pytest.mark.parametrize("columns", [[], ["--columns", "graph6"], ["--columns", "energy,graph6,girth"]])
def test_graphdbs_own_tables_are_read_back(cli, format, columns):
    expected = cli("query", "-n", "1..5", "--format", "graph6", "--limit", 40).out.split()
    output = cli("query", "-n", "1..5", "--format", format, "--limit", 40, *columns).out
    assert [graph.graph6 for graph in read(output)] == expected


def test_a_stray_byte_leaves_the_other_names_on_its_line_alone():
    assert read(b"Zo\xeb,L\xc3\xa9a\nL\xc3\xa9a,Bob")[0].names == ("Zoë", "Léa", "Bob")


def test_further_columns_under_unknown_headings_need_the_option():
    text = "person,friend,since\n1,2,spring\n2,3,autumn"
    with pytest.raises(InputError, match="--header takes the first two"):
        read(text)
    assert read(text, header=True)[0].graph6 == "Bg"


def test_molecules_as_arguments(cli):
    for text, order in (
        ("C/C=C/C", 4),
        ("CCO.O", 4),
        ("N#N", 2),
        ("[2H]C([2H])=O", 2),
        ("InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3", 3),
    ):
        assert cli.json("lookup", text)["vertices"] == order
    assert "no such file" in cli.error("lookup", "data/my-graph.txt")
    assert [graph.vertices for graph in read("CC\nCCC\nCCCC")] == [2, 3, 4]
    assert [graph.vertices for graph in read("name,SMILES\nethane,CC\nmethane,C")] == [2, 1]
    assert [graph.vertices for graph in read((INPUTS / "rd_mol.mol").read_text().join(["", "$$$$\n", "$$$$\n"]))] == [
        6,
        6,
    ]


def test_without_rdkit_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "rdkit", None)
    for name in ("rd_smiles.smi", "inchi.txt", "rd_mol.mol"):
        with pytest.raises(InputError, match=re.escape('pip install ".[chem]"')):
            read((INPUTS / name).read_text())


def test_a_workbook_gives_its_first_sheet_of_data():
    book = openpyxl.Workbook()
    book.active.append(["These are my notes on the next sheet."])
    for row in (["Bonds"], [], ["from", "to"], ["a", "b"], ["b", "c"]):
        (book["bonds"] if "bonds" in book else book.create_sheet("bonds")).append(row)
    with collected_notes() as notes:
        assert read(saved(book.save))[0].names == ("a", "b", "c")
    assert "sheet 'Sheet' is ignored" in notes


def test_the_matrix_command_reads_the_new_formats_too():
    latex = r"\begin{bmatrix} 2 & -\frac{1}{2} \\ -\frac12 & 0 \end{bmatrix}"
    market = "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 2\n2 1 -0.5"
    for source in (
        latex,
        market,
        io.BytesIO(saved(np.save, [[2, -0.5], [-0.5, 0]])),
        "matrix(QQ, 2, [2, -1/2, -1/2, 0])",
    ):
        assert read_matrix(source).entries == [[2, -0.5], [-0.5, 0]]


def test_nothing_that_the_input_names_is_opened_or_run(tmp_path):
    class Touch:
        def __reduce__(self):
            return open, (str(tmp_path / "touched"), "w")

    (secret := tmp_path / "secret.g6").write_text("DQo")
    entity = f'<!DOCTYPE g [<!ENTITY a SYSTEM "{secret.as_uri()}">]>\n<gexf><graph>&a;</graph></gexf>'
    call = f"open({str(tmp_path / 'touched')!r}, 'w')"
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        zipped.writestr("graph.g6", "DQo")
    texts = [
        str(secret),
        entity,
        f"Graph({call})",
        f"{{0: [{call}]}}",
        f"0 1 {{'a': {call}}}",
        f"Graph({str(secret)!r})",
    ]
    for data in (
        *map(str.encode, texts),
        saved(np.save, np.array([Touch()])),
        pickle.dumps(Touch()),
        archive.getvalue(),
    ):
        assert first_graph(data) is None, data
    assert not (tmp_path / "touched").exists()


class Endless(io.RawIOBase):
    def __init__(self, start, lines):
        self.parts, self.given = itertools.chain([start] * bool(start), lines), 0

    def read(self, size):
        data = "".join(itertools.islice(self.parts, 4096)).encode()
        self.given += len(data)
        return data


@pytest.mark.parametrize(
    ("start", "line", "cause", "most"),
    [
        ("", "0 1\n", "repeated", 10**5),
        ("", "{0} {1}\n", "limit of 400", 10**5),
        ("source,target\n", "v{0},v{1}\n", "limit of 400", 10**5),
        ("", "{0}-{1}\n", "limit of 400", 10**5),
        ("", "{0}: {1}\n", "limit of 400", 10**5),
        ("p edge 3 2\n", "e 1 2\n", "too long", 10**5),
        ("", "1\n", "not recognised", 10**5),
        ("", "\n", "limit of 600,000 lines", 10**6),
        ("", "[0,1],\n", "limit of 600,000 lines", 5 * 10**6),
        ("<graphml>\n", "<a/>\n", "limit of 600,000 lines", 5 * 10**6),
        ("", "0" * 50, "limit of 32,000,000 characters", 33 * 10**6),
    ],
)
def test_endless_input_is_refused_after_little_of_it(start, line, cause, most):
    lines = (line.format(at, at + 1) for at in itertools.count()) if "{" in line else itertools.repeat(line)
    with pytest.raises(InputError, match=cause):
        list(read_graphs(stream := Endless(start, lines)))
    assert stream.given < most


@pytest.mark.parametrize(
    ("start", "line"),
    [("", "DQo\n"), ("id,graph6\n", "1,DQo\n"), ("[", json.dumps({"graph6": "DQo"}) + ",\n"), ("", "2\n01\n10\n")],
)
def test_files_of_many_graphs_are_streamed(start, line):
    stream = Endless(start, itertools.repeat(line))
    assert len(list(itertools.islice(read_graphs(stream), 100))) == 100
    assert stream.given < 10**5


@pytest.mark.slow
def test_graph6_loads_no_other_format_and_no_library():
    script = "import sys, graphdb; list(graphdb.read_graphs('DQo')); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "graphdb.formats.generators.graph_lines" in loaded
    assert not {"graphdb.formats.detection", "numpy", "networkx", "pydot", "rdkit", "openpyxl", "scipy"} & set(loaded)


def test_a_graph_above_a_damaged_line_is_not_called_a_title(caplog):
    with pytest.raises(InputError, match="line 2"):
        list(read_graphs("Bw\nxx!\nBg"))
    assert caplog.messages == []
