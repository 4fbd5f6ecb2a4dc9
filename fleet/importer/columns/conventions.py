"""Find each column's decimal mark and date order, in a first pass over the file.

1,234 and 03/04/2020 have two readings each. The column's other cells decide between them. Where
they do not, there is a question: nothing is guessed.
"""

import re
import zoneinfo
from collections.abc import Callable, Iterator
from datetime import date
from functools import lru_cache
from itertools import combinations
from typing import Any

from django.utils.translation import gettext as _

from fleet.importer.columns import vocabulary
from fleet.importer.columns.definitions import NUMERIC, Holds, Layout
from fleet.importer.errors import Question
from fleet.importer.files.workbook_cells import Uncalculated
from fleet.importer.options import EVERY, Options
from fleet.importer.parsers import cells, dates, units
from fleet.importer.parsers.cells import Readings, Unreadable
from fleet.importer.rows.raw import RawRow
from fleet.models.record import tidy
from resurs.models import Company

REMEMBERED = 50_000  # distinct cells of a column
# With so many different cells like 1,234, decimals would have shown one with fewer places.
MANY_DOUBTFUL = 100
SEVERAL = 2
# Many rows would share these as their order number: nothing, 0, or a spreadsheet's 1.2E+11.
_NO_NUMBER = re.compile("|".join([*map(re.escape, cells.NO_VALUE), r"0+|\d[.,]?\d*e\+\d\d"]))
MARK_BESIDE = {",": "point", ";": "comma"}  # the decimal mark that goes with a separator


class Convention:
    """What one column's cells show of its decimal mark, or of its order of day and month."""

    def __init__(self, readings_of: Callable[[Any], Readings], all_of: list[str]) -> None:
        self.readings_of = lru_cache(REMEMBERED, typed=True)(readings_of)
        self.all_of, self.possible = all_of, set(all_of)
        self.doubts: dict[tuple[str, ...], tuple[RawRow, Any]] = {}  # a cell that two read apart
        self.doubtful: set[str] = set()
        self.has_bare_number = False
        self.chosen = all_of
        self.low_days: list[tuple[RawRow, date]] = []  # a workbook's dates that could be turned
        self.has_high_day = self.swaps = False
        self._seen: set[Any] = set()

    def see(self, raw: RawRow, cell: Any) -> None:
        if cell in self._seen:
            return
        if len(self._seen) < REMEMBERED:
            self._seen.add(cell)
        if type(cell) is str and cell.isdigit():
            self.has_bare_number |= bool(cell.strip("0"))
        elif readings := self.readings_of(cell):
            self.possible &= readings.keys()
            if isinstance(cell, date):
                self.has_high_day |= cell.day > 12
                if cell.day != cell.month and len(self.low_days) < SEVERAL:
                    self.low_days.append((raw, cell))
            for pair in combinations(readings, 2):
                if readings[pair[0]] != readings[pair[1]]:
                    self.doubts.setdefault(pair, (raw, cell))
                    if len(self.doubtful) < REMEMBERED:
                        self.doubtful.add(cell)

    def settle(self, given: str | None) -> tuple[RawRow, Any] | None:
        """Choose, and return a cell that is still in doubt."""
        self.chosen = [given] if given else [e for e in self.all_of if e in self.possible]
        self.chosen = self.chosen or self.all_of  # they disagree, so each must speak for itself
        return next((v for pair, v in self.doubts.items() if set(pair) <= set(self.chosen)), None)

    @property
    def seems_swapped(self) -> bool:
        """Excel turns 03/06 into a date by its own order, and leaves 23/06 as text if it cannot."""
        is_split = not self.has_high_day and ("dmy", "mdy") not in self.doubts
        has_text = len(self.possible & {"dmy", "mdy"}) == 1
        return is_split and has_text and len(self.low_days) >= SEVERAL

    def read(self, cell: Any) -> Any:
        if self.swaps and isinstance(cell, date):
            cell = _turned(cell)
        readings = self.readings_of(cell)
        return next((readings[each] for each in self.chosen if each in readings), None)


class Columns:
    def __init__(self, layout: Layout, options: Options) -> None:
        self.layout, self.options = layout, options
        company = Company.current()
        self.currency = cells.spelling(company.currency)
        self.zone = zoneinfo.ZoneInfo(company.time_zone)
        self.epoch, self.separator = dates.EXCEL_EPOCH, ""  # the file's own, once it is open
        self.conventions = {
            name: Convention(units.amount_readings, list(cells.DECIMAL_MARKS))
            if holds in NUMERIC
            else Convention(self._day_readings, list(dates.DATE_ORDERS))
            for name, holds in layout.columns.items()
            if holds in NUMERIC or holds == Holds.DATE
        }
        self.names: dict[str, dict[Any, int]] = {  # the rows that have each cell
            name: {} for name, holds in layout.columns.items() if holds == Holds.NAME
        }
        self._read = lru_cache(4 * REMEMBERED, typed=True)(self._read_cell)

    def see(self, raw: RawRow) -> None:
        for name, cell in raw.values.items():
            if convention := self.conventions.get(name):
                convention.see(raw, cell)
            elif (seen := self.names.get(name)) is not None:
                if cell in seen:
                    seen[cell] += 1
                elif len(seen) < REMEMBERED:
                    seen[cell] = 1

    def settle(self) -> Iterator[Question]:
        for name, convention in self.conventions.items():
            is_date = self.layout.columns[name] == Holds.DATE
            option = "dates" if is_date else "decimal"
            given = getattr(self.options, option)
            stated = given.get(name) or given.get(EVERY)
            convention.swaps = stated == dates.SWAPPED
            doubt = convention.settle(None if convention.swaps else stated)
            if not stated and convention.seems_swapped:
                yield _swap_question(name, convention)
                continue
            if doubt and not is_date:
                doubt = convention.settle(self._mark_beside_thousands(name, *doubt))
            if doubt:
                raw, cell = doubt
                readings = convention.readings_of(cell)
                values = {each: readings[each] for each in convention.chosen if each in readings}
                message = _("“%s” can be read in more than one way.") % cells.text(cell)
                yield _question(option, name, raw, message, values)

    @property
    def found(self) -> dict[str, str]:
        """The convention of each column that has shown or been given one."""
        return {name: e.chosen[0] for name, e in self.conventions.items() if len(e.chosen) == 1}

    def read(self, raw: RawRow) -> dict[str, Any]:
        """Values by column. One in use is an Amount, since its vehicle decides its unit."""
        own = raw.units
        return {
            name: value
            for name, cell in raw.values.items()
            if (value := self._read(name, cell, own.get(name, ""))) is not None
        }

    def _day_readings(self, cell: Any) -> Readings:
        return dates.date_readings(cell, self.zone, self.epoch)

    def _mark_beside_thousands(self, name: str, raw: RawRow, cell: Any) -> str | None:
        """Records keep two places, so the file may show 1,234 to be whole, but no fraction."""
        doubted = self.conventions[name]
        groups = {mark for each in doubted.doubtful for mark in re.findall(r"\d([,.])\d", each)}
        if len(groups) != 1 or len(doubted.possible) != 2:
            return None
        mark = "point" if groups == {","} else "comma"
        shown = [e.possible for e in self.conventions.values() if e.all_of == doubted.all_of]
        none_disagrees = all(mark in each for each in shown)
        many = doubted.has_bare_number and len(doubted.doubtful) >= MANY_DOUBTFUL
        # No meter shows thousandths, though a column in thousands of km may.
        is_meter = self.layout.columns[name] == Holds.USE and not _says_thousands(
            f"{raw.units.get(name, '')} {cell}"
        )
        is_usual = is_meter and MARK_BESIDE.get(self.separator, mark) == mark
        return mark if many or (none_disagrees and (is_usual or {mark} in shown)) else None

    def _read_cell(self, name: str, cell: Any, unit: str) -> Any:
        holds = self.layout.columns[name]
        if isinstance(cell, Uncalculated):
            message = _(
                "The formula “%s” has no stored result. "
                "Open the workbook in a spreadsheet, recalculate it, and save it."
            )
            return Unreadable(message % cell)
        if holds == Holds.TEXT:
            return cells.text(cell) or None
        if name == "reference" and _NO_NUMBER.fullmatch(cells.spelling(cell)):
            return None
        if holds == Holds.NAME:
            return tidy(cells.text(cell)) or None
        if (written := cells.spelling(cell)) in cells.NO_VALUE:
            return None
        if holds == Holds.KEYWORD:
            return units.UNITS.get(written.rstrip("."), written) if name == "unit" else written
        if name == "repaired" and written in vocabulary.REPAIRED:
            return vocabulary.REPAIRED[written]
        if holds == Holds.FLAG:
            return cells.flag(cell)
        if holds == Holds.TIME:
            if (clock := dates.time_of(cell)) is None:
                return Unreadable(_("“%s” is not a time of day.") % cells.text(cell))
            return clock.replace(tzinfo=None)
        value = self.conventions[name].read(cell)
        if holds == Holds.DATE:
            message = _("“%s” is not a date, or not written like the rest. Write it as 2024-12-31.")
            return value or Unreadable(message % cells.text(cell))
        if value is None:
            return Unreadable(cells.not_a_number() % cells.text(cell))
        if unit.startswith("thousand") and _says_thousands(written):  # it is multiplied already
            unit = unit.removeprefix("thousand").strip()
        return self._number(holds, units.Amount(value.value, value.unit or unit), cell)

    def _number(self, holds: Holds, amount: units.Amount, cell: Any) -> Any:
        if holds == Holds.USE:
            return amount
        if holds in (Holds.HOURS, Holds.MINUTES):
            return units.converted(amount, "h" if holds == Holds.HOURS else "min")
        if holds == Holds.MONEY and amount.unit in units.CURRENCIES:
            self.currency = self.currency or amount.unit
            ours = units.CURRENCIES.get(self.currency, frozenset([self.currency]))
            if not ours & units.CURRENCIES[amount.unit]:
                text = _("“%(cell)s” is not in %(currency)s, and Resurs converts no money.")
                return Unreadable(
                    text % {"cell": cells.text(cell), "currency": self.currency.upper()}
                )
        elif amount.unit and (holds, amount.unit) != (Holds.NUMBER, "%"):
            text = _("“%(cell)s” is in %(unit)s, which does not suit this column.")
            return Unreadable(text % {"cell": cells.text(cell), "unit": amount.unit})
        if holds != Holds.WHOLE_NUMBER:
            return units.converted(amount, amount.unit)
        if amount.value % 1:
            return Unreadable(_("%s is not a whole number.") % amount.value)
        return int(amount.value)


def _says_thousands(text: str) -> bool:
    return not units.THOUSANDS.isdisjoint(re.findall(r"[^\W\d]+", text.lower()))


def _turned(day: date) -> date:
    return day.replace(month=day.day, day=day.month) if day.day <= 12 else day


def _question(option: str, name: str, raw: RawRow, message: str, values: Readings) -> Question:
    """`values` has what the cell would say under each answer."""
    choices = [
        (answer, f"{e.day:%d %B %Y}" if option == "dates" else f"{e.value.normalize():f}")
        for answer, e in values.items()
    ]
    flag = _(" or ").join(f"--{option} {name}={answer} ({said})" for answer, said in choices)
    heading = raw.header.heading_of(name)
    return Question(message, raw.where, heading, f"{option}.{name}", choices, flag)


def _swap_question(name: str, convention: Convention) -> Question:
    raw, day = convention.low_days[0]
    answers = {convention.chosen[0]: day, dates.SWAPPED: _turned(day)}
    message = _(
        "Days up to the 12th are dates here, and later ones are text. "
        "The spreadsheet may have swapped day and month."
    )
    values = {answer: dates.Moment(each, None) for answer, each in answers.items()}
    return _question("dates", name, raw, message, values)
