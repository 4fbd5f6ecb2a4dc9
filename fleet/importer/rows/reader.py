"""Read the rows of one file as values, and collect the rows that cannot be read."""

import pickle
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import IO, Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.translation import gettext as _

from fleet import models
from fleet.health.selectors import merged_names
from fleet.importer.checks.lookup import RecordLookup
from fleet.importer.columns import vocabulary
from fleet.importer.columns.conventions import Columns
from fleet.importer.columns.definitions import EVENTS, LAYOUTS
from fleet.importer.columns.header_questions import header_questions
from fleet.importer.columns.header_row import Header
from fleet.importer.columns.matching import SET_ASIDE, Heading, Headings, words_of
from fleet.importer.errors import Problem, Refused, Where, listed
from fleet.importer.files import limits
from fleet.importer.files.encodings import CodePageInDoubt
from fleet.importer.files.sources import open_source, unpickled
from fleet.importer.options import Options
from fleet.importer.parsers import cells, units
from fleet.importer.parsers.dates import date_readings
from fleet.importer.report import MOST_PROBLEMS, ColumnUse, Report, SheetUse
from fleet.importer.rows.jobs import names_in
from fleet.importer.rows.legend import EXPLAINED, meanings_in
from fleet.importer.rows.order_rows import OrderRows
from fleet.importer.rows.raw import RawRow
from fleet.importer.rows.rules import report_rules, rule_questions, with_rules
from fleet.importer.rows.table import Table, are_alike
from resurs.exports import spreadsheets

Progress = Callable[[float], None]

EXAMPLES, EXAMPLES_WITHIN = 3, 200
PLACES_LISTED = 10
NAMED = (models.Depot, models.VehicleType, models.Component, models.CauseCode, models.EventCode)


class SheetReader:
    def __init__(self, kind: str, options: Options, report: Report, scratch: Path) -> None:
        self.kind, self.layout, self.options = kind, LAYOUTS[kind], options
        self.report, self.scratch = report, scratch
        self.headings, self.columns = Headings(kind, options), Columns(self.layout, options)
        self.problems: list[Problem] = []
        self.kept: dict[str, Any] = {"values": {}}
        self.matched: dict[str, dict[str, str]] = {}  # column → the names that a pattern has mapped
        self.meanings: dict[str, dict[str, str]] = {}  # column → code → what the legend says
        self.orders = OrderRows()
        self._kept_units: set[str] = set()
        self._unnamed: dict[tuple[str, int], Where] = {}  # where such a column is first filled in
        self._errors: list[Where] = []  # the first rows with a spreadsheet's error in them
        self._bad_rows = scratch / "bad"

    def survey(self, path: Path, progress: Progress) -> None:
        """Raises Refused where the file cannot be read, or only with an answer."""
        self.table = self._open(path, progress)
        report, source = self.report, self.table.source
        report.encoding, report.separator = source.encoding, source.separator
        self.columns.epoch, self.columns.separator = source.epoch, source.separator
        examples: dict[str, dict[str, None]] = {}
        skipped: Counter[str] = Counter()
        for count, raw in enumerate(with_rules(self._noting(examples, progress), skipped), 1):
            if self.layout is not EVENTS:
                limits.check_rows(count, limits.MOST_REGISTER_ROWS)
            self.columns.see(raw)
            self.orders.see(raw)
            self._note_errors(raw)
            for at in raw.header.unnamed:
                if at < len(raw.cells) and raw.cells[at] != "" and cells.text(raw.cells[at]):
                    self._unnamed.setdefault((raw.where.sheet, at), raw.where)
        self.orders.settle()
        for header in self.table.headers:
            for row in header.sample:
                _note_examples(examples, header, row)
        self._describe(examples)
        headers = [each for each in self.table.headers if not each.missing] or self.table.headers
        report_rules(report, headers, self.options, skipped)
        questions = [
            *header_questions(self.table),
            *rule_questions(headers),
            *self.columns.settle(),
        ]
        report.conventions = self.columns.found
        if questions:
            raise Refused(*questions)

    def rows(self, progress: Progress) -> Iterator[tuple[RawRow, dict[str, Any]]]:
        """Those whose every cell can be read, and that have the required ones."""
        required = self.layout.required
        self.report.rows = self.report.skipped
        for raw in with_rules(self.table.rows(progress), Counter()):
            self.report.rows += 1
            if raw.header.under:
                other = _("Another table starts in %s. Map its headings, or import it by itself.")
                self.reject(raw, {"": other % str(raw.header.under)})
                continue
            if raw.overflows:
                stray = _("The row has more cells than the header. Is there a stray separator?")
                self.reject(raw, {"": stray})
                continue
            values = self.columns.read(raw)
            if self.layout is EVENTS and ("delay_minutes" in values or "repaired" in values):
                self._keep_misfits(raw, values)
            faults = {k: v.reason for k, v in values.items() if type(v) is cells.Unreadable}
            for column in required:
                if column not in values:
                    faults[column] = must_be_filled()
                    if (
                        self.report.rows - self.report.skipped > 1
                        and column not in self.report.gaps
                    ):
                        self.report.gaps.append(column)
            if faults:
                self.reject(raw, faults)
            else:
                yield raw, values

    def reject(self, raw: RawRow, faults: dict[str, str] | ValidationError) -> None:
        if isinstance(faults, ValidationError):
            by_field = ValidationError(faults.update_error_dict({})).message_dict
            faults = {
                "" if name == NON_FIELD_ERRORS else self.layout.column_of(name): " ".join(messages)
                for name, messages in by_field.items()
            }
        header = raw.header
        found = [Problem(text, raw.where, header.heading_of(name)) for name, text in faults.items()]
        self.report.bad_rows += 1
        self.orders.note_bad(raw)
        self.problems += found if len(self.problems) < MOST_PROBLEMS else []
        written = dict(zip(_labels(header), map(cells.text, raw.cells), strict=False))
        written |= {name: cells.text(value) for name, value in header.above.items()}
        beyond = [text for cell in raw.cells[len(header.headings) :] if (text := cells.text(cell))]
        reasons = " ".join(f"{e.column}: {e.message}" if e.column else e.message for e in found)
        written |= dict(zip(SET_ASIDE, (str(raw.where), reasons), strict=True))
        with self._bad_rows.open("ab") as file:
            pickle.dump((written, beyond), file)

    def write_bad_rows(self, target: IO[bytes]) -> None:
        """As the file had them, each with its reason, ready to be mended and imported."""
        headers = [e for e in self.table.headers if self.table.sheet_rows[e.where.sheet]]
        labels = [label for each in headers for label in (*each.above, *_labels(each))]
        labels = list(dict.fromkeys([*SET_ASIDE, *labels]))
        with self._bad_rows.open("rb") as file:
            rows = ([*(row.get(e, "") for e in labels), *more] for row, more in unpickled(file))
            spreadsheets.write_csv(target, [spreadsheets.Table("", labels, rows)])

    def directory(self, column: str, records: Any, **options: Any) -> RecordLookup:
        return RecordLookup(
            records.model,
            records,
            self.columns.names[column],
            self.options.values.get(column),
            merged_names(records.model) | self.kept["values"].get(column, {}),
            matched=self.matched.setdefault(column, {}),
            **options,
        )

    def explain(self, legend: Path) -> None:
        """After the survey, take the meanings of the file's codes from a second file."""
        (folder := self.scratch / "legend").mkdir()
        split, codes = self.report.rules.get("split", {}), dict[str, set[str]]()
        for column in EXPLAINED:
            own, separator = self.columns.names[column], split.get(column, "\0")
            codes[column] = {name for cell in own for name in names_in(cell, separator)}
        is_unicode = self.report.encoding.startswith("utf")
        options = Options(encoding=self.options.encoding if is_unicode else self.report.encoding)
        try:
            source = open_source(legend, folder, options, lambda _row: 0, _known_words())
            self.meanings = meanings_in(
                source, codes, {e.heading: e.column for e in self.report.columns}
            )
        except Refused as refusal:
            text = _("In the list of codes: %s")
            problems = (replace(e, message=text % e, where=None) for e in refusal.problems)
            raise Refused(*problems) from None
        named = {code: meaning[:100] for code, meaning in self.meanings["component"].items()}
        self.kept["values"]["component"] = named | self.kept["values"].get("component", {})
        text = _("The list of codes gives one meaning for %(count)d of the file's %(all)d codes.")
        counts = (sum(map(len, each.values())) for each in (self.meanings, codes))
        self.report.notice(text % dict(zip(("count", "all"), counts, strict=True)))

    def _noting(self, examples: dict[str, dict[str, None]], progress: Progress) -> Iterator[RawRow]:
        """All rows, so that a column shows its examples even if every row is skipped."""
        for raw in self.table.rows(progress):
            if self.table.sheet_rows[raw.where.sheet] <= EXAMPLES_WITHIN:
                _note_examples(examples, raw.header, raw.cells)
            yield raw

    def _open(self, path: Path, progress: Progress) -> Table:
        def table(encoding: str) -> Table:
            options = replace(self.options, encoding=encoding)
            source = open_source(path, self.scratch, options, self.headings.score, _known_words())
            return Table(source, self.headings)

        try:
            return table(self.options.encoding)
        except CodePageInDoubt as doubt:
            tables = [table(name) for name in doubt.names]
            if not are_alike(tables, lambda _share: progress(0)):
                raise
            return tables[0]

    def _keep_misfits(self, raw: RawRow, values: dict[str, Any]) -> None:
        """No event is lost over another program's delay of “16-30 min”, or its day of repair."""
        delay, misfits = values.get("delay_minutes", 0), []
        is_odd = type(delay) is cells.Unreadable or delay < 0
        if is_odd and raw.header.heading_of("delay_minutes") != "delay_minutes":
            misfits.append("delay_minutes")
        if type(values.get("repaired")) is cells.Unreadable and date_readings(
            raw.values["repaired"]
        ):
            misfits.append("repaired")
        for column in misfits:
            del values[column]
            heading = raw.header.heading_of(column)
            note = f"{heading}: {cells.text(raw.values[column])}"
            if type(notes := values.get("notes", "")) is str:
                values["notes"] = "; ".join(filter(None, [notes, note]))
            text = _("Some cells of “%(heading)s” do not fit “%(column)s”, and were kept as notes.")
            self.report.notice(text % {"heading": heading, "column": self.layout.label(column)})

    def _note_errors(self, raw: RawRow) -> None:
        if len(self._errors) <= PLACES_LISTED and any(
            cells.is_error(raw.cells[at]) for at, _column in raw.header.picks if at < len(raw.cells)
        ):
            self._errors.append(raw.where)

    def _describe(self, examples: dict[str, dict[str, None]]) -> None:
        table, report = self.table, self.report
        readable = [each for each in table.headers if not each.missing]
        report.sheets = [SheetUse(name, rows) for name, rows in table.sheet_rows.items() if name]
        uses: dict[str, Heading] = {}
        for each in (e for header in readable or table.headers for e in header.headings):
            uses.setdefault(words_of(each.text), each)
        for key, each in uses.items():
            if each.text not in ("", *SET_ASIDE):
                shown = list(examples.get(key, ()))
                use = ColumnUse(each.text, each.column, each.unit, each.basis, each.guess, shown)
                report.columns.append(use)
        for header in readable:
            kept = self.headings.kept_for([each.text for each in header.headings])
            self._kept_units.update(kept.get("units", ()))
            for column, names in kept.get("values", {}).items():
                self.kept["values"].setdefault(column, {}).update(names)
        for header in table.headers if readable else ():
            if header.missing and header.where.sheet and not table.sheet_rows[header.where.sheet]:
                text = _("The sheet “%(sheet)s” was not read, since it lacks: %(columns)s.")
                lacks = ", ".join(header.missing)
                report.notice(text % {"sheet": header.where.sheet, "columns": lacks})
        for name in table.source.hidden_sheets:
            report.notice(_("The sheet “%s” is hidden, and was not read.") % name)
        if table.source.values_only:
            report.notice(
                _(
                    "In this kind of workbook, errors such as #REF! look empty, and a unit in a "
                    "number format cannot be seen. If it has either, save it as xlsx."
                )
            )
        if self._errors:
            text = _("Some cells hold a spreadsheet's error, such as #N/A, and no value: %s.")
            report.notice(text % listed(self._errors, PLACES_LISTED))
        if table.totals:
            report.notice(_("Totals were passed over: %s.") % listed(table.totals))
        if table.footers:
            report.notice(_("Titles and footers were passed over: %s.") % listed(table.footers))
        for (_sheet, at), where in list(self._unnamed.items())[:10]:
            text = _("Column %(number)d has no heading, and was not read. See %(place)s.")
            report.notice(text % {"number": at + 1, "place": where})
        report.lacks_vehicle = bool(report.sheets) and any(
            each.layout is EVENTS and each.missing == ["vehicle"] for each in table.headers
        )
        stated = set(map(words_of, self.options.units))
        for use in report.columns:
            if use.unit and words_of(use.heading) in self._kept_units - stated:
                text = _("“%(heading)s” was read in %(unit)s, as last time.")
                report.notice(text % {"heading": use.heading, "unit": use.unit})
        unread = [use.heading for use in report.columns if not use.basis]
        if unread := [each for each in unread if words_of(each) not in vocabulary.ROW_NUMBERS]:
            report.notice(_("These columns were not read: %s.") % ", ".join(unread))


def must_be_filled() -> str:
    return _("This cell must be filled in.")


def _labels(header: Header) -> list[str]:
    """A name for each column, also where the file has none or repeats one."""
    texts = [each.text for each in header.headings]
    return [
        text if text and text not in texts[:at] else f"({at + 1}) {text}".strip()
        for at, text in enumerate(texts)
    ]


def _note_examples(examples: dict[str, dict[str, None]], header: Header, row: Any) -> None:
    for heading, cell in zip(header.headings, row, strict=False):
        own = examples.setdefault(words_of(heading.text), {})
        if len(own) < EXAMPLES and cells.spelling(cell) not in cells.NO_VALUE:
            own[cells.text(cell)[:40]] = None


def _known_words() -> set[str]:
    keys = (key for model in NAMED for key in model._base_manager.values_list("key", flat=True))
    names = {word for key in keys if not key.isascii() for word in re.findall(r"[^\W\d_]+", key)}
    ours = " ".join(chain(*vocabulary.SURE.values(), units.UNITS, units.CURRENCIES)).split()
    return names | {word for word in ours if len(word) > 1 and not word.isascii()}
