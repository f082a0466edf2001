"""How to cite a result."""

from datetime import date
from typing import Any

from graphdb import __version__
from graphdb.web.parts.links import prefixed, routed_path
from graphdb.web.tables.database import CatalogDatabase
from graphdb.wording import counted

_PAPER = (
    "S. Pavlíková and D. Ševčovič, On the Moore-Penrose pseudo-inversion of block symmetric matrices and its"
    " application in the graph theory, arXiv:2207.11563"
)
_NAUTY = "B. D. McKay and A. Piperno, Practical graph isomorphism, II, J. Symbolic Comput. 60 (2014), 94–112"


def citation(db: CatalogDatabase, request: Any, path: str | None = None) -> str:
    """Of the page at `path`, which is by default the one that was asked for."""
    edition = db.edition()
    query = "&".join(pair for pair in request.query_string.split("&") if pair and not pair.startswith("_nosuggest="))
    asked = prefixed(db.ds, routed_path(db.ds, request.scope)) + f"?{query}" * bool(query)
    address = db.ds.absolute_url(request, path or asked)
    if edition.complete_up_to:
        source = f"the catalog of all connected graphs on up to {counted(edition.complete_up_to, 'vertex')}"
        credits = f" The graphs are Brendan McKay's, generated with nauty: {_NAUTY}."
    else:
        source, credits = f"the collection “{db.name}” of {counted(edition.graphs, 'graph')}", ""
    return f"graphdb {__version__}, {source}. {address}, accessed {date.today()}.{credits} Signability: {_PAPER}."
