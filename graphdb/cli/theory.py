"""Commands for the paper's theory: matrix and construct."""

import re
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from graphdb import api, wording
from graphdb.cli import options, report
from graphdb.cli.output import print_json, say
from graphdb.cli.parameters import Argument, Option
from graphdb.errors import InputError
from graphdb.formats.document import Reading
from graphdb.formats.reader import read_matrix
from graphdb.formats.text import shown
from graphdb.maths.analysis import Analysis, signing_fields
from graphdb.maths.exact import Matrix, exact, over_common_denominator
from graphdb.maths.graph import Name
from graphdb.store import open_catalog

if TYPE_CHECKING:
    from graphdb.maths.blocks import BlockMatrix


Format = Annotated[Literal["text", "json", "graph6"], Option("--format", "-f", help="The output format.")]


def _show(analysis: Analysis, format: str, db: Path | None, **extra: object) -> None:
    with open_catalog(db) as catalog:
        analysis = catalog.lookup(analysis)
        report.print_analysis(analysis, format, **extra)
        if format != "graph6" and report.is_beyond(analysis, catalog):
            report.note_coverage(catalog)


def pendant_vertices(
    graph: options.OneGraph,
    k: Annotated[int, Option("-k", metavar="K", help="How many leaves each vertex gets.")] = 1,
    format: Format = "text",
    input_format: options.InputFormatOption = None,
    header: options.Header = None,
    encoding: options.Encoding = None,
    simplify: options.Simplify = False,
    column: options.Column = None,
    db: options.Db = None,
) -> None:
    """Hang K leaves on every vertex."""
    _show(
        api.pendant_vertices(options.graph_in(graph, Reading(input_format, header, encoding, simplify, column)), k),
        format,
        db,
    )


def pendant_paths(
    graph: options.OneGraph,
    length: Annotated[int, Option("-l", metavar="L", help="How many vertices each path has.")] = 1,
    format: Format = "text",
    input_format: options.InputFormatOption = None,
    header: options.Header = None,
    encoding: options.Encoding = None,
    simplify: options.Simplify = False,
    column: options.Column = None,
    db: options.Db = None,
) -> None:
    """Hang a path of L vertices on every vertex."""
    _show(
        api.pendant_paths(options.graph_in(graph, Reading(input_format, header, encoding, simplify, column)), length),
        format,
        db,
    )


def _words(text: str | None) -> list[str] | None:
    return None if text is None else re.findall(r"[^\s,;]+", text)


def _pair(text: str) -> tuple[str, str]:
    ends = text.split(":" if ":" in text else "-")
    if len(ends) != 2:
        raise InputError(f"{shown(text)} is not a bridge; write a vertex of each graph, such as 0-3")
    return ends[0], ends[1]


def bridge(
    first: Annotated[str, Argument(metavar="G", help=options.GRAPH_HELP)],
    second: Annotated[str, Argument(metavar="H", help="The second graph.")],
    edges: Annotated[
        list[str] | None,
        Option("--edges", "-e", metavar="U-V,…", help="The bridges, each from a vertex of G to one of H."),
    ] = None,
    maximize_gap: Annotated[bool, Option("--maximize-gap", help="Search for the bridges with the widest gap.")] = False,
    max_bridges: Annotated[
        int | None, Option(metavar="N", help="Search up to this many bridges. By default, 1.")
    ] = None,
    first_vertices: Annotated[str | None, Option(metavar="U,…", help="Search only these vertices of G.")] = None,
    second_vertices: Annotated[str | None, Option(metavar="V,…", help="Search only these vertices of H.")] = None,
    max_degree: Annotated[int | None, Option(metavar="D", help="Search only results of at most this degree.")] = None,
    max_candidates: Annotated[
        int | None, Option(min=1, metavar="N", help="Refuse a larger search. By default, a minute or two's worth.")
    ] = None,
    format: Format = "text",
    input_format: options.InputFormatOption = None,
    header: options.Header = None,
    encoding: options.Encoding = None,
    simplify: options.Simplify = False,
    column: options.Column = None,
    db: options.Db = None,
) -> None:
    """Join two graphs by given edges, or by those with the widest HOMO-LUMO gap."""
    if bool(edges) == maximize_gap:
        raise InputError("give either the bridges, such as --edges 0-0,1-2, or --maximize-gap")
    if edges and any(
        limit is not None for limit in (max_bridges, first_vertices, second_vertices, max_degree, max_candidates)
    ):
        raise InputError("the limits of a search go with --maximize-gap, not with --edges")
    g, h = (
        options.graph_in(graph, Reading(input_format, header, encoding, simplify, column)) for graph in (first, second)
    )
    if edges:
        pairs = [_pair(word) for word in _words(",".join(edges)) or [""]]
        _show(api.bridge(g, h, pairs), format, db)
        return

    from graphdb.cli.progress import TerminalProgress

    with TerminalProgress() as progress:
        best = api.best_bridge(
            g,
            h,
            1 if max_bridges is None else max_bridges,
            first_vertices=_words(first_vertices),
            second_vertices=_words(second_vertices),
            max_degree=max_degree,
            max_candidates=max_candidates,
            progress=progress.reach,
        )
    found = ",".join(f"{u}-{v}" for u, v in best.bridges)
    if format == "text":
        report.field("bridges", found)
    _show(best.analysis, format, db, bridges=best.bridges)
    say(f"The bridges {found} give the widest gap; {best.ties:,} of {best.candidates:,} candidates reach it.")


def matrix(
    source: Annotated[
        str,
        Argument(metavar="FILE", help="A symmetric rational matrix, or a weighted graph: a file, its text, or -."),
    ],
    split: Annotated[int | None, Option(metavar="N", help="Also treat it as blocks, with A its first N rows.")] = None,
    format: report.Format = "text",
    input_format: options.InputFormatOption = None,
    header: options.Header = None,
    encoding: options.Encoding = None,
) -> None:
    """Analyse any symmetric rational matrix, whole or in blocks."""
    from graphdb.maths.blocks import BlockMatrix
    from graphdb.maths.matrices import analyse_matrix

    given = read_matrix(options.source_of(source, input_format), input_format, header=header, encoding=encoding)
    names = given.names
    if split is not None and format not in ("text", "json"):
        raise InputError(f"--split goes with the formats text and json, not with {format}")
    blocks = None if split is None else BlockMatrix.split(given.entries, split)
    result = analyse_matrix(given.entries)
    if format == "json":
        quantities = ("lambda_plus", "lambda_minus", "homo_lumo_gap", "homo_lumo_index")
        print_json(
            {
                "determinant": int(result.determinant) if result.determinant.denominator == 1 else result.determinant,
                "nullity": result.spectrum.eigenvalues.count(0),
                "signability": result.signability,
                "spectrum": result.spectrum.eigenvalues,
                **{name: getattr(result.spectrum, name) for name in quantities},
                "pinv": _as_json(result.pinv),
                **signing_fields(result.positive, result.negative, names),
                **({"blocks": _blocks_as_json(blocks)} if blocks else {}),
            }
        )
        return
    if format != "text":
        coefficients = [Fraction(int(c.p), int(c.q)) for c in reversed(exact(given.entries).charpoly().coeffs())]
        report.print_script(format, given.entries, result, coefficients)
        return
    report.field("signability", f"{result.signability} ({wording.VERDICTS[result.signability]})")
    report.proof_fields((result.positive, result.negative), result.pinv, names, "M")
    report.field("determinant", f"{result.determinant}, nullity {result.spectrum.eigenvalues.count(0)}")
    report.spectrum_fields(result.spectrum)
    report.print_matrix("pseudo-inverse M†", result.pinv, names)
    if blocks:
        _print_blocks(blocks, names[:split], names[split:])


def _as_json(rows: Matrix) -> dict[str, Any]:
    return dict(zip(("numerators", "denominator"), over_common_denominator(exact(rows))))


def _blocks_as_json(blocks: "BlockMatrix") -> dict[str, Any]:
    sides: dict[str, Any] = {
        side: {
            "schur_complement": _as_json(blocks.schur_complement(side)),
            "compatible": blocks.is_compatible(side),
            "failed_conditions": blocks.failed_conditions(side),
            "pinv": _as_json(blocks.pseudo_inverse(side)) if blocks.is_compatible(side) else None,
        }
        for side in ("A", "B")
    }
    return sides | {
        f"sufficient_signature_{sign}": blocks.sufficient_signature(sign) for sign in ("positive", "negative")
    }


def _print_blocks(blocks: "BlockMatrix", upper: list[Name], lower: list[Name]) -> None:
    report.print_matrix("Schur complement S_A = A − K B† Kᵀ", blocks.schur_complement("A"), upper)
    report.print_matrix("Schur complement S_B = B − Kᵀ A† K", blocks.schur_complement("B"), lower)
    print()
    for side in ("A", "B"):
        if failed := blocks.failed_conditions(side):
            report.field(
                f"through S_{side}",
                f"not compatible: {' and '.join(failed)} fails, so the block formula does not apply",
            )
        else:
            report.field(f"through S_{side}", "compatible: the Banachiewicz-Schur form gives the M† above")
    for sign in ("positive", "negative"):
        signature = blocks.sufficient_signature(sign)
        report.field(
            "Theorem 2", f"{sign}: {report.signature_text(signature) if signature else 'its condition does not hold'}"
        )
