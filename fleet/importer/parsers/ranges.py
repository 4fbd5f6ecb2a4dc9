"""Ranges of vehicle numbers, such as 4000-4199 or B100-B199."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet.importer.parsers import cells

GAP = 100  # unused numbers in a row, which part one series from the next
_NUMBER = re.compile(r"(\D*)(\d{1,3}(?:[ ,]\d{3}){1,5}|\d{1,18})(?:[.,]00?)?")
_RANGE = re.compile(r"(\D*\d+)(?: ?(?:-|–|\.\.|to) ?(\D*\d+))?")


class Range(NamedTuple):
    letters: str  # that its numbers start with
    first: int
    last: int

    def __str__(self) -> str:
        ends = dict.fromkeys([self.first, self.last])
        return "-".join(f"{self.letters.upper()}{each}" for each in ends)

    def holds(self, letters: str, number: int) -> bool:
        return letters == self.letters and self.first <= number <= self.last


def numbered(cell: Any) -> tuple[str, int] | None:
    """A vehicle's letters and its number, if it is named so."""
    if not (match := _NUMBER.fullmatch(cells.spelling(cell))):
        return None
    return "".join(filter(str.isalpha, match[1])), int(re.sub(r"\D", "", match[2]))


def parse_ranges(types: Mapping[str, str]) -> dict[Range, str]:
    """Read the ranges that name these types. Raises ValidationError unless they are all apart."""
    found = sorted((_parse(text), name.strip()) for text, name in types.items())
    for (one, _type), (other, _its) in pairwise(found):
        if one.holds(other.letters, other.first):
            text = _("The ranges %(one)s and %(other)s overlap.")
            raise ValidationError(text % {"one": one, "other": other})
    if unnamed := next((each for each, name in found if not name), None):
        raise ValidationError(_("Name the vehicle type of the range %s.") % str(unnamed))
    return dict(found)


def series_in(rows: Mapping[str, int]) -> list[tuple[Range, int]]:
    """The runs of numbers among these vehicles, each with its count of rows, the largest first."""
    found: list[tuple[Range, int]] = []
    for (letters, number), count in sorted((e, n) for k, n in rows.items() if (e := numbered(k))):
        first = number
        if found and found[-1][0].holds(letters, max(found[-1][0].first, number - GAP)):
            series, earlier = found.pop()
            first, count = series.first, count + earlier
        found.append((Range(letters, first, number), count))
    return sorted(found, key=lambda each: -each[1])


def _parse(text: str) -> Range:
    match = _RANGE.fullmatch(cells.spelling(text))
    first, last = (numbered(match[1]), numbered(match[2] or match[1])) if match else (None, None)
    if not (first and last) or last[0] not in ("", first[0]) or first[1] > last[1]:
        raise ValidationError(_("“%s” is not a range of numbers, such as 4000-4199.") % text)
    return Range(*first, last[1])
