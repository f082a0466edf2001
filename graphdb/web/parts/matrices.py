"""A matrix as HTML that is never cut off: integers over one denominator, in runs of columns that fit a page."""

from collections.abc import Container, Iterator, Sequence
from html import escape

from markupsafe import Markup

from graphdb.maths.graph import Name

_CHARACTERS_A_LINE = 120
_LONGEST_NAME = 12
# Beyond this many digits the denominator gets a line of its own.
_LONGEST_FACTOR = 8


def _runs(widths: Sequence[int], room: int) -> Iterator[range]:
    start = 0
    for end in range(1, len(widths) + 1):
        if end == len(widths) or sum(widths[start : end + 1]) > room:
            yield range(start, end)
            start = end


def matrix_html(
    symbol: str,
    numerators: Sequence[Sequence[int]],
    denominator: int,
    names: Sequence[Name],
    marked: Container[tuple[int, int]] = (),
) -> Markup:
    labels = [text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…" for text in map(str, names)]
    texts = [[str(value).replace("-", "−") for value in row] for row in numerators]
    widths = [1 + max(2, len(label), *map(len, column)) for label, column in zip(labels, zip(*texts))]
    margin = 1 + max(map(len, labels))
    parts, factor = [], ""
    if len(str(denominator)) > _LONGEST_FACTOR:
        parts.append(f'<p class="long">Divide every entry by {denominator}.</p>')
    elif denominator != 1:
        factor = (
            f'<span class="factor" role="img" aria-label="1/{denominator} times"><span>1</span>{denominator}</span>'
        )
        margin += len(str(denominator)) + 2

    def cell(i: int, j: int) -> str:
        sign = "plus" if numerators[i][j] > 0 else "minus" if numerators[i][j] < 0 else "zero"
        return f'<td class="{sign}{" marked" if (i, j) in marked else ""}">{texts[i][j]}</td>'

    for run in _runs(widths, _CHARACTERS_A_LINE - margin):
        head = "".join(f'<th scope="col">{escape(labels[j])}</th>' for j in run)
        body = "".join(
            f'<tr><th scope="row">{escape(label)}</th>{"".join(cell(i, j) for j in run)}</tr>'
            for i, label in enumerate(labels)
        )
        title = symbol if len(run) == len(names) else f"{symbol}, columns {labels[run[0]]} to {labels[run[-1]]}"
        parts.append(
            f'<div class="fitted" tabindex="0" role="group" aria-label="{escape(title)}">'
            f'<div style="--characters: {margin + sum(widths[j] for j in run)}">{factor}'
            f'<table class="matrix"><tr><td></td>{head}</tr>{body}</table></div></div>'
        )
    return Markup("".join(parts))
