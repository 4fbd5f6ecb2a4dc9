import io
import signal
import threading
from argparse import ArgumentTypeError
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.core.management import CommandError, CommandParser

from fleet.importer.columns.definitions import LAYOUTS
from fleet.importer.columns.matching import GUESSED, KEPT
from fleet.importer.errors import Problem, Refused, listed
from fleet.importer.options import EVERY, Options
from fleet.importer.report import MOST_PROBLEMS, Report, ResemblingRow
from fleet.importer.services import import_file
from fleet.models import LogDoubt
from resurs.management.base import DatabaseCommand

FEW_ERRORS = 3


def pair(text: str) -> tuple[str, str]:
    name, sign, value = text.rpartition("=")
    if not sign:
        raise ArgumentTypeError(f"{text!r} has no = in it")
    return name.strip(), value.strip()


def setting(text: str) -> tuple[str, str]:
    """Unlike in a `pair`, it is the value that may hold a = or be a space."""
    name, sign, value = text.partition("=")
    if not sign:
        raise ArgumentTypeError(f"{text!r} has no = in it")
    return name.strip(), value


def for_column(text: str) -> tuple[str, str]:
    return pair(text) if "=" in text else (EVERY, text)


def mapping(text: str) -> tuple[str, str, str]:
    column, _colon, rest = text.partition(":")
    return column, *pair(rest)


class Command(DatabaseCommand):
    help = "Import a spreadsheet, all or nothing. docs/importing.md has examples."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument

        def many(flag: str, kind: Any, shape: str, meaning: str, **more: Any) -> None:
            add(flag, type=kind, metavar=shape, help=meaning, action="append", default=[], **more)

        add("kind", choices=LAYOUTS)
        add("file", type=Path, help="CSV, TSV, xlsx, xls or ods, or a zip of one")
        add("--dry-run", action="store_true", help="say what would happen, and change nothing")
        add("--set-aside", type=Path, metavar="FILE", help="write bad rows here; import the rest")
        add("--encoding", default="", help="for text that is not Unicode, such as cp1250")
        add("--separator", default="", help="one character, or tab")
        add("--header-row", type=int, metavar="N")
        many("--sheet", str, "NAME", "read only these", dest="sheets")
        many("--decimal", for_column, "[COLUMN=]MARK", "point or comma")
        many("--dates", for_column, "[COLUMN=]ORDER", "dmy, mdy, ymd or swapped")
        many("--column", pair, "HEADING=COLUMN", "nothing after = passes it over", dest="columns")
        many("--column-unit", pair, "HEADING=UNIT", "km, mi, min, h or days", dest="units")
        add("--guess", action="store_true", help="take the likeliest column for other headings")
        many("--map", mapping, "COLUMN:THEIRS=OURS", "a name or code; nothing after = is none")
        many(
            "--new-code",
            pair,
            "CODE=KIND",
            "add an event code; * is all the rest",
            dest="new_codes",
        )
        many("--create", str, "COLUMN", "add unknown names: vehicle, component, cause, effect")
        many("--fill-down", str, "COLUMN", "an empty cell in it repeats the one above")
        add("--vehicle-per-sheet", action="store_true", help="a sheet's name is its vehicle")
        add("--type", dest="vehicle_type", default="", help="the vehicle type of new vehicles")
        add("--unit", default="", help="the unit of a new vehicle type")
        like_logged = "update, add or skip the rows that resemble logged events"
        many("--resembling", for_column, "[ROW=]ACTION", like_logged)
        many("--health", setting, "KIND=ACTION", "settle doubts, such as date=set_aside")
        many("--every", setting, "COLUMN=VALUE", "one value for all rows, such as event=failure")
        many("--split", setting, "COLUMN=SIGN", "an event for each name in a cell: component=,")
        many("--keep", setting, "HEADING=VALUE", "import only the rows that have such a value")
        many("--skip", setting, "HEADING=VALUE", "leave out the rows that have it")
        many("--range", setting, "FIRST-LAST=TYPE", "the type of these vehicles", dest="ranges")
        add("--only-ranges", action="store_true", help="skip the rows of all other vehicles")
        add("--lines-apart", action="store_true", help="do not join the lines of an order's job")
        add("--forget", action="store_true", help="use none of these seven from an earlier file")
        add("--legend", type=Path, metavar="FILE", help="a list of what the file's codes mean")

    def handle(self, *args: Any, kind: str, file: Path, dry_run: bool, **given: Any) -> None:
        aside, bad_rows = given["set_aside"], io.BytesIO()
        try:
            file.open("rb").close()
            if aside and (aside.exists() or not aside.parent.is_dir()):
                raise CommandError(f"--set-aside needs a new file in an existing folder: {aside}")
            with _interruptible(), ExitStack() as stack:
                legend = given["legend"] and File(stack.enter_context(given["legend"].open("rb")))
                run = import_file(kind, file, _options(given), not dry_run, bad_rows, legend)
        except KeyboardInterrupt:
            raise CommandError(
                "Stopped. If any of the import is left, resurs undo_import lists it."
            ) from None
        except OSError as error:
            raise CommandError(
                f"Cannot read {error.filename or file}: {error.strerror}."
            ) from error
        except ValidationError as error:
            found = getattr(error, "message_dict", None) or {"": error.messages}
            lines = (f"{name}: {e}".lstrip(": ") for name, texts in found.items() for e in texts)
            raise CommandError("\n".join(lines)) from None
        except Refused as refusal:
            opening = f"Nothing was imported from {file.name}."
            raise CommandError("\n".join([opening, *_errors(refusal), *_help(refusal)])) from None
        if aside and run.report.bad_rows:
            aside.write_bytes(bad_rows.getvalue())
        self._tell(kind, run.report, aside)
        if run.report.undecided:
            first = "" if dry_run or not run.report.added else "undo this import and "
            self.stderr.write(
                f"Rows that resemble logged events, with no choice made: {run.report.undecided:,}. "
                f"To choose, {first}give --resembling update, add or skip. "
                "For one row, give --resembling ROW=add."
            )
        if dry_run:
            self.stdout.write("That was a dry run: nothing was changed.")
        elif run.report.added or run.report.updated:
            self.stdout.write(f"To take it back: resurs undo_import {run.batch.pk}")

    def _tell(self, kind: str, report: Report, aside: Path | None) -> None:
        for use in report.columns:
            if use.column and use.basis in (GUESSED, KEPT):
                why = "a guess" if use.basis == GUESSED else "as last time"
                self.stdout.write(f"Read “{use.heading}” as {use.column} ({why}).")
        for row in report.resembling_rows:
            self.stdout.write(_described(row))
        if more := report.resembling - len(report.resembling_rows):
            self.stdout.write(f"More rows resemble logged events: {more:,}.")
        for notice in report.notices:
            self.stdout.write(notice)
        for each in report.health:
            found = f"{LogDoubt.Kind(each.kind).label}: {each.doubts:,}"
            self.stdout.write(f"{found}, such as {', '.join(each.examples[:5])}.")
        if report.created:
            counts = ", ".join(f"{name} {count:,}" for name, count in report.created.items())
            self.stdout.write(f"New: {counts}.")
        self.stdout.write(
            f"{kind.capitalize()}: {report.added:,} added, {report.updated:,} updated, "
            f"{report.unchanged:,} already there."
        )
        if report.skipped:
            self.stdout.write(f"Rows skipped: {report.skipped:,} of {report.rows:,}.")
        if report.bad_rows:
            self.stdout.write(f"Set aside in {aside}, each with its reason: {report.bad_rows:,}.")


@contextmanager
def _interruptible() -> Iterator[None]:
    """Makes SIGTERM act as Ctrl-C does, so that the import clears up before the process ends."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            before = signal.signal(signal.SIGTERM, signal.default_int_handler)
            stack.callback(signal.signal, signal.SIGTERM, before)
        yield


def _described(row: ResemblingRow) -> str:
    differences = "; ".join(
        f"{column} “{row.logged.get(column, '')}” → “{row.in_file[column]}”"
        for column in row.changes
    )
    event = f"event {row.event} ({row.logged['vehicle']}, {row.logged['date']})"
    action = row.action if row.chosen else f"{row.action}, by default"
    return " ".join(f"Row {row.place} resembles {event}: {differences}. Action: {action}.".split())


def _options(given: dict[str, Any]) -> Options:
    """Each flag's `dest` is the name of its option."""
    values: dict[str, dict[str, str | None]] = {}
    for column, theirs, ours in given["map"]:
        values.setdefault(column, {})[theirs] = ours
    given |= {"values": values, "set_aside": bool(given["set_aside"])}
    if given["separator"] in ("tab", "\\t"):
        given["separator"] = "\t"
    for name in ("create", "fill_down"):
        given[name] = [each.strip() for names in given[name] for each in names.split(",")]
    given["split"] = [(column, sign.replace("\\n", "\n")) for column, sign in given["split"]]
    for name in ("keep", "skip"):
        given[name] = {e: [v for k, v in given[name] if k == e] for e, _value in given[name]}
    options: dict[str, Any] = {
        name: dict(given[name]) if isinstance(default, dict) else given[name]
        for name, default in vars(Options()).items()
    }
    return Options(**options)


def _errors(refusal: Refused) -> Iterator[str]:
    """An error that many rows have is told once."""
    alike: dict[tuple[str, str], list[Problem]] = {}
    for each in refusal.problems:
        alike.setdefault((each.column, each.message), []).append(each)
    is_cut = len(refusal.problems) >= MOST_PROBLEMS
    for first, *others in alike.values():
        if len(places := [each.where for each in others if each.where]) < FEW_ERRORS:
            yield str(Refused(first, *others))
        else:
            yield str(Refused(first))
            yield f"  The same in {'at least ' * is_cut}{len(places):,} more: {listed(places)}."


def _help(refusal: Refused) -> list[str]:
    if not refusal.bad_rows:
        return []
    gaps = f"If an empty cell means “as above”, give --fill-down {','.join(refusal.gaps)}."
    return [gaps] * bool(refusal.gaps) + [
        f"Bad rows: {refusal.bad_rows:,}. Mend them, or import the rest with --set-aside FILE. "
        "For unknown names and codes, see --map, --new-code and --create in --help."
    ]
