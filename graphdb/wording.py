"""Mathematics in words, for the command line and the site alike."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction

from graphdb.maths.graph import Name, cycle_edges

VERDICTS = {
    "positive": "positively signable, and not negatively",
    "negative": "negatively signable, and not positively",
    "both": "positively and negatively signable",
    "none": "unsignable: neither positively nor negatively",
}

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_CAPITALS = {
    **{word.lower(): word for word in ("Laplacian", "Hamiltonian", "Eulerian", "Zagreb", "Wiener", "Kirchhoff")},
    **{word.lower(): word for word in ("Sombor", "Harary", "Estrada", "Kemeny", "HOMO", "LUMO", "ABC")},
    "randic": "Randić",
    "huckel": "Hückel",
}
_LABELS = {
    "lambda_max": "largest eigenvalue",
    "lambda_min": "least eigenvalue",
    "lambda_2": "second eigenvalue",
    "lambda_plus": "least positive eigenvalue λ₊",
    "lambda_minus": "largest negative eigenvalue λ₋",
    "homo_lumo_gap": "gap λ₊ − λ₋",
    "homo_lumo_index": "index max(λ₊, −λ₋)",
    "laplacian_max": "largest Laplacian eigenvalue",
    "s_plus": "positive square energy",
    "s_minus": "negative square energy",
    "min_degree": "least degree",
    "max_degree": "largest degree",
    "zagreb_1": "first Zagreb index",
    "zagreb_2": "second Zagreb index",
    "is_nut": "nut graph",
}


def counted(count: int, noun: str, plural: str = "") -> str:
    """A number with its noun, in the singular for one.

    >>> counted(1, "edge"), counted(0, "edge"), counted(1200, "vertex"), counted(2, "new entry")
    ('1 edge', '0 edges', '1,200 vertices', '2 new entries')
    """
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {plural or re.sub('(?<=[^aeiou])ys$', 'ies', re.sub('[ei]xs$', 'ices', noun + 's'))}"


def polynomial(coefficients: Sequence[int]) -> str:
    """
    >>> polynomial([1, 0, -4, 0, 3, 0])
    'x⁵ − 4x³ + 3x'
    """
    text = ""
    for power, value in zip(range(len(coefficients) - 1, -1, -1), coefficients):
        if value:
            term = "" if abs(value) == 1 and power else str(abs(value))
            term += ("x" if power else "") + (str(power).translate(_SUPERSCRIPTS) if power > 1 else "")
            text += (" − " if value < 0 else " + ") + term
    return text.removeprefix(" + ")


def factored(factors: Sequence[tuple[Sequence[int], int]]) -> str:
    """
    >>> factored([((1, 0), 2), ((1, -3), 1), ((1, 0, -2), 4)])
    'x²(x − 3)(x² − 2)⁴'
    """
    if len(factors) == 1 and factors[0][1] == 1:
        return polynomial(factors[0][0])
    texts = ((polynomial(factor), str(power).translate(_SUPERSCRIPTS) * (power > 1)) for factor, power in factors)
    return "".join(f"({text}){power}" if " " in text else text + power for text, power in texts)


def label(name: str) -> str:
    """An invariant's name in words.

    >>> label("is_claw_free"), label("laplacian_energy"), label("lambda_max")
    ('claw-free', 'Laplacian energy', 'largest eigenvalue')
    """
    words = name.removeprefix("is_").replace("_free", "-free").replace("self_", "self-").split("_")
    return _LABELS.get(name) or " ".join(_CAPITALS.get(word, word) for word in words)


def meaning(definition: str) -> str:
    """A definition for a reader who sees "yes" and "none" where SQL has 1 and NULL."""
    return re.sub("^1 if", "Yes if", definition).replace("NULL", "none")


def obstruction(
    cycle: Sequence[int], sign: int, pinv: Sequence[Sequence[Fraction]], names: Sequence[Name], symbol: str = "A"
) -> str:
    """One sentence on why this obstruction rules out a signature."""
    if len(cycle) == 1:
        [at] = cycle
        return f"{symbol}†[{names[at]}, {names[at]}] = {pinv[at][at]}, and no signature changes a diagonal entry."
    entries = [pinv[i][j] for i, j in cycle_edges(cycle)]
    wrong = sum(sign * entry < 0 for entry in entries)
    route = " – ".join(str(names[at]) for at in [*cycle, cycle[0]])
    return (
        f"On the cycle {route}, {symbol}† has {wrong} {'negative' if sign > 0 else 'positive'}"
        f" {'entry' if wrong == 1 else 'entries'},"
        " and a signature flips signs there only in pairs, so one always remains."
    )


def number(value: object, decimals: int = 6) -> str:
    """A value for reading. A real one looks whole only if it is."""
    if isinstance(value, list):
        return ", ".join(number(each, decimals) for each in value)
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if not math.isfinite(value) or abs(value) >= 1e15:
        return repr(value)
    if value.is_integer():
        return str(int(value))
    return repr(value) if round(value, decimals).is_integer() else f"{value:.{decimals}f}"


def all_of(conditions: Sequence[str]) -> str | None:
    """As one condition, for a formula or for SQL.

    >>> all_of(["a or b", "c"]), all_of(["c"]), all_of([])
    ('(a or b) and (c)', 'c', None)
    """
    return " and ".join(f"({each})" for each in conditions) if len(conditions) > 1 else next(iter(conditions), None)
