"""Apply the user's rules to a file's rows: which ones count, and the values that they all get."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from fleet.importer.columns.definitions import EVENTS
from fleet.importer.columns.header_row import Header
from fleet.importer.columns.matching import words_of
from fleet.importer.errors import Question
from fleet.importer.options import RULES, Options
from fleet.importer.parsers import cells
from fleet.importer.parsers.ranges import numbered, parse_ranges
from fleet.importer.report import Report
from fleet.importer.rows.raw import RawRow
from fleet.models import key_of
from resurs import formats


class Filter(NamedTuple):
    heading: str
    place: int | None  # None where the sheet has no such column
    values: tuple[str, ...]
    keeps: bool  # the rows that have one of the values; or else it skips them


class RowRules:
    """The rules of one table, which has them from the options or from a saved mapping."""

    def __init__(self, header: Header, skipped: Counter[str]) -> None:
        self.header, self.skipped, rules = header, skipped, header.rules
        self.ranges = parse_ranges(rules.ranges)
        self.filters = [
            Filter(heading, _place(header, heading), tuple(map(_key, values)), keeps)
            for keeps, listed in ((True, rules.keep), (False, rules.skip))
            for heading, values in listed.items()
        ]
        self._type_column = "vehicle_type" if header.layout is EVENTS else "type"
        self._type_of = lru_cache(50_000)(self._look_up_type)

    def admits(self, raw: RawRow) -> bool:
        """Whether the row counts. If it does, it now has the values that the rules give it."""
        if raw.header.under or raw.overflows:  # its cells may be in the wrong columns: it is bad
            return True
        for heading, place, values, keeps in self.filters:
            if place is not None:
                cell = raw.cells[place] if place < len(raw.cells) else ""
                if (_key(cell) in values) != keeps:
                    self.skipped[heading] += 1
                    return False
        raw.values.update(self.header.every)
        if self.ranges and _key(vehicle := raw.values.get("vehicle", "")):
            if name := self._type_of(vehicle):
                raw.values.setdefault(self._type_column, name)
            elif self.header.rules.only_ranges:
                self.skipped[""] += 1
                return False
        return True

    def _look_up_type(self, vehicle: Any) -> str:
        number = numbered(vehicle)
        return next((name for e, name in self.ranges.items() if number and e.holds(*number)), "")


def with_rules(rows: Iterable[RawRow], skipped: Counter[str]) -> Iterator[RawRow]:
    """The rows that count. The others go into `skipped`, under the heading that ruled them out."""
    header, rules = None, None
    for raw in rows:
        if raw.header is not header:
            header = raw.header
            has_rules = any(getattr(header.rules, name) for name in RULES)
            rules = RowRules(header, skipped) if has_rules else None
        if not rules or rules.admits(raw):
            yield raw


def rule_questions(headers: list[Header]) -> Iterator[Question]:
    """A rule that names no column of a sheet would silently do nothing."""
    lacking = {
        each.heading: header.where
        for header in reversed(headers)
        for each in RowRules(header, Counter()).filters
        if each.place is None
    }
    for heading, where in lacking.items():
        message = _("Rows are kept or skipped by “%s”, but there is no such column.") % heading
        yield Question(message, where, "", "rules")
    read = {column for header in headers for column in header.columns}
    unread = {
        e: each.where for each in reversed(headers) for e in each.rules.split if e not in read
    }
    for column, where in unread.items():
        message = _("Jobs are split by their %s, but no column is read as that. Map one to it.")
        yield Question(message % EVENTS.label(column), where, "", "rules")


def report_rules(
    report: Report, headers: list[Header], given: Options, skipped: Counter[str]
) -> None:
    """Say which rules were in force, and what they did."""
    report.skipped = skipped.total()
    for header in reversed(headers):
        report.rules |= {name: rule for name in RULES if (rule := getattr(header.rules, name))}
        report.rules |= {"every": header.every} if header.rules.every else {}
    for column, value in report.rules.get("every", {}).items():
        words = {"column": headers[0].layout.label(column), "value": value}
        report.notice(_("In every row, the %(column)s is “%(value)s”.") % words)
    for heading in {**report.rules.get("keep", {}), **report.rules.get("skip", {})}:
        words = {"heading": heading, "count": formats.number(skipped[heading])}
        report.notice(_("Rows that were skipped for their “%(heading)s”: %(count)s.") % words)
    if report.rules.get("only_ranges"):
        text = _("Rows that were skipped since their vehicle is in none of the ranges: %s.")
        report.notice(text % formats.number(skipped[""]))
    if report.rules.get("lines_apart"):
        report.notice(_("Each line of an order counts as an event of its own."))
    if kept := [
        name for name, rule in report.rules.items() if rule and rule != getattr(given, name)
    ]:
        text = _("These rules were taken from the last file with such headings: %s.")
        report.notice(text % ", ".join(kept))


def _place(header: Header, name: str) -> int | None:
    """A column is named by the file's heading, or else by ours."""
    own = (at for at, each in enumerate(header.headings) if words_of(each.text) == words_of(name))
    return next(own, next((at for at, column in header.picks if column == name), None))


@lru_cache(50_000, typed=True)
def _key(cell: Any) -> str:
    """Case and spacing do not matter, and all the ways to write nothing are one."""
    key = key_of(cells.text(cell))
    return "" if key in cells.NO_VALUE else key
