"""What the lookup box takes besides a graph, and the search that each leads to."""

import re
from collections import Counter

from graphdb.errors import InputError
from graphdb.formats.text import shown
from graphdb.formulas.polynomials import read_polynomial
from graphdb.maths.graph import MAX_VERTICES

Parameters = dict[str, str]

_POLYNOMIAL = re.compile(r"[-−+*^() 0-9xλt⁰¹²³⁴-⁹]+")
_NUMBER = re.compile(r"(?!\d+-\d+$)(?:[-−+*/().0-9e√π]|sqrt|cos|pi)+")
_DEGREES = re.compile(r"[0-9]{1,3}(?:(?:\s*,\s*|[ \t]+)[0-9]{1,3})+")


def _unbracketed(text: str) -> str:
    return re.sub(r"^[\[{(](.*)[\]})]$", r"\1", text).strip()


def search_for(text: str) -> Parameters | None:
    """For text that nobody means as a graph."""
    if named := re.fullmatch(r"(?i)(?:(degrees?(?: sequence)?)|eigenvalue|λ|lambda)(?:\s*[=:]\s*|\s+)(.+)", text):
        if named[1] and _DEGREES.fullmatch(_unbracketed(named[2])):
            return {"degrees": _unbracketed(named[2])}
        if not named[1] and (found := _eigenvalue(named[2])):
            return found
    if _POLYNOMIAL.fullmatch(text) and re.search(r"[xλt](\^|\*\*|[²³⁴-⁹¹]| ?\+| [-−] )", text):
        return {"polynomial": text} if _may_be_whole(text) else {"and": factor_condition(text)}
    if re.search(r"√|sqrt|cos|^[-−]?[0-9]*\.[0-9]+$|^[-−][0-9]+$|^0$", text) and (found := _eigenvalue(text)):
        return found
    # No edge list or matrix is one line of values with a negative one among them.
    words = re.split(r"\s*,\s*|[ \t]+", _unbracketed(text))
    if len(words) > 1 and all(map(_NUMBER.fullmatch, words)) and any(re.match(r"\(?[-−]", word) for word in words):
        return {"spectrum": text}
    # P₃'s degrees would be read as one edge of weight 1.
    return degree_search(text) if sorted(words) == ["1", "1", "2"] else None


def degree_search(text: str) -> Parameters | None:
    """For text that could not be read as a graph."""
    return {"degrees": _unbracketed(text)} if _DEGREES.fullmatch(_unbracketed(text)) else None


def _eigenvalue(text: str) -> Parameters | None:
    # Spaces may stand around an operator, as in 1 + √2, but "1 -1" is two values.
    text = re.sub(r" ([-−+*/]) ", r"\1", text).replace("−", "-")
    if not _NUMBER.fullmatch(text):
        return None
    if decimal := re.fullmatch(r"-?[0-9]*\.([0-9]{1,9})", text):  # no eigenvalue is a fraction, so it was rounded
        return {"and": f"has_eigenvalue({text}, 0.{'0' * len(decimal[1])}5)"}
    text = re.sub(r"(?<=[0-9])(?=[√πsc])", "*", re.sub(r"√([0-9]+)", r"√(\1)", text))
    return {"and": f"has_eigenvalue({text.replace('√', 'sqrt').replace('π', 'pi')})"}


def factor_condition(polynomial: str) -> str:
    return f"multiplicity({polynomial}) > 0"


def _may_be_whole(text: str) -> bool:
    """Whether its first coefficients suit a graph: no trace, and a number of edges. A search explains a slip."""
    try:
        leading, trace, *rest = read_polynomial(text)
    except InputError:
        return True
    order = len(rest) + 1
    return not trace and bool(rest) and 0 <= -leading * rest[0] <= order * (order - 1) // 2


def degree_condition(text: str) -> str:
    """The formula for a degree sequence. Its first parts are stored, and rule out most graphs at once."""
    import networkx as nx

    listed = re.findall("[0-9]+", text) if re.fullmatch(rf"[0-9]{{1,3}}|{_DEGREES.pattern}", text) else []
    if not 0 < len(degrees := list(map(int, listed))) <= MAX_VERTICES:
        raise InputError(f"a degree sequence is a list of whole numbers, such as 3,2,2,1, not {shown(text)}")
    if not nx.is_graphical(degrees):
        cause = "their sum is odd" if sum(degrees) % 2 else "they break the Erdős–Gallai inequalities"
        raise InputError(f"no graph has the degrees {shown(text)}: {cause}")
    parts = [f"n = {len(degrees)}", f"m = {sum(degrees) // 2}"]
    parts += [f"min_degree = {min(degrees)}", f"max_degree = {max(degrees)}"]
    # With the order and the size, these counts settle those of the least and the greatest degree.
    counts = Counter(degrees)
    between = range(min(degrees) + 1, max(degrees))
    parts += [f"count(degree(v) = {each} for v in vertices) = {counts[each]}" for each in between]
    return " and ".join(parts)
