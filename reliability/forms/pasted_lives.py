"""Parse lives that were typed, or pasted from a spreadsheet."""

import re
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet.importer.parsers import cells
from reliability.numerics.errors import InvalidInput
from reliability.numerics.sample import Sample

ORDER = ("ages", "failed", "counts", "entries", "last_good")  # where there is no header
HEADINGS = {
    "ages": {"age", "ages", "life", "time", "mileage", "hours", "km", "miles", "days"},
    "failed": {"failed", "failure", "event", "status", "state"},
    "censored": {"censored", "suspended"},
    "counts": {"count", "counts", "quantity"},
    "entries": {"entry", "entries"},
    "last_good": {"last_good"},
}
STATES = dict.fromkeys(["f", "fail", "failed", "failure"], True) | dict.fromkeys(
    ["c", "s", "censored", "suspended", "suspension", "running", "planned"], False
)


def read_lives(text: str, mark: str | None = None) -> Sample:
    """Raises ValidationError, naming the line. `mark` settles what 1,234 means."""
    lines = {n: line for n, line in enumerate(text.splitlines(), 1) if line.strip("\t;, \ufeff")}
    rows = _split(lines)
    names = list(ORDER)
    if rows and not any(map(_is_number, rows[0][1])):
        names = _header(*rows.pop(0))
    if not rows:
        raise ValidationError(_("There are no lives here."))
    for number, row in rows:
        if any(row[len(names) :]):
            raise _refusal(number, _("It has more cells than there are columns."))
    raw = {
        name: [row[at] if at < len(row) else "" for _n, row in rows]
        for at, name in enumerate(names)
    }
    raw = {name: column for name, column in raw.items() if any(column) or name == "ages"}
    numeric = [name for name in raw if name not in ("failed", "censored")]
    mark = mark or cells.decimal_separator(cell for name in numeric for cell in raw[name])
    columns = {name: _column(name, column, mark) for name, column in raw.items()}
    for column in columns.values():
        for (number, _row), value in zip(rows, column, strict=True):
            if isinstance(value, cells.Unreadable):
                raise _refusal(number, value.reason)
    columns["failed"] = columns.pop("censored", []) or columns.get("failed", [True] * len(rows))
    try:
        return Sample.of(**columns)
    except InvalidInput as error:
        line = rows[int(str(error.values["number"])) - 1][0]
        reason = _("%(value)s must be %(expected)s.") % (
            error.values | {"expected": _(str(error.values["expected"]))}
        )
        raise _refusal(line, reason) from error


def _split(lines: dict[int, str]) -> list[tuple[int, list[str]]]:
    texts = list(lines.values())
    if len(texts) == 1 and all(map(_is_number, ages := re.split(r",\s+|[\s;]+", texts[0].strip()))):
        return [(next(iter(lines)), [age]) for age in ages]  # a row of a sheet, not a column
    body = texts[1:] or texts
    if marked := next((each for each in "\t;" if any(each in text for text in texts)), None):
        separator = marked
    elif all(re.fullmatch(r"\s*[\d.]+,[01]\s*", text) for text in body):
        separator = ","  # ages with a flag each, rather than decimals that all end in 0 or 1
    elif all(map(_is_number, body)):
        separator = "\t"
    else:
        separator = (
            r"\s+" if any(re.match(r"\s*[\d.,]*\d\s+[^\s,]", text) for text in body) else ","
        )
    return [
        (number, [cell.strip('" \ufeff') for cell in re.split(separator, line.strip(" "))])
        for number, line in lines.items()
    ]


def _header(number: int, row: list[str]) -> list[str]:
    known = {word: name for name, words in HEADINGS.items() for word in words}
    titles = [re.sub(r"[\s-]+", "_", cell.lower()) for cell in row]
    while titles and not titles[-1]:
        titles.pop()
    names = [known.get(title, "") for title in titles]
    if "ages" not in names and names.count("") == 1:  # people head it with its unit
        names[names.index("")] = "ages"
    states = names.count("failed") + names.count("censored")
    if "" in names or "ages" not in names or len(set(names)) < len(names) or states > 1:
        raise _refusal(number, _("Name each column once: age, failed, count, entry or last_good."))
    return names


def _column(name: str, column: list[str], mark: str | None) -> list[Any]:
    if name in ("failed", "censored"):
        return [_state(cell, name == "failed") for cell in column]
    missing = cells.Unreadable(_("The age is missing."))
    empty = {"ages": missing, "counts": 1, "entries": 0, "last_good": None}[name]
    ambiguous = _("“%s” can be read in two ways. Choose the decimal mark below.")
    return [
        empty if value is None else value for value in cells.exact_numbers(column, mark, ambiguous)
    ]


def _state(cell: str, yes_means_failed: bool) -> Any:
    if cell.lower() in STATES:
        return STATES[cell.lower()]
    flag = cells.flag(cell)
    if isinstance(flag, bool):
        return flag == yes_means_failed
    return cells.Unreadable(_("“%s” is neither failed (1) nor still running (0).") % cell)


def _is_number(cell: str) -> bool:
    return bool(cells.decimal_readings(cell.strip('" \ufeff')))


def _refusal(line: int, reason: str) -> ValidationError:
    return ValidationError(_("Line %(line)d: %(reason)s") % {"line": line, "reason": reason})
