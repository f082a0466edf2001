"""The one list of formats, from which detection, the option, the help and the manual come."""

from functools import cache
from importlib import import_module

from graphdb.formats.document import Format

# Where each is declared. Among claims of one strength the first wins, so a narrow shape stands before a wide one.
_DECLARED = {
    "smiles": "molecules.smiles.FORMAT",
    "graph6": "generators.graph_lines.GRAPH6",
    "sparse6": "generators.graph_lines.SPARSE6",
    "name": "generators.graph_lines.NAME",
    "json": "pasted.json_objects.FORMAT",
    "r": "pasted.r_matrix.FORMAT",
    "latex": "pasted.latex.FORMAT",
    "brackets": "pasted.brackets.FORMAT",
    "dashes": "lists.dashes.FORMAT",
    "plantri": "generators.plantri_ascii.FORMAT",
    "listg": "generators.listg.FORMAT",
    "graph6-table": "tables.graph6_column.FORMAT",
    "adjacency": "lists.adjacency.FORMAT",
    "tgf": "lists.tgf.FORMAT",
    "metis": "lists.metis.FORMAT",
    "adjlist": "lists.adjlist.FORMAT",
    "mtx": "lists.matrix_market.FORMAT",
    "matrix": "tables.matrix.FORMAT",
    "edges": "tables.edges.FORMAT",
    "graphml": "markup.xml_graphs.GRAPHML",
    "gexf": "markup.xml_graphs.GEXF",
    "gml": "markup.gml.FORMAT",
    "dot": "markup.dot.FORMAT",
    "pajek": "lists.pajek.FORMAT",
    "dimacs": "lists.dimacs.FORMAT",
    "inchi": "molecules.inchi.FORMAT",
    "mol": "molecules.molfile.FORMAT",
    "multicode": "generators.byte_codes.MULTICODE",
    "planar_code": "generators.byte_codes.PLANAR_CODE",
    "npy": "tables.npy.FORMAT",
    "xlsx": "tables.xlsx.FORMAT",
}

NAMES = tuple(sorted(_DECLARED))


@cache
def formats() -> tuple[Format, ...]:
    """Imported when first needed, which for graph6 and names is never."""
    places = (place.rsplit(".", 1) for place in _DECLARED.values())
    return tuple(getattr(import_module(f"graphdb.formats.{module}"), name) for module, name in places)
