"""The text that `lookup`, `construct` and `matrix` print for one graph or matrix."""

import json
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Annotated, Any, Literal

from graphdb import export, summary, wording
from graphdb.catalog.columns import GIVEN_ROWS
from graphdb.catalog.contents import LARGEST_STORED_ORDER
from graphdb.cli.output import cell, say, table_lines
from graphdb.cli.parameters import Option
from graphdb.formats.named.naming import names_of
from graphdb.formats.text import printable
from graphdb.maths.analysis import Analysis
from graphdb.maths.graph import Name
from graphdb.maths.matrices import MatrixAnalysis
from graphdb.maths.signs import SIGNS, Signing
from graphdb.maths.spectrum import Spectrum
from graphdb.store import Catalog, coverage_note

_LABEL_WIDTH, _WIDTH = 14, 100
_MOST_UNIONS = _MOST_ROWS = 20
# Writing JSON is the largest cost of a stream, so it has one encoder and no search for cycles.
_JSON = json.JSONEncoder(check_circular=False, default=str)
_SAID_ABOVE = ("determinant", "nullity", "lambda_plus", "lambda_minus", "homo_lumo_gap", "homo_lumo_index")

Format = Annotated[
    Literal["text", "json", export.Language],
    Option("--format", "-f", help="A report; or the matrices, signatures and polynomial for another system."),
]


def field(label: str, value: object) -> None:
    lines = textwrap.wrap(printable(str(value)), _WIDTH - _LABEL_WIDTH, break_long_words=False, break_on_hyphens=False)
    print(label.ljust(_LABEL_WIDTH) + ("\n" + " " * _LABEL_WIDTH).join(lines))


def print_matrix(title: str, rows: Sequence[Sequence[Fraction]], names: Sequence[Name]) -> None:
    print(f"\n{title}")
    body = [[str(name), *map(str, row)] for name, row in zip(names, rows)]
    for line in table_lines(["", *map(str, names)], body, right=True, measured=len(body)):
        print("  " + line)


def spectrum_fields(spectrum: Spectrum) -> None:
    field("spectrum", ", ".join(map(cell, spectrum.eigenvalues)))
    field("λ₊, λ₋", ", ".join(cell(value) or "none" for value in (spectrum.lambda_plus, spectrum.lambda_minus)))
    if spectrum.homo_lumo_gap is not None:
        field(
            "HOMO-LUMO", f"gap {cell(spectrum.homo_lumo_gap)}, index {cell(spectrum.homo_lumo_index)}, from λ₊ and λ₋"
        )


def signature_text(signature: Iterable[int]) -> str:
    return "signature " + " ".join(f"{entry:+d}" for entry in signature)


def proof_fields(
    proofs: Sequence[Signing], pinv: Sequence[Sequence[Fraction]], names: Sequence[Name], symbol: str
) -> None:
    for (word, sign), proof in zip(SIGNS.items(), proofs):
        if proof.signature:
            field(word, signature_text(proof.signature))
        elif proof.obstruction:
            field(word, "obstruction: " + wording.obstruction(proof.obstruction, sign, pinv, names, symbol))


def print_script(
    language: Any, matrix: export.Rows, result: Analysis | MatrixAnalysis, charpoly: Sequence[export.Number]
) -> None:
    pieces = export.pieces(
        language, matrix, result.pinv, result.positive.signature, result.negative.signature, charpoly
    )
    print(export.script(language, pieces), end="")


def print_analysis(analysis: Analysis, format: str, **extra: object) -> None:
    if format == "graph6":
        print(analysis.graph.graph6)
    elif format == "json":
        sys.stdout.write(_JSON.encode(analysis.as_dict() | {"names": names_of(analysis.graph)} | extra) + "\n")
    elif format == "text":
        _print_text(analysis)
    else:
        print_script(format, analysis.graph.adjacency, analysis, analysis.charpoly)


def is_beyond(analysis: Analysis, catalog: Catalog) -> bool:
    """Would the full catalog hold this graph, where the open one does not?"""
    return (
        0 < catalog.complete_up_to < analysis["vertices"] <= LARGEST_STORED_ORDER and analysis["diameter"] is not None
    )


def note_coverage(catalog: Catalog) -> None:
    if note := coverage_note(catalog):
        say(f"note: {note}")


def _print_text(analysis: Analysis) -> None:
    graph, pinv = analysis.graph, analysis.pinv
    if analysis.id is None:
        field("id", "none: the graph is not in this catalog")
    else:
        field(
            "id",
            f"{analysis.id}"
            + (f", stored as {analysis.catalog_graph6}" if analysis.catalog_graph6 != graph.graph6 else ""),
        )
    field("graph6", graph.graph6)
    if known_as := names_of(graph):
        field("names", "; ".join(known_as))
    _print_given(analysis.given_rows)
    field(
        "graph",
        f"{wording.counted(graph.vertices, 'vertex')}, {wording.counted(analysis['edges'], 'edge')}"
        + (", bipartite" if analysis["is_bipartite"] else ""),
    )
    field("signability", f"{analysis.signability} ({wording.VERDICTS[analysis.signability]})")
    proof_fields((analysis.positive, analysis.negative), pinv, graph.names, "A")
    field("determinant", f"{analysis.determinant}, nullity {analysis['nullity']}")
    field("polynomial", wording.polynomial(analysis.charpoly))
    spectrum_fields(analysis.spectrum)
    if (gap := summary.huckel_gap(analysis)) is not None:
        medians = f"{cell(analysis['huckel_homo'])} and {cell(analysis['huckel_lumo'])}"
        field("Hückel", f"gap {cell(gap)}, between the median eigenvalues {medians}")
    print_matrix("pseudo-inverse A†", pinv, graph.names)
    print()
    field("edges", " ".join(f"{graph.names[i]}-{graph.names[j]}" for i, j in graph.edges) or "none")
    if (edges := analysis.inverse_edges) is not None:
        field("inverse edges", " ".join(f"{i}-{j}:{weight}" for i, j, weight in edges) or "none")
    if analysis["is_self_inverse"] or analysis["inverse_id"]:
        field("inverse", "self-inverse" if analysis["is_self_inverse"] else f"id {analysis['inverse_id']}")
    _print_mates(analysis)
    print()
    field("degree list", summary.listed(analysis.degree_sequence))
    for title, entries in summary.groups(analysis).items():
        shown = (entry for entry in entries if entry.text and entry.name not in _SAID_ABOVE)
        field(title, "  ".join(f"{entry.name}={entry.text}" for entry in shown))
    if analysis.omitted:
        field("left out", f"{', '.join(analysis.omitted)}: too long to compute for a graph of this size")


def _print_given(rows: Sequence[Mapping[str, Any]]) -> None:
    for at, row in enumerate(rows[:_MOST_ROWS]):
        cells = [f"{name}={value}" for name, value in row.items() if name not in GIVEN_ROWS.names]
        vertices = "vertices " + " ".join(map(str, row.get("vertex_names", ())))
        field("" if at else "given as", f"{row.get('input')}, row {row.get('row')}: {'  '.join(cells) or vertices}")
    if rows[_MOST_ROWS:]:
        field("", f"and {len(rows) - _MOST_ROWS:,} more, which --format json lists")


def _print_mates(analysis: Analysis) -> None:
    mates = [_ids(analysis.cospectral_mate_ids), *map(summary.union_text, analysis.disconnected_mates[:_MOST_UNIONS])]
    if (more := len(analysis.disconnected_mates) - _MOST_UNIONS) > 0:
        mates.append(f"{more:,} more, which --format json lists")
    field("cospectral", "; ".join(filter(None, [*mates, summary.mates_verdict(analysis)])))
    for matrix, eigenvalues, ids in (
        ("L = D − A", analysis.laplacian_spectrum, analysis.laplacian_mate_ids),
        ("Q = D + A", analysis.signless_spectrum, analysis.signless_mate_ids),
    ):
        field(matrix, "spectrum " + summary.listed(eigenvalues))
        found = summary.why_no_laplacian_mates(analysis) if ids is None else _ids(ids) or "none in this catalog"
        field("", f"mates: {found}")


def _ids(ids: Iterable[int]) -> str:
    return ", ".join(f"id {id}" for id in ids)
