"""An eigenvector on the graph, as a chemist draws an orbital."""

import numpy as np

from graphdb.drawing.captions import beside
from graphdb.drawing.scene import FILLS, INK, plain_scene
from graphdb.maths.graph import Graph

_PIXELS = 400
_MOST_LABELLED = 24
_TEXT = 0.055


def orbital(graph: Graph, vector: np.ndarray) -> str:
    """SVG with a lobe on each vertex, whose radius goes with the entry. A negative one is orange and dashed."""
    scene = plain_scene(graph)
    points = np.array([vertex.at for vertex in scene.vertices])
    widest = min(0.11, 0.5 * (abs(points[:, None] - points) + np.eye(len(points))).min())
    radii = widest * abs(vector) / abs(vector).max()
    entries = [f"{entry:.3f}".replace("-", "−") if entry else "0" for entry in vector]
    is_labelled = graph.vertices <= _MOST_LABELLED
    captions = (beside(scene, entries, _TEXT, radii.clip(0.012).tolist()) if is_labelled else None) or []

    def xy(point: complex, x: str = "cx", y: str = "cy") -> str:
        return f'{x}="{point.real * _PIXELS:.1f}" {y}="{point.imag * _PIXELS:.1f}"'

    parts = [f"<line {xy(points[i], 'x1', 'y1')} {xy(points[j], 'x2', 'y2')}/>" for i, j in graph.edges]
    for point, entry, radius in zip(points, vector, radii):
        if entry:
            style = f'fill="{FILLS[1]}"' if entry > 0 else f'fill="{FILLS[-1]}" stroke-dasharray="5 4"'
            parts.append(f'<circle class="lobe" {xy(point)} r="{radius * _PIXELS:.2f}" {style}/>')
        parts.append(f'<circle {xy(point)} r="{min(2.5, 25 * widest):.1f}" fill="{INK}"/>')
    parts += [
        f'<text {xy(caption.at, "x", "y")} dy=".35em" stroke="#fff" stroke-width="5">{caption.text}</text>'
        for caption in captions
    ]
    corners = np.array([*points, *(caption.at + side * caption.reach for caption in captions for side in (-1, 1))])
    pad = widest + 0.02
    left, top = min(corners.real.min(), -0.5) - pad, corners.imag.min() - pad
    width, height = max(corners.real.max(), 0.5) + pad - left, corners.imag.max() + pad - top
    box = " ".join(f"{value * _PIXELS:.1f}" for value in (left, top, width, height))
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" role="img" stroke="{INK}" stroke-width="1.6"'
        f' font-family="Helvetica, Arial, sans-serif" font-size="{_TEXT * _PIXELS:.0f}" text-anchor="middle"'
        ' paint-order="stroke" stroke-linejoin="round">'
    )
    return "\n".join([opening, f"<title>The eigenvector ({', '.join(entries)})</title>", *parts, "</svg>\n"])
