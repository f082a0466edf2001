"""Whether pairs of words are vertices. Any two words make a pair, so an edge list must show more than that."""

import re
from collections.abc import Sequence

from graphdb.formats.named import names
from graphdb.formats.network import (
    Edge,
)
from graphdb.formats.tables.cells import number
from graphdb.formats.text import SPREADSHEET_ERROR, LineError, shown

_SIMPLEST = r"-?\d+(\.\d+)?([eE]\+\d+)?|[A-Za-zα-ωΑ-Ω]'*"
_LITTLE_WORDS = "the of and to in is it that for on with as by this are be or from at we not an which has have was can"
_DECIMAL = r"[-+−]?\d*[.,]\d+([eE][-+]?\d+)?|\d[eE]-\d+"
_MISSING = rf"NA|(?i:nan|n/a|null|none|-?inf)|{SPREADSHEET_ERROR}"


def is_label(name: str) -> bool:
    """A number, a letter, or a code such as v12, C4a and OH; as against a word."""
    return number(name) is not None or bool(re.fullmatch(r"[^\W\d]'*|[A-Z]{2}|(?=\D*\d)[\w.']{2,20}", name))


def is_missing(name: str) -> bool:
    return bool(re.fullmatch(_MISSING, name))


def are_vertices(pairs: Sequence[Sequence[str]]) -> bool:
    """Labels are vertices, and words are if they come again."""
    ends = [name for pair in pairs for name in pair]
    if len(pairs) == 1:
        stems = {re.sub(r"\d+", "0", name) for name in ends}
        are_alike = len(stems) == 1 and all(map(is_label, ends)) and not all(map(names.maker, ends))
        return are_alike or all(re.fullmatch(_SIMPLEST, name) for name in ends)
    if 2 * sum(map(is_label, ends)) > len(ends):
        return True
    if any(_is_list_of_things(one, other) for one, other in ((ends[::2], ends[1::2]), (ends[1::2], ends[::2]))):
        return False
    repeats = len(ends) - len(set(ends))
    # Prose repeats its words too, but not so often that they close a cycle.
    return repeats >= (max(4, len(pairs)) if any(map(_is_prose, ends)) else max(1, (len(pairs) - 1) / 2))


def _is_prose(name: str) -> bool:
    words = name.split()
    is_unfinished = name.count("(") != name.count(")") or name.startswith("\\") or name.endswith(("!", "?"))
    is_little = (name.lower() if len(name) > 2 else name) in _LITTLE_WORDS.split()  # IT and BE are countries
    return is_little or len(words) > 4 or is_unfinished or not re.search(r"\w", name)


def _is_list_of_things(one: Sequence[str], other: Sequence[str]) -> bool:
    """`Foo graph` and `Bar graph`, or different words with a number each."""
    are_counted = all(number(name) is not None for name in one) and len(set(other)) == len(other)
    return all(name.lower() == "graph" for name in one) or (are_counted and not any(map(is_label, other)))


def refuse_non_vertices(edges: Sequence[Edge], *, may_be_names: bool) -> None:
    """A word among numbered vertices is more often a heading or a gap in the data than a vertex."""
    words = {name: edge.number for edge in reversed(edges) for name in edge.ends if isinstance(name, str)}
    numbers = {name for edge in edges for name in edge.ends} - set(words)
    if not words:
        return
    word = min(words, key=words.__getitem__)
    if all(map(is_missing, words)):
        raise LineError(words[word], f"{shown(word)} is a missing value, not a vertex")
    if may_be_names:
        return
    if decimal := min((each for each in words if re.fullmatch(_DECIMAL, each)), key=words.__getitem__, default=None):
        cause = f"{shown(decimal)} is a decimal, and decimals are not vertex names"
        raise LineError(words[decimal], f"{cause} without --input-format edges")
    if len(words) < len(numbers):
        cause = f"{shown(word)} among numbered vertices can be a vertex or a heading"
        raise LineError(words[word], f"{cause}; remove a heading, or keep a vertex with --input-format edges")
