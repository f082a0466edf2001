"""Errors that a user can mend. Each message is one line that names the cause."""

from collections.abc import Iterable


class GraphdbError(Exception):
    """The base of every error that graphdb raises on purpose."""


class InputError(GraphdbError, ValueError):
    """A graph, matrix, name or option that cannot be used as given."""


class CatalogError(GraphdbError):
    """A catalog that is missing, foreign, damaged or of another format version."""


class NotInCatalogError(CatalogError, LookupError):
    """A question about graphs that the open catalog does not hold."""


class IncompatibleBlocksError(InputError):
    """A block formula was asked of blocks that do not meet its conditions."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A "did you mean" clause for a misspelt name, or nothing if no known name is likely meant.

    >>> suggestion("chromatc_number", ["chromatic_number"]), suggestion("gutman_index", ["randic_index"])
    ("; did you mean 'chromatic_number'?", '')
    """
    from difflib import SequenceMatcher

    def likeness(a: str, b: str) -> float:
        return 0.9 if sorted(a) == sorted(b) else SequenceMatcher(None, a, b).ratio()

    def score(name: str) -> float:
        """Names that differ in a whole word are of different things, however much else they share."""
        typed, own = (each.lower().replace("-", "_").split("_") for each in (word, name))
        if len(typed) == len(own):
            return min(map(likeness, typed, own))
        is_beginning = len(word) > 3 and typed in (own[: len(typed)], own[1:] * (own[0] == "is"))
        return 0.75 if is_beginning else likeness("".join(typed), "".join(own)) * 2 - 1.1

    known = list(known)
    for denial in ("non", "not", "ir", "dis", "un"):
        if word.lower().startswith(denial) and (rest := word[len(denial) :].lstrip("-_").lower()) in known:
            return f"; did you mean 'not {rest}'?"
    ranked = sorted(((score(name), name) for name in known), key=lambda each: -each[0])
    nearest = [f"'{name}'" for each, name in ranked if each >= max(0.75, ranked[0][0])]
    return f"; did you mean {' or '.join(nearest)}?" if 0 < len(nearest) <= 3 else ""
