"""Tables keep their cells, and what stands above them is believed."""

import csv
import io
import json

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graphdb import InputError, read_graphs
from graphdb.formats.document import Reading
from graphdb.formats.reader import read_given
from graphdb.formats.text import collected_notes
from tests.formats.writers import saved

REMARKS = st.lists(
    st.sampled_from(["a", "7", " ", "\n", "\n\n", ",", ";", "\t", '"', " # ", " % ", "#", "p,q", "DQo", "<html>"]),
    max_size=5,
).map(lambda parts: "x" + "".join(parts) + "y")


def written(rows, delimiter=","):
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    return text.getvalue()


def cells(source, **options):
    return [(row.graph6, dict(row.cells)) for row in read_given(source, Reading(**options))]


@settings(max_examples=100)
@given(st.lists(REMARKS, min_size=3, max_size=3), st.sampled_from(",;\t"), st.integers(0, 2))
def test_whatever_a_cell_holds_it_stays_one_cell(remarks, delimiter, at):
    def table(headings, rows):
        pairs = zip(["remark", *remarks], [headings, *rows])
        return written([[*row[:at], remark, *row[at:]] for remark, row in pairs], delimiter)

    [graph] = read_graphs(table(["source", "target"], ["ab", "bc", "cd"]))
    assert (graph.graph6, graph.names) == ("Ch", tuple("abcd"))
    found = cells(table(["graph6", "k"], [["DQo", 1], ["Bw", 2], ["Ch", 3]]))
    assert found == [(text, {"remark": remark, "k": k}) for text, remark, k in zip(["DQo", "Bw", "Ch"], remarks, "123")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('source,target,remark\na,b,"open\nb,c,ok\nc,d,ok', "line 2: a quoted cell is never closed"),
        ('source,target\n"a,b\n"c,d\nd,e', "line 2: a quoted cell"),
        ("source,target,remark,weight\na,b,50 % sure,2", "weight"),
        ("source target remark weight\na b red,green 2", "weight"),
        ("# Directed graph: a.txt\n# Nodes: 3 Edges: 2\n1\t2\n2\t3", "directed"),
        ("# Nodes: 3 Edges: 3\n1\t2\n2\t3", "2 edges, fewer than the 3"),
        ("# Nodes: 2 Edges: 2\n1\t2\n2\t3", "3 vertices, more than the 2"),
        ("% bip unweighted\n% 1 300 300\n1 1", "600 vertices is above the limit"),
        ("% ASYM Unweighted\n1 2", "directed"),
        ("% bip unweighted\n1 2,ok\n2 2,ok", "no pair of numbers"),
        ("Details,,Values\nsource,target,weight\na,b,2\nb,c,1", "line 3: .*weight"),
        ("% sym dynamic\n1 2 +1 5\n1 2 -1 6", "change over time"),
        ("5 5 5\n2 1\n3 2", "2 entries, fewer than the 5"),
        ("011\n101\n110\nNUMBER OF GRAPHS FOUND = 2", "1 matrix, fewer than the 2"),
        ("reactant,product\nCCO,CC=O\nCCCO,CCC=O", "'reactant' and 'product' hold SMILES; say which with --column"),
        ('[{"source": 1, "target": 2, "attributes": {"weight": 2}}]', "weight"),
        ('[{"source": 1, "target": 2}, {"source": 2, "target": 3, "value": 2}]', "weight"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        list(read_graphs(text))


def test_declared_sizes_keep_isolated_vertices():
    with collected_notes() as notes:
        assert next(read_graphs("% bip unweighted\n% 2 1 3\n1 1\n1 3")).names == ("L1", "R1", "R2", "R3")
        assert next(read_graphs("# Nodes: 3 Edges: 1\n0 2")).edges == [(0, 2)]
    assert [note.endswith("declares 1 vertex in no edge, numbered here") for note in notes] == [True, True]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("no,Structure\n1,CCO\n2,C=O", {}, {"no": "1", "Structure": "CCO"}),
        ("mol,name\nCCO,ethanol", {}, {"mol": "CCO", "name": "ethanol"}),
        ("m_1\tCCO\t\t2\nm_2\tC=O\tx\t3", {}, {1: "m_1", 2: "CCO", 3: "", 4: "2"}),
        ("name\tpKa\tsmiles\tk\n\t16\tCCO", {}, {"name": "", "pKa": "16", "smiles": "CCO", "k": ""}),
        ('"# id";"SMILES"\n"a";"CCO"', {}, {"id": "a", "SMILES": "CCO"}),
        ("# id; SMILES; notes\na; CCO; dry\nb; CCC; dry; see a", {}, {"id": "a", "SMILES": "CCO", "notes": "dry"}),
        ("no,smiles\n#1,CCO\n2,CCC", {}, {"no": "#1", "smiles": "CCO"}),
        ("CCO 1,2-odd name # remark", {}, {"smiles": "CCO", "title": "1,2-odd name"}),
        ('CCO,"ethanol, dry",5', {}, {"smiles": "CCO", "title": "ethanol, dry", 3: "5"}),
        ("smiles name\nCCO ethyl alcohol", {}, {"smiles": "CCO", "name": "ethyl alcohol"}),
        ("smiles,name,logS\nCCO,1,2-odd,5", {}, {"smiles": "CCO", "name": "", "logS": ""}),
        (
            "InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3 ethanol",
            {},
            {"inchi": "InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3", "title": "ethanol"},
        ),
        ("a,b\nCCCC,CCO", {"column": "B"}, {"a": "CCCC", "b": "CCO"}),
        ("CCCC,CCO", {"column": "2"}, {1: "CCCC", 2: "CCO"}),
        ("graph6,inverse\nDQo,Bg", {"column": "inverse"}, {"graph6": "DQo"}),
        ("code,k\nBg,1\nD?{,2", {}, {"k": "1"}),
        ("graph6,k,k,\nBg,1,2", {}, {"k": "1", 3: "2"}),
        (json.dumps([{"graph6": "DQo", "other": "Bg"}]), {"column": "other"}, {"graph6": "DQo"}),
    ],
)
def test_the_column_of_graphs_and_the_others(text, options, expected):
    assert cells(text, **options)[0] == ("Bg", expected)


@pytest.mark.parametrize("text", ["name,smiles\nethanol,CCO", "DQo", "0 1\n1 2", '{"graph6": "DQo"}'])
def test_a_column_that_holds_no_graphs(text):
    with pytest.raises(InputError, match=r"no (column|key) 'name' (that )?holds graph6"):
        cells(text, column="name")


def test_a_workbook_and_an_sd_file():
    from rdkit import Chem

    book = openpyxl.Workbook()
    for row in (["first", "second", "logS"], ["CCCC", "CCO", 0.5]):
        book.active.append(row)
    assert cells(io.BytesIO(saved(book.save)), column="second") == [
        ("Bg", {"first": "CCCC", "second": "CCO", "logS": "0.5"})
    ]
    with Chem.SDWriter(text := io.StringIO()) as writer:
        for title in ("ethanol", ""):
            molecule = Chem.MolFromSmiles("CCO")
            molecule.SetProp("_Name", title)
            molecule.SetProp("log S", "1.1\n1.2")
            writer.write(molecule)
    assert [row for _, row in cells(text.getvalue())] == [
        {"title": "ethanol", "log S": "1.1\n1.2"},
        {"log S": "1.1\n1.2"},
    ]
