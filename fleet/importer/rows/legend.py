"""Read a second file, the legend, which says what the codes in a log mean.

It needs no particular headings. A column of codes is one that has the log's codes in it, and their
meanings stand beside them.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import closing

from fleet.importer.checks.lookup import unpadded
from fleet.importer.columns import vocabulary
from fleet.importer.columns.matching import words_of
from fleet.importer.files import limits
from fleet.importer.files.sources import Source
from fleet.importer.parsers import cells
from fleet.models import key_of
from fleet.models.record import tidy

EXPLAINED = ("event", "component", "cause", "effect")
HEADINGS_WITHIN = 10  # rows

Rows = list[list[str]]


def meanings_in(
    source: Source, codes: Mapping[str, set[str]], headings: Mapping[str, str]
) -> dict[str, dict[str, str]]:
    """By our column, the meaning of each of the log's `codes` that the legend has just one for.

    `headings` gives our column for each of the log's own, by which a legend may name its lists.
    """
    limits.check_rows(source.rows, limits.MOST_REGISTER_ROWS)
    used = {column: set(map(_key, names)) for column, names in codes.items()}
    columns = {words_of(name): column for name, column in headings.items()} | {e: e for e in codes}
    found: dict[tuple[str, str], set[str]] = {}
    for label, pairs in _lists(source, set().union(*used.values()), columns):
        listed = {code for code, _meaning in pairs}
        # A short code may be in several of the log's columns. The list is for the one it fits best.
        fitting = sorted(used, key=lambda e: -len(listed & used[e]) / len(listed | used[e]))
        fitting = [label] if label in used else fitting
        for code, meaning in pairs:
            if column := next((each for each in fitting if code in used[each]), ""):
                found.setdefault((column, code), set()).add(meaning)
    sure = {code: min(each) for code, each in found.items() if len(set(map(key_of, each))) == 1}
    return {
        column: {key_of(e): sure[column, _key(e)] for e in names if (column, _key(e)) in sure}
        for column, names in codes.items()
    }


def _lists(
    source: Source, used: set[str], columns: Mapping[str, str]
) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Each list of codes and meanings, with the column that its sheet, heading or rows name."""
    with closing(source.sheets()) as sheets:
        for sheet, its_rows in sheets:
            rows = [[tidy(cells.text(cell)) for cell in row] for row in its_rows]
            width = max(map(len, rows), default=0)
            limits.check_columns(width)
            rows = [[*row, *[""] * (width - len(row))] for row in rows]
            top = _headings(rows, used)
            for at, beside in _code_places(rows, top, used):
                lists: dict[str, list[tuple[str, str]]] = {}
                for row in (each for each in rows if each[at] and each[beside]):
                    others = [e for place, e in enumerate(row) if place not in (at, beside)]
                    names = [*others, top[at].removesuffix(" code"), top[at], sheet]
                    label = next(filter(None, (columns.get(words_of(e)) for e in names)), "")
                    lists.setdefault(label, []).append((_key(row[at]), row[beside]))
                yield from lists.items()


def _headings(rows: Rows, used: set[str]) -> list[str]:
    """The first row with two words and no code. A legend with none gets empty headings."""
    for row in rows[:HEADINGS_WITHIN]:
        if not used.isdisjoint(map(_key, row)):
            break
        if sum(map(bool, row)) > 1:
            return [words_of(each) for each in row]
    return [""] * len(rows[0]) if rows else []


def _code_places(rows: Rows, top: list[str], used: set[str]) -> Iterator[tuple[int, int]]:
    """The place of each column of codes, and of their meanings. Lists may stand side by side."""
    places = range(len(top))
    hits = {at: count for at in places if (count := len({_key(e[at]) for e in rows} & used))}
    explaining = [at for at in places if re.search(vocabulary.MEANINGS, top[at])]
    headed = [at for at in hits if re.search(vocabulary.CODES, top[at]) and at not in explaining]
    for at in headed or sorted(hits, key=lambda each: -hits[each])[:1]:
        nearest = sorted(set(places) - {at}, key=lambda each: (each < at, abs(each - at)))
        worded = [e for e in nearest if any(row[e] for row in rows)]
        if beside := [each for each in nearest if each in explaining] or worded:
            yield at, beside[0]


def _key(code: str) -> str:
    return unpadded(key_of(code))
