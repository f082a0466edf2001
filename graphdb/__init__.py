"""Exact spectra, pseudo-inverses and signatures of graphs, and a catalog of all the small ones.

The names in `__all__` are the public API. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "3.0.0"

# Names load on first use, so that a command pays only for what it needs.
_HOMES = {
    "api": "analyse best_bridge bridge pendant_paths pendant_vertices",
    "catalog.statements": "Result",
    "store": "Catalog open_catalog",
    "errors": "CatalogError GraphdbError IncompatibleBlocksError InputError NotInCatalogError",
    "formats.reader": "read_graphs",
    "maths.analysis": "Analysis",
    "maths.blocks": "BlockMatrix GapInequalities",
    "maths.bridges": "BestBridge",
    "maths.exact": "pseudo_inverse",
    "maths.graph": "Graph",
    "maths.matrices": "MatrixAnalysis analyse_matrix off_diagonal_signatures",
    "maths.sdp": "gap_constraints solve_gap",
    "maths.signs": "Signing",
    "maths.spectrum": "Spectrum",
    "questions.check": "OrderCheck Verdict Witness",
    "questions.hull": "Corner Hull",
    "questions.inequalities": "Facet",
    "questions.refuting.refutation": "Refutation",
    "questions.stats": "Extreme OrderStats",
}

if TYPE_CHECKING:
    from graphdb.api import analyse, best_bridge, bridge, pendant_paths, pendant_vertices
    from graphdb.catalog.statements import Result
    from graphdb.errors import CatalogError, GraphdbError, IncompatibleBlocksError, InputError, NotInCatalogError
    from graphdb.formats.reader import read_graphs
    from graphdb.maths.analysis import Analysis
    from graphdb.maths.blocks import BlockMatrix, GapInequalities
    from graphdb.maths.bridges import BestBridge
    from graphdb.maths.exact import pseudo_inverse
    from graphdb.maths.graph import Graph
    from graphdb.maths.matrices import MatrixAnalysis, analyse_matrix, off_diagonal_signatures
    from graphdb.maths.sdp import gap_constraints, solve_gap
    from graphdb.maths.signs import Signing
    from graphdb.maths.spectrum import Spectrum
    from graphdb.questions.check import OrderCheck, Verdict, Witness
    from graphdb.questions.hull import Corner, Hull
    from graphdb.questions.inequalities import Facet
    from graphdb.questions.refuting.refutation import Refutation
    from graphdb.questions.stats import Extreme, OrderStats
    from graphdb.store import Catalog, open_catalog
else:

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"graphdb.{module}"), name)
        raise AttributeError(f"module 'graphdb' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__


__all__ = [
    "Analysis",
    "BestBridge",
    "BlockMatrix",
    "Catalog",
    "CatalogError",
    "Corner",
    "Extreme",
    "Facet",
    "GapInequalities",
    "Graph",
    "GraphdbError",
    "Hull",
    "IncompatibleBlocksError",
    "InputError",
    "MatrixAnalysis",
    "NotInCatalogError",
    "OrderCheck",
    "OrderStats",
    "Refutation",
    "Result",
    "Signing",
    "Spectrum",
    "Verdict",
    "Witness",
    "analyse",
    "analyse_matrix",
    "best_bridge",
    "bridge",
    "gap_constraints",
    "off_diagonal_signatures",
    "open_catalog",
    "pendant_paths",
    "pendant_vertices",
    "pseudo_inverse",
    "read_graphs",
    "solve_gap",
]
