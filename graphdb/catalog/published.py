"""Counts of connected graphs from elsewhere, by order from 1. They check answers and never supply them."""

from typing import NamedTuple


class Published(NamedTuple):
    label: str
    condition: str
    counts: tuple[int | None, ...]


CONNECTED = (1, 1, 2, 6, 21, 112, 853, 11117, 261080, 11716571, 1006700565, 164059830476)
BIPARTITE = (1, 1, 1, 3, 5, 17, 44, 182, 730, 4032, 25598, 212780, 2241730, 31193324, 575252112)
TREES = (1, 1, 1, 2, 3, 6, 11, 23, 47, 106, 235, 551, 1301, 3159, 7741, 19320, 48629, 123867, 317955, 823065)
SUBCUBIC = (1, 1, 2, 6, 10, 29, 64, 194, 531, 1733, 5524, 19430)

_UNIMODULAR = "determinant IN (-1, 1)"

# fmt: off
COUNTS = (
    # Pavlíková and Ševčovič, Table 1, which starts at two vertices.
    Published("connected", "1", CONNECTED),
    Published("invertible", "determinant <> 0", (None, 1, 1, 3, 8, 52, 342, 5724, 141063, 7860195)),
    Published("integrally invertible", _UNIMODULAR, (None, 1, 0, 2, 0, 29, 0, 2381, 0, 1940904)),
    Published("integrally invertible and positive", f"{_UNIMODULAR} AND signability = 'positive'",
              (None, 0, 0, 1, 0, 20, 0, 1601, 0, 1073991)),
    Published("integrally invertible and negative", f"{_UNIMODULAR} AND signability = 'negative'",
              (None, 0, 0, 0, 0, 4, 0, 235, 0, 105363)),
    Published("integrally invertible and both", f"{_UNIMODULAR} AND signability = 'both'",
              (None, 1, 0, 1, 0, 4, 0, 25, 0, 349)),
    Published("positive", "signability = 'positive'", (None, 0, 0, 1, 3, 27, 111, 2001, 15310, 1247128)),
    Published("negative", "signability = 'negative'", (None, 0, 0, 0, 1, 7, 60, 638, 11643, 376137)),
    Published("both", "signability = 'both'", (None, 1, 1, 3, 4, 13, 25, 93, 270, 1243)),
    # Computed independently of this code, in exact arithmetic.
    Published("bipartite and none", "is_bipartite AND signability = 'none'", (None, 0, 0, 0, 1, 4, 19, 89, 460, 2789)),
    Published("cospectral", "cospectral_mates > 0", (None, 0, 0, 0, 0, 2, 63, 1353, 46930, 2462141)),
    Published("self-inverse", "is_self_inverse", (None, 1, None, 1, None, 4, None, 32)),
    # Classical enumerations.
    Published("bipartite", "is_bipartite", BIPARTITE),
    Published("trees", "girth IS NULL", TREES),
    Published("degree at most 3", "max_degree <= 3", SUBCUBIC),
    Published("integral", "is_integral", (1, 1, 1, 2, 3, 6, 7, 22, 24, 83)),
    Published("regular", "min_degree = max_degree", (1, 1, 1, 2, 2, 5, 4, 17, 22, 167)),
    Published("triangle-free", "triangles = 0", (1, 1, 1, 3, 6, 19, 59, 267, 1380, 9832)),
    Published("planar", "is_planar", (1, 1, 2, 6, 20, 99, 646, 5974, 71885, 1052805)),
    Published("Eulerian", "is_eulerian", (1, 0, 1, 1, 4, 8, 37, 184, 1782, 31026)),
    Published("Hamiltonian", "is_hamiltonian", (1, 0, 1, 3, 8, 48, 383, 6196, 177083, 9305118)),
    Published("2-connected", "vertex_connectivity >= 2", (0, None, 1, 3, 10, 56, 468, 7123, 194066, 9743542)),
    Published("3-connected", "vertex_connectivity >= 3", (0, 0, 0, 1, 3, 17, 136, 2388, 80890, 5114079)),
    Published("one automorphism", "automorphisms = 1", (1, 0, 0, 0, 0, 8, 144, 3552, 131452, 7840396)),
    Published("chromatic number 3", "chromatic_number = 3", (0, 0, 1, 2, 12, 64, 475, 5036, 80947, 2010328)),
)
# fmt: on


def at_order(counts: tuple[int | None, ...], vertices: int) -> int | None:
    return counts[vertices - 1] if 1 <= vertices <= len(counts) else None
