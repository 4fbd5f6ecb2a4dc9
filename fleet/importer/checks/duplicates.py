"""Find the events of a file that are in the log already, exactly or in another form.

Each logged event cancels one equal row, so a real repeat in a file is kept. A corrected or
voided event cancels the row that it came from, so that a mended mistake is not brought back.
An order number identifies a row whatever else was edited, and keeps two orders apart.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from itertools import product
from operator import itemgetter
from typing import Any, NamedTuple

from fleet.models import Event
from fleet.models.events import COST_PARTS
from fleet.selectors.similarity import Likeness, Traits, compare, plain_words

# Rows that agree in these are one event. Costs, causes and notes are often filled in later.
IDENTITY = ("vehicle_id", "date", "code_id", "odometer", "component_id", "position", "description")
DETAILS = (
    *("time", "cause_id", "effect_id", "downtime_hours", "labour_hours", "delay_minutes"),
    *("cost", *COST_PARTS, "repaired", "new_odometer", "notes", "reference"),
)
FLAGS = ("odometer_confirmed", "not_duplicate", "voided", "void_reason")
FIELDS = IDENTITY + DETAILS + FLAGS
_TIME, _NOTES, _REFERENCE, _VOIDED = map(FIELDS.index, ("time", "notes", "reference", "voided"))
_TRAITS = itemgetter(*map(FIELDS.index, Traits._fields))

Row = tuple[Any, ...]  # in the order of FIELDS, as `plain` gives each value
Span = tuple[str, str]  # a file's first and last dates
FEW = 2  # first or last rows of a file, whose dates a later copy may have corrected
MOST_LINES = 100  # of one order for one vehicle; a number that more events share identifies none


def plain(value: Any) -> Any:
    """Convert a value to a type that both databases accept."""
    return value if value is None or type(value) in (int, bool) else str(value)


def uncoded(row: Row, code: str) -> Row:
    """Return the row as it would have been logged with an unknown code, which is kept as text."""
    return (*row[:2], None, *row[3:6], "; ".join(filter(None, [code, row[6]])), *row[7:])


class SheetOverlap:
    """A workbook's sheets may repeat each other, as a year's does its months'."""

    def __init__(self) -> None:
        self._sheet = ""
        self._earlier: Counter[int] = Counter()
        self._own: Counter[int] = Counter()

    def repeats(self, sheet: str, row: Row) -> bool:
        if sheet != self._sheet:
            self._earlier |= self._own
            self._sheet, self._own = sheet, Counter()
        key = hash(repr(row))  # new records have negative ids, and -1 hashes as -2 does
        self._own[key] += 1
        return self._own[key] <= self._earlier[key]


class Logged(NamedTuple):
    """An event, with the values that it has and those that it had before a correction."""

    pk: int
    batch: int | None
    now: Row
    versions: list[Row]  # `now` is the last

    def changes_by(self, row: Row) -> dict[str, Any]:
        """What an update would set. It empties no field, and brings back no corrected value."""
        if self.now[_VOIDED] or row[_VOIDED]:
            return {}
        known = zip(*map(_comparable, self.versions), strict=True)
        return {
            name: value
            for name, value, new, old in zip(FIELDS, row, _comparable(row), known, strict=False)
            if new is not None and new not in old
        }


class Match(NamedTuple):
    event: Logged
    is_sure: bool  # they differ only in details, or in what one of them leaves out


class DuplicateFinder:
    def __init__(self) -> None:
        self._vehicles: set[int] = set()
        self._exact: dict[int, list[int]] = {}  # a row's hash → the events that are, or were, it
        self._days: set[int] = set()  # hashes of vehicle and date
        self._undated: set[int] = set()  # hashes of `_without_date`
        self._used: set[int] = set()
        self._dates: set[str] = set()  # of the file
        self._orders: set[int] = set()  # hashes of vehicle and order number
        self._work: Counter[int] = Counter()  # events, by the hash of `_work`
        self._trusts_orders = True

    def is_logged(self, row: Row) -> bool | None:
        """None if it may be a logged event, which a later row may yet prove to be its own."""
        self._dates.add(row[1])
        if row[0] not in self._vehicles:
            self._load(row[0])
        if hash(row[:2]) in self._days:
            return self._use(self._exact.get(_whole(row), ())) or None
        if row[_REFERENCE] and (hash(_order(row)) in self._orders or self._ordered_for(row)):
            return None
        if not self._days:
            return False
        undated = _without_date(row)
        return None if undated and hash(undated) in self._undated else False

    def logged_apart(self, lines: list[Row]) -> list[int]:
        """The places of those lines of one job that the log has as further events of their own.

        Such is a credit that came in a later file. Joined to its job now, it would count twice.
        """
        self._dates.update(line[1] for line in lines)
        if lines[0][0] not in self._vehicles:
            self._load(lines[0][0])
        if hash(_order(lines[0])) not in self._orders:
            return []
        own = [at for at, line in enumerate(lines) if _whole(line) in self._exact]
        events = sum(self._work[hash(each)] for each in set(map(_work, lines)))
        return own if events > len(own) else own[1:]  # or else the first is the job so far

    def settle(self, rows: list[tuple[Row, str]]) -> list[Match | None]:
        """For the rows that may be an event, each with the file's code: the event, if any.

        The closest matches are made first. Events at two different times are never one.
        """
        vehicles = {row[0] for row, _code in rows}
        vehicles |= {self._ordered_for(row) for row, _code in rows if row[_REFERENCE]}
        unused = [event for event in _logged(vehicles) if event.pk not in self._used]
        span = min(self._dates, default=""), max(self._dates, default="")
        self._trusts_orders = not self._is_renumbered([row for row, _code in rows], unused)
        matches = self._sure_matches(rows, unused)
        if self._trusts_orders:
            self._match_orders([row for row, _code in rows], unused, matches, span)
        near: dict[Row | None, list[Logged]] = {}
        for event in unused:
            if event.pk not in self._used and not event.now[_VOIDED]:
                near.setdefault(event.now[:2], []).append(event)
                near.setdefault(_without_date(event.now), []).append(event)
        near.pop(None, None)
        pairs = [
            (at, event, _compare(row, event.now))
            for at, (row, _code) in enumerate(rows)
            if not (matches[at] or row[_VOIDED])
            for event in (*near.get(row[:2], ()), *near.get(_without_date(row), ()))
            if not self._are_two_orders(row, event.now)
        ]
        pairs.sort(key=lambda pair: (len(pair[2].conflicting), -len(pair[2].agreeing)))
        for at, event, likeness in pairs:
            if likeness.is_close and not matches[at] and self._use([event.pk]):
                matches[at] = Match(event, is_sure=False)
        batches = {event.batch for _at, event, _likeness in pairs}
        copied = {batch for batch in batches if batch and self._is_copy_of(batch, span)}
        for at, event, likeness in pairs:
            # A file of later months lacks the earlier events, and may have others just like them.
            is_missed = span[0] <= event.now[1] <= span[1] or (
                "odometer" in likeness.agreeing and likeness.evidence > 1
            )
            is_edit = likeness.may_be_edited and is_missed and event.batch in copied
            if is_edit and not matches[at] and self._use([event.pk]):
                matches[at] = Match(event, is_sure=False)
        return matches

    def _load(self, vehicle: int) -> None:
        self._vehicles.add(vehicle)
        for event in _logged([vehicle]):
            self._undated.add(hash(_without_date(event.now)))
            if event.now[_REFERENCE]:
                self._work[hash(_work(event.versions[0]))] += 1
            for version in event.versions:
                self._exact.setdefault(_whole(version), []).append(event.pk)
                self._days.add(hash(version[:2]))
                if version[_REFERENCE]:
                    self._orders.add(hash(_order(version)))

    def _sure_matches(
        self, rows: list[tuple[Row, str]], events: list[Logged]
    ) -> list[Match | None]:
        days: dict[Row, list[tuple[Logged, Row]]] = {row[:2]: [] for row, _code in rows}
        for event in sorted(events, key=lambda event: event.now[_VOIDED]):
            for version in event.versions:
                days.get(version[:2], []).append((event, version))
        matches: list[Match | None] = [None] * len(rows)
        for fits, strictly in product((_is_same, _is_within), (True, False)):
            for at, (row, code) in enumerate(rows):
                clock = row[_TIME]
                found = (
                    Match(event, is_sure=True)
                    for event, old in days[row[:2]]
                    if old[_TIME] == clock or (not strictly and None in (old[_TIME], clock))
                    if not self._are_two_orders(old, row)
                    if fits(old, row) or (code and _is_same(old, uncoded(row, code)))
                    if self._use([event.pk])
                )
                matches[at] = matches[at] or next(found, None)
        return matches

    def _match_orders(
        self, rows: list[Row], events: list[Logged], matches: list[Match | None], span: Span
    ) -> None:
        """Pair each of an order's rows with the likest of its events that no other row is."""
        lines: dict[Row, list[Logged]] = {}
        for event in events:
            for order in {_order(each) for each in event.versions if each[_REFERENCE]}:
                lines.setdefault(order, []).append(event)
        pairs = [
            (at, event, _compare(row, event.now))
            for at, row in enumerate(rows)
            if row[_REFERENCE] and not matches[at]
            for vehicle in dict.fromkeys([row[0], self._ordered_for(row)])
            if len(own := lines.get((vehicle, _number(row[_REFERENCE])), ())) <= MOST_LINES
            for event in own
        ]

        def unlikeness(pair: tuple[int, Logged, Likeness]) -> tuple[bool, int, int]:
            at, event, likeness = pair
            return rows[at][0] != event.now[0], len(likeness.conflicting), -len(likeness.agreeing)

        @cache
        def is_copy(batch: int | None) -> bool:
            """A file of later months may repeat much of an import, but not reach back as far."""
            beyond = Event.objects.filter(batch=batch).exclude(date__range=span).order_by()
            return bool(batch and self._is_copy_of(batch, span) and not beyond[FEW : FEW + 1])

        for at, event, likeness in sorted(pairs, key=unlikeness):
            slips = likeness.conflicting - {"cost", "odometer"}
            # Otherwise this file would not list the event, and the row may be a further line.
            is_missed = rows[at][0] == event.now[0] and span[0] <= event.now[1] <= span[1]
            may_be = is_missed or len(slips) + (rows[at][0] != event.now[0]) <= 1
            may_be |= rows[at][0] == event.now[0] and is_copy(event.batch)
            if may_be and not matches[at] and self._use([event.pk]):
                is_other_job = slips >= {"component_id", "description"}
                is_sure = not is_other_job and (is_missed or is_copy(event.batch))
                matches[at] = Match(event, is_sure)

    def _is_renumbered(self, rows: list[Row], events: list[Logged]) -> bool:
        """Most rows are logged under other numbers, so those only count the rows of each file."""
        if not any(row[_REFERENCE] for row in rows):
            return False
        numbers: dict[Row, set[Row]] = {}
        for event in (each for each in events if each.now[_REFERENCE]):
            numbers.setdefault(_identity(event.now), set()).add(_order(event.now))
        moved = sum(_order(e) not in numbers.get(_identity(e), [_order(e)]) for e in rows)
        return moved > FEW and moved > len(self._used)

    def _are_two_orders(self, one: Row, other: Row) -> bool:
        are_numbered = self._trusts_orders and one[_REFERENCE] and other[_REFERENCE]
        return bool(are_numbered) and _order(one) != _order(other)

    def _ordered_for(self, row: Row) -> int:
        """The vehicle under which the log has this order on this day, or 0."""
        return self._order_days.get(hash((_number(row[_REFERENCE]), row[1])), 0)

    @cached_property
    def _order_days(self) -> dict[int, int]:
        events = Event.objects.exclude(reference="").order_by()
        rows = events.values_list("reference", "date", "vehicle").iterator(5000)
        return {hash((_number(order), str(day))): vehicle for order, day, vehicle in rows}

    def _is_copy_of(self, batch: int, span: Span) -> bool:
        """The file has at least half of that import's events, of those that it could have."""
        events = Event.objects.filter(batch=batch, date__range=span).order_by()
        ids = [
            pk for pk, vehicle in events.values_list("pk", "vehicle") if vehicle in self._vehicles
        ]
        return bool(ids) and 2 * len(self._used.intersection(ids)) >= len(ids)

    def _use(self, ids: Iterable[int]) -> bool:
        for pk in ids:
            if pk not in self._used:
                self._used.add(pk)
                return True
        return False


def _logged(vehicles: Iterable[int]) -> Iterator[Logged]:
    for vehicle in (each for each in vehicles if each > 0):
        past: dict[int, list[Row]] = {}
        history = Event.history.filter(vehicle=vehicle).order_by("history_id")
        for pk, *values in history.values_list("id", *FIELDS):
            past[pk] = _followed_by(past.get(pk, []), tuple(map(plain, values)))
        events = Event.objects.filter(vehicle=vehicle).order_by("id")
        for pk, batch, *values in events.values_list("id", "batch", *FIELDS):
            now = tuple(map(plain, values))
            yield Logged(pk, batch, now, _followed_by(past.pop(pk, []), now))
        for pk, versions in past.items():  # moved to another vehicle, and not to be moved back
            moved = (*versions[-1][:_VOIDED], True, "")
            yield Logged(pk, None, moved, [*versions, moved])


def _compare(one: Row, other: Row) -> Likeness:
    return compare(Traits(*_TRAITS(one)), Traits(*_TRAITS(other)))


def _order(row: Row) -> Row:
    return row[0], _number(row[_REFERENCE])


def _work(row: Row) -> Row:
    """Its order, code, component and position."""
    return *_order(row), row[2], *row[4:6]


def _number(reference: str) -> str:
    """A spreadsheet drops the leading zeros of a copy's order numbers."""
    return reference.lstrip("0").casefold()


def _followed_by(versions: list[Row], version: Row) -> list[Row]:
    """Going back to an earlier version, as an undo does, forgets those that came after it."""
    return [*versions[: versions.index(version) if version in versions else None], version]


def _without_date(row: Row) -> Row | None:
    """None where it says too little to be known on another day."""
    return (row[0], *_identity(row)[2:]) if row[3] or row[6] else None


def _comparable(row: Row) -> Row:
    """Without the flags, and with None for all that is empty."""
    notes = " ".join(row[_NOTES].split()) or None
    return (*_identity(row), *row[_TIME:_NOTES], notes, _number(row[_REFERENCE]) or None)


def _identity(row: Row) -> Row:
    return (*row[:6], plain_words(row[6]) or None)


def _is_same(one: Row, other: Row) -> bool:
    return _identity(one) == _identity(other)


def _is_within(one: Row, other: Row) -> bool:
    """They have one code, and one says all that the other does, as a fuller export would."""
    pairs = list(zip(_identity(one), _identity(other), strict=True))
    return one[2] == other[2] and (
        all(a in (None, b) for a, b in pairs) or all(b in (None, a) for a, b in pairs)
    )


def _whole(row: Row) -> int:
    return hash(_comparable(row))
