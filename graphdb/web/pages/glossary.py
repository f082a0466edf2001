"""Every name that a formula may use, with its meaning: a page to search, and the list that completes typing."""

import unicodedata
from collections import defaultdict
from typing import NamedTuple

from datasette.utils.asgi import Response

from graphdb import wording
from graphdb.catalog.columns import GRAPHS
from graphdb.formulas import FUNCTIONS
from graphdb.formulas.definitions import INDICES, MATRICES
from graphdb.formulas.notation import SYMBOLS, SYNONYMS
from graphdb.invariants import INVARIANTS
from graphdb.web.serving.visit import Visit, as_json


class Entry(NamedTuple):
    name: str
    # As it is written, with any arguments.
    usage: str
    subject: str
    meaning: str
    synonyms: tuple[str, ...] = ()
    # A page that shows it at work.
    example: str = ""


def _plain(text: str) -> str:
    """In lower case, without accents, and with spaces for hyphens and underscores."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("_", " ").replace("-", " "))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


async def _entries(visit: Visit) -> list[Entry]:
    await visit.require(GRAPHS.name)
    entries = []
    for term in visit.db.edition().vocabulary.terms.values():
        if term.is_added:
            entries.append(Entry(term.name, term.name, "your own", "A column that was added to this catalog."))
        elif declared := INVARIANTS.get(term.name):
            shown = {"truth": ("/search", "if"), "text": ("/search", "sort")}.get(term.kind)
            path, parameter = shown or ("/distributions", "column")
            meaning, example = wording.meaning(declared.definition), visit.link(path, **{parameter: term.name})
            entries.append(Entry(term.name, term.name, declared.subject, meaning, (), example))
    for named in await visit.classes():
        example = visit.link("/search", **{"class": named.word})
        entries.append(Entry(named.name, named.name, "classes", named.description, (), example))
    entries += [Entry(name, each.usage, "functions", each.meaning) for name, each in FUNCTIONS.items()]
    for subject, table in (("named indices", INDICES), ("matrices", MATRICES)):
        for name, each in table.items():
            meaning = f"{each.meaning} It is `{each.formula}`" + f" ({each.source})" * bool(each.source) + "."
            example = visit.link("/distributions", column=name) if table is INDICES else ""
            entries.append(Entry(name, name, subject, meaning, (), example))
    # A synonym may stand for a whole formula, as `spread` does, and then it has an entry of its own.
    others = defaultdict(list)
    for word, formula in (SYNONYMS | SYMBOLS).items():
        others[{"n": "vertices", "m": "edges"}.get(formula, formula)].append(word)
    for at, entry in enumerate(entries):
        words = [wording.label(entry.name), *others.get(entry.name, ())] if entry.usage == entry.name else []
        spaced = (word if word in SYMBOLS else word.replace("_", " ") for word in words)
        different = {_plain(word): word for word in spaced if len(word) < 3 or _plain(word) not in _plain(entry.name)}
        entries[at] = entry._replace(synonyms=tuple(different.values()))
    for formula, (name, *rest) in others.items():
        if not formula.isidentifier():
            entries.append(Entry(name, name, "shorthands", f"It is `{formula}`.", tuple(rest)))
    return entries


async def view(visit: Visit) -> Response:
    entries, sought = await _entries(visit), visit.text("q") or ""
    words = _plain(sought).split()

    def is_called_so(entry: Entry) -> bool:
        return words in (_plain(each).split() for each in (entry.name, *entry.synonyms))

    def mentions(entry: Entry) -> bool:
        text = _plain(" ".join([entry.usage, *entry.synonyms, entry.meaning]))
        return all(word in text for word in words)

    subjects: dict[str, list[Entry]] = {}
    for entry in sorted(
        filter(mentions, entries),
        key=lambda entry: (not is_called_so(entry), sought not in entry.synonyms, entry.subject),
    ):
        subjects.setdefault("by that name" if is_called_so(entry) else entry.subject, []).append(entry)
    return await visit.page("glossary", sought=sought, subjects=subjects)


async def completions(visit: Visit) -> Response:
    return as_json(visit.db.ds, [each._asdict() for each in await _entries(visit)])
