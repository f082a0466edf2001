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
    """A "did you mean" clause for a misspelt word, or nothing if no known word is near."""
    from difflib import get_close_matches

    nearest = get_close_matches(word.lower(), list(known), n=1, cutoff=0.6)
    return f"; did you mean '{nearest[0]}'?" if nearest else ""
