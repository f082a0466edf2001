"""A scene as SVG, TikZ, DOT or GraphML."""

from collections.abc import Callable
from html import escape

from graphdb.drawing.captions import FITS_INSIDE, Lettering, lettering
from graphdb.drawing.scene import FILLS, INK, MARK, Scene, label_degrees, label_length, label_point, weight_text

_PIXELS, _CENTIMETRES, _POINTS = 400, 7, 300
_LOOP = 0.8
_TEX = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "−": "$-$"},
    **{character: f"${character}$" for character in "<>|"},
}


def svg(scene: Scene, *, thumbnail: bool = False) -> str:
    r = scene.radius * _PIXELS * (1.15 if thumbnail else 1)
    stroke = r / 2.6 if thumbnail else min(1.8, max(0.6, r / 9))

    def xy(point: complex, x: str = "x", y: str = "y") -> str:
        return f'{x}="{point.real * _PIXELS:.1f}" {y}="{point.imag * _PIXELS:.1f}"'

    def text(point: complex, words: str, size: float, colour: str = "#000", halo: bool = False) -> str:
        outline = (
            f' stroke="#fff" stroke-width="{size / 3:.1f}" stroke-linejoin="round" paint-order="stroke"' if halo else ""
        )
        return f'<text {xy(point)} dy=".35em" font-size="{size:.1f}" fill="{colour}"{outline}>{escape(words)}</text>'

    lines, shapes, labels = [], [], []
    extent = [vertex.at for vertex in scene.vertices]
    is_faded = any(link.marked for link in scene.links)
    for link in sorted(scene.links, key=lambda link: link.marked):
        colour = MARK if link.marked else "#9AA1AC" if is_faded else INK
        style = f'stroke="{colour}" stroke-width="{stroke * (2.6 if link.marked else 1):.1f}"'
        style += (' class="obstruction"' if link.marked else "") + (
            ' stroke-dasharray="8 5"' if link.weight.numerator < 0 else ""
        )
        tail, head = scene.vertices[link.tail].at, scene.vertices[link.head].at
        if link.tail == link.head:
            tag, place = "circle", f'{xy(link.anchor, "cx", "cy")} r="{_LOOP * r:.1f}" fill="none"'
            extent.append(link.anchor)
        else:
            tag, place = "line", f"{xy(tail, 'x1', 'y1')} {xy(head, 'x2', 'y2')}"
        ends = escape(f"{scene.vertices[link.tail].name} – {scene.vertices[link.head].name}")
        hint = f"<title>{ends}: {weight_text(link)}</title>" if scene.label_size else ""
        lines.append(f"<{tag} {place} {style}>{hint}</{tag}>" if hint else f"<{tag} {place} {style}/>")
        if link.label:
            # On a plate of its own, since a minus sign would pass for one of a dashed edge's dashes.
            centre, size, length = label_point(scene, link), scene.label_size * _PIXELS, label_length(scene, link)
            corner = centre - length / 2 - 0.6j * scene.label_size
            turn = f"{label_degrees(scene, link):.1f} {centre.real * _PIXELS:.1f} {centre.imag * _PIXELS:.1f}"
            labels.append(
                f'<g transform="rotate({turn})"><rect class="weight" {xy(corner)}'
                f' width="{length * _PIXELS:.1f}" height="{1.2 * size:.1f}" rx="{0.35 * size:.1f}" fill="#fff"'
                f' stroke="{colour}" stroke-width=".7"/>'
                f"{text(centre, link.label, size, '#A34700' if link.marked else '#000')}</g>"
            )
            extent += [centre - length / 2, centre + length / 2]
    for vertex in scene.vertices:
        style = f'fill="{INK if thumbnail else FILLS[vertex.sign]}" stroke="{MARK if vertex.marked else INK}"'
        style += f' stroke-width="{0 if thumbnail else stroke * (2.6 if vertex.marked else 1):.1f}"'
        style += ' class="obstruction"' if vertex.marked else ""
        if vertex.sign < 0:
            corner = vertex.at - 0.88 * scene.radius * (1 + 1j)
            shapes.append(
                f'<rect {xy(corner)} width="{1.76 * r:.1f}" height="{1.76 * r:.1f}" rx="{r / 4:.1f}" {style}/>'
            )
        else:
            shapes.append(f'<circle {xy(vertex.at, "cx", "cy")} r="{r:.1f}" {style}/>')
    inside, captions, size = Lettering([], [], 0) if thumbnail else lettering(scene)
    labels += [text(v.at, words, r * (1.1 - 0.1 * len(words))) for v, words in zip(scene.vertices, inside) if words]
    for caption in captions:
        labels.append(text(caption.at, caption.text, size * _PIXELS, halo=True))
        extent += [caption.at - caption.reach, caption.at + caption.reach]

    # A lone vertex must not be magnified to fill a thumbnail.
    margin = _PIXELS / 2 if thumbnail and len(scene.vertices) == 1 else 1.3 * r + 6
    left, top = (min(getattr(point, part) for point in extent) * _PIXELS - margin for part in ("real", "imag"))
    right, bottom = (max(getattr(point, part) for point in extent) * _PIXELS + margin for part in ("real", "imag"))
    width, height = right - left, bottom - top
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left:.1f} {top:.1f} {width:.1f} {height:.1f}"'
        f' width="{width:.0f}" height="{height:.0f}" role="img"'
        ' font-family="Helvetica, Arial, sans-serif" text-anchor="middle">'
    )
    return "\n".join(
        [opening, f"<title>{escape(scene.title)}</title>", *lines, *shapes, *([] if thumbnail else labels), "</svg>\n"]
    )


def tikz(scene: Scene) -> str:
    def at(point: complex) -> str:
        return f"({point.real * _CENTIMETRES:.3f},{-point.imag * _CENTIMETRES:.3f})"

    def tex(words: str) -> str:
        return "".join(_TEX.get(character, character) for character in words)

    r = scene.radius * _CENTIMETRES
    colours = {"plus": FILLS[1], "minus": FILLS[-1], "mark": MARK}
    lines = [
        f"% {scene.title}. Needs \\usepackage{{tikz}}.",
        f"\\begin{{tikzpicture}}[font=\\fontsize{{{max(3, 26 * r):.1f}}}{{{max(3, 26 * r):.1f}}}\\selectfont,",
        f"  vertex/.style={{circle, draw, fill=white, inner sep=0pt, minimum size={2 * r:.3f}cm}},",
        "  plus/.style={fill=graphdbplus},",
        f"  minus/.style={{rectangle, fill=graphdbminus, minimum size={1.76 * r:.3f}cm}},",
        "  obstruction/.style={draw=graphdbmark, line width=1.6pt}, weight/.style={fill=white, inner sep=1pt},",
        "  plate/.style={weight, draw, very thin, rounded corners=1.5pt}]",
        *(f"  \\definecolor{{graphdb{name}}}{{HTML}}{{{colour[1:]}}}" for name, colour in colours.items()),
    ]
    for link in scene.links:
        style = ", ".join(["obstruction"] * link.marked + ["dashed"] * (link.weight < 0))
        tail, head = scene.vertices[link.tail].at, scene.vertices[link.head].at
        shape = f"{at(link.anchor)} circle ({_LOOP * r:.3f})" if link.tail == link.head else f"{at(tail)} -- {at(head)}"
        lines.append(f"  \\draw[{style}] {shape};")
    lines += [
        f"  \\node[plate, rotate={-label_degrees(scene, link):.0f}, scale={scene.label_size / scene.radius:.2f}]"
        f" at {at(label_point(scene, link))} {{{tex(link.label)}}};"
        for link in scene.links
        if link.label
    ]
    inside, captions, size = lettering(scene)
    for number, vertex in enumerate(scene.vertices):
        style = ", ".join(
            ["vertex", *["plus"] * (vertex.sign > 0), *["minus"] * (vertex.sign < 0), *["obstruction"] * vertex.marked]
        )
        lines.append(f"  \\node[{style}] (v{number}) at {at(vertex.at)} {{{tex(inside[number])}}};")
    lines += [
        f"  \\node[weight, scale={size / scene.radius:.2f}] at {at(caption.at)} {{{tex(caption.text)}}};"
        for caption in captions
    ]
    return "\n".join([*lines, "\\end{tikzpicture}\n"])


def dot(scene: Scene) -> str:
    """Positions are pinned, so `neato -n` draws the same picture."""
    marked = f', color="{MARK}", penwidth=3'
    size = 2 * scene.radius * _POINTS / 72
    lines = ["graph G {", f"  node [style=filled, fixedsize=true, width={size:.3f}, fontsize={30 * size:.1f}];"]
    for number, vertex in enumerate(scene.vertices):
        name = vertex.name.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        # Graphviz finds a free place for an outside label.
        naming = f'label="{name}"' if len(vertex.name) <= FITS_INSIDE else f'label="", xlabel="{name}"'
        lines.append(
            f'  {number} [{naming}, pos="{vertex.at.real * _POINTS:.1f},{-vertex.at.imag * _POINTS:.1f}!",'
            f" shape={'square' if vertex.sign < 0 else 'circle'},"
            f' fillcolor="{FILLS[vertex.sign]}"{marked * vertex.marked}];'
        )
    for link in scene.links:
        label = "" if link.weight == 1 else link.weight
        style = "dashed" if link.weight < 0 else "solid"
        lines.append(f'  {link.tail} -- {link.head} [label="{label}", style={style}{marked * link.marked}];')
    return "\n".join([*lines, "}\n"])


def graphml(scene: Scene) -> str:
    import networkx as nx

    graph = nx.Graph()
    for vertex in scene.vertices:
        place = {"x": round(vertex.at.real * _PIXELS, 1), "y": round(vertex.at.imag * _PIXELS, 1)}
        graph.add_node(vertex.name, **place, signature=vertex.sign, obstruction=vertex.marked)
    for link in scene.links:
        ends = scene.vertices[link.tail].name, scene.vertices[link.head].name
        graph.add_edge(*ends, weight=float(link.weight), exact_weight=str(link.weight), obstruction=link.marked)
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', *nx.generate_graphml(graph), ""])


WRITERS: dict[str, Callable[[Scene], str]] = {"svg": svg, "tikz": tikz, "dot": dot, "graphml": graphml}
FORMAT_OF_SUFFIX = {".svg": "svg", ".tex": "tikz", ".tikz": "tikz", ".dot": "dot", ".gv": "dot", ".graphml": "graphml"}
