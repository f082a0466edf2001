"""A graph's page, and its files."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from datasette.utils.asgi import Response
from markupsafe import Markup

from graphdb import export, summary, wording
from graphdb.catalog.columns import GIVEN_ROWS, GRAPH_DETAILS, GRAPHS, PINV_ENTRIES
from graphdb.formats.named.classical import side_by_side
from graphdb.formats.named.naming import names_of, typeset
from graphdb.maths.analysis import Analysis, Component
from graphdb.maths.graph import Graph, cycle_edges
from graphdb.maths.signs import SIGNS
from graphdb.store import Catalog
from graphdb.web.parts import spectra
from graphdb.web.parts.matrices import matrix_html
from graphdb.web.serving import work
from graphdb.web.serving.visit import Visit, as_file, as_json
from graphdb.web.tables.cells import LARGEST_ON_THE_SPOT, LARGEST_QUICK

# The tables that hold what an analysis shows.
ANALYSED = (GRAPHS.name, GRAPH_DETAILS.name, PINV_ENTRIES.name, "invariants")
# With more edges than this, their weights are also listed in full view.
_MOST_EASILY_READ = 24
_MOST_ROWS_SHOWN = 20


def queue_for(*graphs: Graph) -> work.Queue:
    return work.PAGES if max(graph.vertices for graph in graphs) <= LARGEST_QUICK else work.LARGE_GRAPHS


async def show(visit: Visit, graph: Graph, path: str, asked: dict[str, Any], notes: Sequence[str] = ()) -> Response:
    db, ending, queue = visit.db, visit.ending, queue_for(graph)
    if ending == "g6":
        return as_file(graph.graph6 + "\n", ending)
    await visit.require(*ANALYSED)
    may_see_rows = GIVEN_ROWS.name in db.edition().tables and await visit.may_view(GIVEN_ROWS.name)
    if ending == "json":
        found = await db.compute(queue, _as_dict, graph)
        return as_json(db.ds, {key: value for key, value in found.items() if may_see_rows or key != GIVEN_ROWS.name})
    if ending:
        return as_file(await db.compute(queue, _drawing, graph, ending, bool(visit.text("inverse"))), ending)

    def here(ending: str = "", **changes: Any) -> str:
        return visit.link(path + ending, **asked, **changes)

    language = visit.one_of("as", export.LANGUAGES)
    context = await db.compute(queue, _context, graph, language)
    words, options = ([graph.graph6], {}) if asked else ([], {"id": context["a"].id})
    return await visit.page(
        "graph",
        here=here,
        is_typed=bool(asked),
        cited=here(),
        notes=notes,
        given=_given(context["a"].given_rows if may_see_rows else ()),
        language=language,
        languages=export.LANGUAGES,
        listed=summary.listed,
        command=visit.command("lookup", *words, **options, format=visit.text("as")),
        **context,
    )


def _given(rows: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """A collection's rows for one graph, with the user's own columns first."""
    first = rows[:_MOST_ROWS_SHOWN]
    own = dict.fromkeys(name for row in first for name in row if name not in GIVEN_ROWS.names)
    return {"count": len(rows), "rows": first, "columns": list(own)}


def _as_dict(catalog: Catalog, graph: Graph) -> dict[str, Any]:
    return catalog.lookup(graph).as_dict() | {"names": names_of(graph)}


def _drawing(catalog: Catalog, graph: Graph, ending: str, is_inverse: bool) -> str:
    from graphdb.drawing import scene, writers

    make = scene.inverse_scene if is_inverse else scene.graph_scene
    return writers.WRITERS[writers.FORMAT_OF_SUFFIX[f".{ending}"]](make(catalog.lookup(graph)))


def inverse_picture(analysis: Analysis, sign: str | None = None) -> dict[str, Any]:
    """A† as a drawing with its weights, or as a grid of signs where a drawing would be a grey disc."""
    from graphdb.drawing import grid, scene, writers

    if scene.is_too_dense(analysis):
        return {"svg": Markup(grid.sign_grid(analysis, sign)), "is_grid": True}
    drawn, names = scene.inverse_scene(analysis, sign), analysis.graph.names
    weights = defaultdict(list)
    for link in sorted(drawn.links, key=lambda link: (float(link.weight), link.weight)):
        weights[scene.weight_text(link)].append((names[link.tail], names[link.head]))
    is_labelled = all(link.label or link.weight == 1 for link in drawn.links)
    labelling = {"is_labelled": is_labelled, "is_crowded": not is_labelled or len(drawn.links) > _MOST_EASILY_READ}
    return {"svg": Markup(writers.svg(drawn)), "weights": dict(weights), **labelling}


def _context(catalog: Catalog, graph: Graph, language: export.Language) -> dict[str, Any]:
    from graphdb.drawing import scene, writers

    analysis = catalog.lookup(graph)
    pinv, names, default = analysis.pinv, graph.names, scene.default_sign(analysis)
    proofs = []
    for word, sign in SIGNS.items():
        proof = getattr(analysis, word)
        why = proof.obstruction and wording.obstruction(proof.obstruction, sign, pinv, names)
        picture = proof.obstruction and word != default and inverse_picture(analysis, word)
        proofs.append({"word": word, "signature": proof.signature, "why": why, "picture": picture})
    steps = cycle_edges((analysis.positive.obstruction or ()) if analysis.signability == "none" else ())
    signatures = analysis.positive.signature, analysis.negative.signature
    context = {
        "a": analysis,
        "names": names,
        "verdict": wording.VERDICTS[analysis.signability],
        "drawing": Markup(writers.svg(scene.graph_scene(analysis))),
        "inverse": inverse_picture(analysis),
        "proofs": proofs,
        "known_as": list(map(typeset, names_of(graph))),
        **spectra.described(analysis),
        "inverse_graph": _cards(catalog, [analysis["inverse_id"]] if analysis["inverse_id"] else []),
        "mates": _mates(catalog, analysis),
        "groups": summary.groups(analysis),
        "huckel_gap": summary.huckel_gap(analysis),
    }
    if len(names) <= LARGEST_ON_THE_SPOT:
        pieces = export.pieces(language, graph.adjacency, pinv, *signatures, analysis.charpoly)
        marked = {*steps, *(step[::-1] for step in steps)}
        context |= {
            "adjacency": matrix_html("A", graph.adjacency, 1, names),
            "pinv": matrix_html("A†", analysis.pinv_numerators, analysis.pinv_denominator, names, marked),
            "pieces": {**pieces, "All of them": export.script(language, pieces)},
        }
    return context


class Card(NamedTuple):
    graph6: str
    id: int | None
    caption: str


class Mates(NamedTuple):
    title: str
    spectrum: str
    cards: list[Card]
    remark: str


def _cards(catalog: Catalog, ids: Sequence[int]) -> list[Card]:
    return [Card(graph6, id, f"id {id}") for id, graph6 in zip(ids, catalog._source().graph6_of(ids))] if ids else []


def _union_card(union: Sequence[Component]) -> Card:
    graph = side_by_side(Graph(component.graph6) for component in union)
    return Card(graph.graph6, None, "" if names_of(graph) else summary.union_text(union))


def _mates(catalog: Catalog, a: Analysis) -> list[Mates]:
    cards = [*_cards(catalog, a.cospectral_mate_ids), *map(_union_card, a.disconnected_mates)]
    found = [Mates("Cospectral mates", "", cards, summary.mates_verdict(a))]
    for matrix, spectrum, ids in (
        ("Laplacian", a.laplacian_spectrum, a.laplacian_mate_ids),
        ("Signless Laplacian", a.signless_spectrum, a.signless_mate_ids),
    ):
        remark = f"its mates are {summary.why_no_laplacian_mates(a)}" if ids is None else "no mate in this catalog"
        cards = _cards(catalog, ids or ())
        found.append(Mates(f"{matrix} spectrum", summary.listed(spectrum), cards, "" if ids else remark))
    return found
