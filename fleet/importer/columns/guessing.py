"""Score how likely an unknown heading is to mean one of our columns.

Headings come here as plain words in lower case.
"""

import difflib
import re

from fleet.importer.columns import vocabulary
from fleet.importer.columns.definitions import Holds


def could_hold(heading: str, holds: Holds) -> bool:
    words = set(heading.split())
    if words & vocabulary.DATE_WORDS:
        return holds in (Holds.DATE, Holds.TIME)
    return holds == Holds.MONEY or not words & vocabulary.MONEY_WORDS


def likeliest(headings: dict[int, tuple[str, int]], column: str) -> list[int]:
    """The places of those that no other beats both in its likeness and in its other words."""
    merits = {at: _merits(*each, column) for at, each in headings.items()}
    bare = {at for at, (text, _rank) in headings.items() if " " not in text}
    return [
        at
        for at, own in merits.items()
        if not any(e != own and e[0] >= own[0] and e[1] >= own[1] for e in merits.values())
        if at in bare or all(merits[each] != own for each in bare)  # "Incident", not "Incident ID"
    ]


def _merits(heading: str, rank: int, column: str) -> tuple[int, int]:
    """How strong its telling word is, and what its other words say. Higher is better."""
    others = [word for word in heading.split() if word not in column.split("_")]
    is_apt, is_inapt = (
        any(re.match(starts, word) for word in others)
        for starts in (vocabulary.APT, vocabulary.INAPT)
    )
    is_apt |= column == "vehicle" and not vocabulary.NUMBER_WORDS.isdisjoint(others)
    # Whether the column's name comes first or last, and in which language, shows nothing.
    is_name = rank == -1 or (column == "date" and {"data", *vocabulary.DATE_WORDS} & {*others})
    return 0 if is_name else -rank, -1 if is_inapt else is_apt


def likeness(heading: str, column: str) -> tuple[int, int] | None:
    """Score a heading against a column. Lower is likelier, and below zero is a misspelling."""
    name, words = column.replace("_", " "), heading.split()
    if difflib.SequenceMatcher(None, heading, name).ratio() >= 0.85:
        return -2, 0
    if heading.startswith(f"{name} ") and column not in ("time", "vehicle", "event", "type"):
        return -1, len(words)
    likely = vocabulary.LIKELY.get(column, ())
    return next(((rank, len(words)) for rank, word in enumerate(likely) if word in words), None)
