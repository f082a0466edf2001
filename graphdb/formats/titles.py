"""What a title above the data reads like. Each format's own test says where its data starts."""

import re

from graphdb.formats.generators import graph6
from graphdb.formats.named import names

MOST_TITLES = 5
_LONGEST = 1000


def has_word(text: str) -> bool:
    return bool(re.search(r"[^\W\d_]{2}", text[:_LONGEST]))


def is_caption(text: str) -> bool:
    """Words that announce a graph, and so are no row of it: its name, MATLAB's `A =`, or such as "My edge list"."""
    if len(text) > _LONGEST:
        return False
    if re.fullmatch(r"\w+\s*=", text) or ("," not in text and names.maker(text)):
        return True
    return bool(re.search(r"(?i)\b(matrix|graphs?|adjacency|edges?|list)\b", text) and not re.search(r"[,;\t]", text))


def could_be_title(text: str) -> bool:
    if len(text) > _LONGEST or (graph6.is_valid(text) and not re.fullmatch("[A-Z][a-z]+|[A-Z]{4,}", text)):
        return False
    return has_word(text) or is_caption(text.rstrip(",;"))
