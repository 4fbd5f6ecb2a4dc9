"""Score how likely an unknown heading is to mean one of our columns.

Headings come here as plain words in lower case.
"""

import difflib
import re

from fleet.importer.columns import vocabulary
from fleet.importer.columns.definitions import Holds
from fleet.importer.parsers.units import CURRENCIES, UNITS
from fleet.models.events import COST_PARTS


def could_hold(heading: str, holds: Holds) -> bool:
    words = set(heading.split())
    if words & vocabulary.DATE_WORDS:
        return holds in (Holds.DATE, Holds.TIME)
    return holds == Holds.MONEY or not words & {*vocabulary.MONEY_WORDS, "$", "€", "£"}


def with_cost_named(headings: list[str]) -> list[str]:
    """“Labour” alone may be hours, and “Parts” a list. Side by side, both are costs."""
    bare = [{"parts", "materials", "części"} & {*headings}, {"labour", "labor"} & {*headings}]
    priced = set.union(*bare) if all(bare) else set()
    if priced or any(likeness(each, column) for each in headings for column in COST_PARTS):
        priced.update(each for each in headings if re.fullmatch(vocabulary.BILLED, each))
    return [f"{each} cost" if each in priced else each for each in headings]


def is_total(heading: str) -> bool:
    """Whether a cost is that of the whole job, as “Actual cost” is and “Tyre cost” is not."""
    words = set(heading.split())
    return "total" in words or words <= vocabulary.PRICED | vocabulary.WHOLE_JOB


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
    likely = vocabulary.LIKELY.get(column, ())
    found = next(((rank, len(words)) for rank, word in enumerate(likely) if word in words), None)
    if column in vocabulary.UNLIKELY and re.search(vocabulary.UNLIKELY[column], heading):
        found = None
    if column in COST_PARTS:
        return (0, 0) if found and _is_priced(words) else None
    if column == "reference":  # "Order no" is one, and "Order status" is not
        return found if {*likely, "work", "repair", *vocabulary.NUMBER_WORDS} >= {*words} else None
    if column == "delay_minutes":  # and not "Delay reason"
        return found if {*likely, *vocabulary.DURATION_WORDS, *UNITS} >= {*words} else None
    if column == "cost" and any(likeness(heading, e) for e in COST_PARTS):
        return None
    if column == "repaired" and (words[1:] or heading == "repair"):  # such as "Repaired by"
        return None
    if difflib.SequenceMatcher(None, heading, name).ratio() >= 0.85:
        return -2, 0
    if heading.startswith(f"{name} ") and column not in ("time", "vehicle", "event", "type"):
        return -1, len(words)
    return found


def _is_priced(words: list[str]) -> bool:
    is_other = any(word in UNITS or word in ("qty", "quantity", "count") for word in words)
    return not is_other and any(word in vocabulary.PRICED or word in CURRENCIES for word in words)
