"""The options that a user gives an import. REST and saved mappings use the same names."""

import codecs
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet.health.preview import CHOICES as FIXES
from fleet.importer.columns.definitions import EVENTS, Layout
from fleet.importer.parsers.cells import DECIMAL_MARKS
from fleet.importer.parsers.dates import DATE_ORDERS, SWAPPED
from fleet.importer.parsers.ranges import parse_ranges
from fleet.importer.parsers.units import fitting_units
from fleet.models import Kind, Unit

EVERY = "*"  # in place of a column's name, or of a row's place
UPDATE, ADD, SKIP = ACTIONS = "update", "add", "skip"  # for a row that resembles a logged event
# A saved mapping has these too.
RULES = ("every", "split", "keep", "skip", "ranges", "only_ranges", "lines_apart")
# A new event code is of a `Kind`, or is one of these two failures, which set its `repaired`.
FAILURES = {"repaired": True, "replaced": False}
SPLITTABLE = ("component", "event", "cause", "description")


@dataclass(frozen=True)
class Options:
    encoding: str = ""
    separator: str = ""
    header_row: int | None = None
    sheets: list[str] = field(default_factory=list)  # none means all that have the columns
    decimal: dict[str, str] = field(default_factory=dict)  # column → point or comma
    dates: dict[str, str] = field(default_factory=dict)  # column → dmy, mdy or ymd
    guess: bool = False  # take the likeliest column for a heading that is not known
    columns: dict[str, str] = field(default_factory=dict)  # heading → column, or "" to pass over
    units: dict[str, str] = field(default_factory=dict)  # heading → the unit of its numbers
    # Column → the file's name → ours. "" is none, the name itself adds it, and None is undecided.
    values: dict[str, dict[str, str | None]] = field(default_factory=dict)
    new_codes: dict[str, str] = field(default_factory=dict)  # event code to add → its kind
    create: list[str] = field(default_factory=list)  # columns whose unknown names are added
    vehicle_type: str = ""  # of the vehicles that are added
    unit: str = ""  # of that type, if it is new too
    fill_down: list[str] = field(default_factory=list)  # columns where empty means "as above"
    vehicle_per_sheet: bool = False  # a sheet that names no vehicle is called after its own
    set_aside: bool = False  # import the good rows even if some are bad
    resembling: dict[str, str] = field(default_factory=dict)  # a row's place → one of ACTIONS
    health: dict[str, str] = field(default_factory=dict)  # a kind of doubt → what settles them all
    every: dict[str, str] = field(default_factory=dict)  # column → its value in all rows
    split: dict[str, str] = field(default_factory=dict)  # column → what parts the jobs in a cell
    keep: dict[str, list[str]] = field(default_factory=dict)  # heading → the values that count
    skip: dict[str, list[str]] = field(default_factory=dict)  # heading → those that do not
    ranges: dict[str, str] = field(default_factory=dict)  # vehicle numbers, as 1-99 → their type
    only_ranges: bool = False  # skip the rows of all other vehicles
    lines_apart: bool = False  # each line of an order is an event, even if they are one job
    forget: bool = False  # take none of the RULES from a saved mapping

    def check(self, layout: Layout) -> None:
        if found := dict(self._problems(layout)):
            raise ValidationError(found)

    def _problems(self, layout: Layout) -> Iterator[tuple[str, str]]:
        if self.encoding and not _is_encoding(self.encoding):
            yield "encoding", _("There is no encoding called “%s”.") % self.encoding
        if len(self.separator) > 1 or self.separator in ('"', "\n", "\r"):
            yield "separator", _("Give one character, such as a semicolon.")
        if self.header_row is not None and self.header_row < 1:
            yield "header_row", _("Rows are counted from 1.")
        yield from self._rule_problems(layout)
        columns = [*layout.columns, *layout.combined]
        for name, given, allowed in (
            ("decimal", self.decimal, [EVERY, *columns]),
            ("decimal", self.decimal.values(), list(DECIMAL_MARKS)),
            ("dates", self.dates, [EVERY, *columns]),
            ("dates", self.dates.values(), [*DATE_ORDERS, SWAPPED]),
            ("columns", filter(None, self.columns.values()), columns),
            ("units", filter(None, self.units.values()), fitting_units()),
            ("values", self.values, list(layout.links)),
            ("new_codes", self.new_codes.values(), [*Kind.values, *FAILURES]),
            ("create", self.create, [each for each in layout.links if each != "event"]),
            ("fill_down", self.fill_down, list(layout.columns)),
            ("every", self.every, list(layout.columns)),
            ("split", self.split, SPLITTABLE),
            ("health", self.health, list(FIXES)),
            *(("health", [self.health[e]], FIXES[e]) for e in FIXES if e in self.health),
            ("resembling", self.resembling.values(), ACTIONS),
            ("unit", filter(None, [self.unit]), Unit.values),
        ):
            for wrong in (each for each in given if each not in allowed):
                text = _("“%(given)s” is not one of: %(allowed)s.")
                yield name, text % {"given": wrong, "allowed": ", ".join(allowed)}

    def _rule_problems(self, layout: Layout) -> Iterator[tuple[str, str]]:
        if not all(value.strip() for value in self.every.values()):
            yield "every", _("Give the value that every row is to have.")
        if not all(self.split.values()):
            yield "split", _("Give the sign that stands between the jobs, such as a comma.")
        if self.split and layout is not EVENTS:
            yield "split", _("Only a row of events can list several jobs.")
        for name, listed in (("keep", self.keep), ("skip", self.skip)):
            if not all(heading.strip() and values for heading, values in listed.items()):
                yield name, _("Give a column's heading, and at least one of its values.")
        if self.ranges and "vehicle" not in layout.columns:
            yield "ranges", _("This kind of sheet names no vehicles.")
        if self.only_ranges and not self.ranges:
            yield "ranges", _("Give the ranges whose vehicles are to be kept.")
        try:
            parse_ranges(self.ranges)
        except ValidationError as error:
            yield "ranges", error.messages[0]


def by_pattern(given: Mapping[str, str | None], key: str, names: Container[str]) -> str | None:
    """What is given for the longest pattern that fits a name: `pm*`, or `*` for all the rest.

    One of the file's own `names` is no pattern, even if it ends in a star.
    """
    patterns = (f"{key[:length]}{EVERY}" for length in range(min(len(key), 50), -1, -1))
    return next((given[e] for e in patterns if given.get(e) is not None and e not in names), None)


def _is_encoding(name: str) -> bool:
    try:
        b"abcd".decode(name, "replace")
        codecs.getincrementaldecoder(name)
    except (LookupError, ValueError):
        return False
    return True
