"""Graphs as the real libraries and nauty write them."""

import bz2
import gzip
import io
import json
import lzma
import tempfile
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import sympy
from rdkit import Chem

from graphdb.sources import nauty


def saved(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def by_networkx(name, **options):
    return lambda graph: saved(lambda file: getattr(nx, f"write_{name}")(graph, file, **options))


def by_igraph(name):
    def write(graph):
        with tempfile.TemporaryDirectory() as folder:
            getattr(in_igraph(graph), f"write_{name}")(str(path := Path(folder, "graph")))
            return path.read_bytes()

    return write


def by_nauty(*command):
    return lambda graph: nauty.output(command, nx.to_graph6_bytes(graph))


def in_igraph(graph):
    return igraph.Graph(len(graph), list(graph.edges))


def array(graph, kind=int):
    return nx.to_numpy_array(graph, dtype=kind)


def named(graph):
    return nx.relabel_nodes(graph, lambda v: f"v{v}")


def weighted(graph):
    return nx.from_numpy_array(array(graph, float))


def frame(graph):
    return nx.to_pandas_adjacency(graph, dtype=int)


def shuffled(table):
    return table.sample(frac=1, axis=1, random_state=len(table))


def multicode(graph):
    return bytes([len(graph), *(w for v in list(graph)[:-1] for w in [*(w + 1 for w in graph[v] if w > v), 0])])


def molecule(graph):
    """Carbon, or sulphur where a vertex has too many neighbours for it."""
    built = Chem.RWMol()
    for vertex in graph:
        built.AddAtom(Chem.Atom("C" if graph.degree[vertex] < 5 else "S"))
    for edge in graph.edges:
        built.AddBond(*edge, Chem.BondType.SINGLE)
    Chem.SanitizeMol(built)
    return built


LISTG = [
    "",
    "-q",
    "-t",
    "-tq",
    "-a",
    "-aq",
    "-A",
    "-Aq",
    "-at",
    "-Atq",
    "-e",
    "-eo1",
    "-o1",
    "-d",
    "-l20",
    "-b",
    "-m",
    "-W",
]

# These keep isolated vertices.
ANY_GRAPH = {
    "graph6": nx.to_graph6_bytes,
    "sparse6": nx.to_sparse6_bytes,
    "gzip": lambda graph: gzip.compress(nx.to_graph6_bytes(graph)),
    "bzip2": lambda graph: bz2.compress(by_networkx("gml")(graph)),
    "xz": lambda graph: lzma.compress(saved(np.save, array(graph))),
    **{f"listg {option}": by_nauty("listg", *option.split()) for option in LISTG},
    **{name: by_networkx(name) for name in ("gml", "gexf", "graphml", "pajek", "adjlist", "multiline_adjlist")},
    **{f"named {name}": lambda graph, name=name: by_networkx(name)(named(graph)) for name in ("gml", "pajek", "gexf")},
    **{
        f"weights of 1 in {name}": lambda graph, name=name: by_networkx(name)(weighted(graph))
        for name in ("gml", "gexf")
    },
    **{f"igraph {name}": by_igraph(name) for name in ("gml", "graphml", "pajek", "dot")},
    "gexf 1.3": by_networkx("gexf", version="1.3"),
    "pydot": lambda graph: nx.nx_pydot.to_pydot(named(graph)).to_string(),
    "node-link": lambda graph: json.dumps(nx.node_link_data(graph, edges="links"), indent=1),
    "adjacency_data": lambda graph: json.dumps(nx.adjacency_data(graph)),
    "cytoscape": lambda graph: json.dumps(nx.cytoscape_data(named(graph))),
    "dict of dicts": lambda graph: str(nx.to_dict_of_dicts(weighted(graph))),
    "dict of lists": lambda graph: str(nx.to_dict_of_lists(named(graph))),
    "Sage's dictionary": lambda graph: f"G = Graph({ {v: [w for w in graph[v] if w > v] for v in graph} })",
    "Sage's graph6": lambda graph: f"Graph({nx.to_graph6_bytes(graph, header=False).decode().strip()!r})",
    "Sage's matrix": lambda graph: "\n".join(map(str, array(graph))),
    "npy": lambda graph: saved(np.save, np.asfortranarray(array(graph, bool))),
    "savetxt": lambda graph: saved(np.savetxt, array(graph)),
    "NumPy's repr": lambda graph: repr(array(graph, np.float32)),
    "SymPy's repr": lambda graph: repr(sympy.Matrix(array(graph))),
    "SymPy's LaTeX": lambda graph: sympy.latex(sympy.Matrix(array(graph))),
    "mtx": lambda graph: saved(scipy.io.mmwrite, nx.to_scipy_sparse_array(graph)),
    "general mtx": lambda graph: saved(scipy.io.mmwrite, nx.to_scipy_sparse_array(graph), symmetry="general"),
    "dense mtx": lambda graph: saved(scipy.io.mmwrite, array(graph, float)),
    "labelled CSV": lambda graph: frame(graph).to_csv(),
    "shuffled CSV": lambda graph: shuffled(frame(graph)).to_csv(),
    "shuffled TSV": lambda graph: shuffled(frame(named(graph))).to_csv(sep="\t"),
    "shuffled with a corner": lambda graph: shuffled(frame(graph)).to_csv(index_label="id"),
    "printed frame": lambda graph: frame(named(graph)).to_string(),
    "xlsx": lambda graph: saved(shuffled(frame(graph)).to_excel, startrow=2, startcol=1),
    "frame as JSON": lambda graph: frame(named(graph)).to_json(),
}

# These hold only the edges.
EDGES_ONLY = {
    "edgelist": by_networkx("edgelist"),
    "bare edgelist": by_networkx("edgelist", data=False),
    "weighted edgelist": lambda graph: by_networkx("weighted_edgelist")(weighted(graph)),
    "edgelist with attributes": lambda graph: by_networkx("edgelist", delimiter=",")(weighted(named(graph))),
    "generate_adjlist": lambda graph: "\n".join(nx.generate_adjlist(graph)),
    "EdgeView": lambda graph: repr(graph.edges),
    "EdgeDataView": lambda graph: repr(weighted(graph).edges(data=True)),
    "NumPy's integers": lambda graph: repr([tuple(edge) for edge in np.array(graph.edges)]),
    "npy of edges": lambda graph: saved(np.save, np.array(graph.edges)),
    "listg -y": by_nauty("listg", "-y"),
    "listg -eq": by_nauty("listg", "-eq"),
    "multicode": multicode,
    "igraph edgelist": by_igraph("edgelist"),
    "igraph frame": lambda graph: in_igraph(graph).get_edge_dataframe().to_csv(),
    "edge frame": lambda graph: nx.to_pandas_edgelist(weighted(graph)).to_csv(),
    "printed edge frame": lambda graph: nx.to_pandas_edgelist(graph).to_string(),
    "bare edge frame": lambda graph: pd.DataFrame(list(graph.edges)).to_csv(),
    "further columns": lambda graph: (
        nx.to_pandas_edgelist(graph).assign(note="", kind="a b").iloc[:, ::-1].to_csv(sep="\t")
    ),
    "edge records": lambda graph: nx.to_pandas_edgelist(named(graph)).to_json(orient="records"),
    "edge workbook": lambda graph: saved(nx.to_pandas_edgelist(named(graph)).to_excel),
}

PLANAR = {"planar_code": by_nauty("planarg", "-pq")}

MOLECULES = {
    "SMILES": lambda graph: Chem.MolToSmiles(molecule(graph)) + " compound",
    "SMILES with hydrogens": lambda graph: Chem.MolToSmiles(Chem.AddHs(molecule(graph))),
    "InChI": lambda graph: Chem.MolToInchi(molecule(graph)),
    "MOL": lambda graph: Chem.MolToMolBlock(Chem.AddHs(molecule(graph))),
    "V3000": lambda graph: Chem.MolToV3KMolBlock(molecule(graph)),
    "SDF": lambda graph: Chem.SDWriter.GetText(molecule(graph)),
}
