"""Decide whether a row that resembles a logged event updates it, is added, or is skipped.

Where nobody has chosen, nothing is overwritten and no event is lost. A row that is surely the
logged event is skipped, any other is added, and the report says so.
"""

from collections.abc import Iterator
from typing import Any

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from fleet.importer.checks.duplicates import FIELDS, FLAGS, Match, Row
from fleet.importer.columns.definitions import EVENTS
from fleet.importer.errors import Problem, Refused, Where
from fleet.importer.files import limits
from fleet.importer.options import ADD, EVERY, SKIP, UPDATE
from fleet.importer.report import MOST_RESEMBLING, ResemblingRow
from fleet.importer.rows.raw import RawRow
from fleet.importer.rows.reader import SheetReader
from fleet.importer.writers.event_updates import EventUpdates
from fleet.models import Event
from resurs import formats

MOST_LETTERS = 1000  # of a description or note in the report


class Resembling:
    def __init__(
        self, reading: SheetReader, named: dict[tuple[str, int], Any], updates: EventUpdates
    ) -> None:
        self.reading, self.report = reading, reading.report
        self.repeated: list[Where] = []  # rows that have nothing to add to their event
        self._named, self._updates = named, updates
        self._actions = reading.options.resembling
        self._unseen = set(self._actions) - {EVERY}
        self._by_default: dict[str, list[Where]] = {ADD: [], SKIP: []}

    def see(self, where: Where) -> None:
        if self._unseen:
            self._unseen.discard(place_of(where))

    def decide(self, raw: RawRow, row: Row, match: Match) -> tuple[str, Row]:
        """The action and the row to write. This counts all rows but those that are to be added."""
        changes, own = match.event.changes_by(row), self._actions.get(place_of(raw.where))
        if not changes and own != ADD:
            self.repeated.append(raw.where)
            return SKIP, row
        chosen = own or self._actions.get(EVERY)
        action = chosen or (SKIP if match.is_sure else ADD)
        self.report.resembling += 1
        if len(self.report.resembling_rows) < MOST_RESEMBLING:
            logged, in_file = dict(self._shown(match.event.now)), dict(self._shown(row))
            columns = [EVENTS.column_of(name.removesuffix("_id")) for name in changes]
            about = place_of(raw.where), match.event.pk, action, bool(chosen)
            self.report.resembling_rows.append(ResemblingRow(*about, logged, in_file, columns))
        if action == UPDATE:
            return self._update(raw, row, match, changes)
        if not chosen:
            self._by_default[action].append(raw.where)
        elif action == ADD:  # so that Review does not ask again
            row = _changed(row, {"not_duplicate": True})
        self.report.unchanged += action == SKIP
        return action, row

    def finish(self) -> None:
        """Raises Refused where a choice is for no row, as it may have been meant to spare one."""
        if self._unseen:
            text = _(
                "A choice was made for rows that were not read: %s. "
                "Name a row as 7, or as May!7 in a workbook of several sheets."
            )
            raise Refused(Problem(text % ", ".join(sorted(self._unseen)[:20])))
        notices = {
            ADD: _(
                "Some rows resemble logged events. Unless you choose otherwise they count as new, "
                "so those events may count twice. There are %(count)d: %(rows)s."
            ),
            SKIP: _(
                "Some rows are logged already, but with other details, such as a cost. Unless you "
                "choose otherwise the log stays as it is. There are %(count)d: %(rows)s."
            ),
        }
        for action, places in self._by_default.items():
            self.report.undecided += len(places)
            self.report.notice_rows(notices[action], places)

    def _update(
        self, raw: RawRow, row: Row, match: Match, changes: dict[str, Any]
    ) -> tuple[str, Row]:
        if changes.keys() & {"odometer", "date"}:  # the old value was confirmed, for the old day
            changes["odometer_confirmed"] = row[FIELDS.index("odometer_confirmed")]
        updated = _changed(match.event.now, changes)
        if problems := list(Event(**dict(self._values(updated))).problems()):
            self.reading.reject(raw, {EVENTS.column_of(e): str(text) for e, text in problems})
            return SKIP, row
        self.report.updated += 1
        if self.report.updated > limits.MOST_REGISTER_ROWS:
            text = _("The file would update over the limit of %s events.")
            raise limits.past(text, limits.MOST_REGISTER_ROWS)
        self._updates.add(match.event, updated)
        return UPDATE, updated

    def _values(self, row: Row) -> Iterator[tuple[str, Any]]:
        """By field, as an event holds them."""
        for name, value in zip(FIELDS, row, strict=True):
            field: Any = Event._meta.get_field(name)
            if not field.is_relation:
                yield name, field.to_python(value)
            elif value:
                if (field.name, value) not in self._named:
                    self._named[field.name, value] = field.related_model.objects.get(pk=value)
                yield field.name, self._named[field.name, value]

    def _shown(self, row: Row) -> Iterator[tuple[str, str]]:
        for name, value in self._values(row):
            if value not in (None, "") and name not in FLAGS:
                yield EVENTS.column_of(name), Truncator(formats.shown(value)).chars(MOST_LETTERS)


def place_of(where: Where) -> str:
    return f"{where.sheet}!{where.row}" if where.sheet else str(where.row)


def _changed(row: Row, changes: dict[str, Any]) -> Row:
    return tuple([changes.get(name, value) for name, value in zip(FIELDS, row, strict=True)])
