"""Read one cell as text, a number, or yes and no.

A spelling such as 1,234 has two readings, one for each decimal mark. Both are given, and the
caller decides between them.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from fleet.importer.files.workbook_cells import Formatted, significant
from fleet.models.record import tidy

DECIMAL_MARKS = {"point": ".", "comma": ","}

NOT_FOUND = {"#n/a", "#n/d", "#n/d!", "#nv", "#н/д"}  # what a spreadsheet's failed look-up shows
NO_VALUE = {"", "-", "--", "–", "—", "na", "n/a", "null", "none", "nan", "brak", *NOT_FOUND}
YES = {"yes", "y", "true", "1", "x", "tak", "prawda", "ja", "wahr", "да", "истина"}
NO = {"no", "n", "false", "0", "nie", "fałsz", "nein", "falsch", "нет", "ложь"}

Readings = dict[str, Any]  # convention → the cell's value under it

# Most cells of a large file need no tidying, so they take a short cut.
_PLAIN_TEXT = re.compile(r"[\w.:-]*", re.ASCII)
_PLAIN_NUMBER = re.compile(r"(?:0|[1-9]\d{0,14})(\.\d\d?)?", re.ASCII)
# Full-width signs, and the digits of other scripts. Not ² or ½, which would become other numbers.
_WIDE = re.compile(r"[\uff01-\uff5e\uffe0-\uffe6]|(?![0-9])\d")
_ERROR = re.compile(r"#[^\W\d][\w/]*[!?]|###+|err:\d{3}")


@dataclass(frozen=True)
class Unreadable:
    """Stands for the value of a cell that could not be read."""

    reason: str


def text(cell: Any) -> str:
    if isinstance(cell, float):  # a workbook keeps vehicle 5297 as 5297.0
        return str(int(cell)) if cell.is_integer() else str(significant(cell))
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds")
    written = str(cell)
    if _PLAIN_TEXT.fullmatch(written):
        return written
    if literal := re.fullmatch(r'\s*="([^"]*)"\s*', written):  # keeps leading zeros in Excel
        written = literal[1]
    written = written.replace("\0", "").replace("\r\n", "\n")
    return unicodedata.normalize("NFC", written).strip()


def spelling(cell: Any) -> str:
    if type(cell) is str and _PLAIN_TEXT.fullmatch(cell):
        return cell.lower()
    written = tidy(text(cell)).lower()
    return written if written.isascii() else _WIDE.sub(_narrow, written)


def _narrow(match: re.Match[str]) -> str:
    return str(unicodedata.decimal(match[0], unicodedata.normalize("NFKC", match[0])))


def is_error(cell: Any) -> bool:
    """Whether the text is what a spreadsheet shows for a failed formula or too narrow a column."""
    if type(cell) is not str or not cell.startswith(("#", "Err:", "err:")):
        return False
    return spelling(cell) in NOT_FOUND or bool(_ERROR.fullmatch(spelling(cell)))


def flag(cell: Any) -> bool | Unreadable | None:
    word = spelling(cell)
    if word in YES or word in NO:
        return word in YES
    return None if word in NO_VALUE else Unreadable(_("“%s” is neither yes nor no.") % text(cell))


def _number(mark: str) -> tuple[re.Pattern[str], str]:
    group = r"[, ']" if mark == "." else r"[. ']"
    lakhs = r"[1-9]\d?(?:,\d\d)+,\d{3}|" if mark == "." else ""
    whole = rf"{lakhs}[1-9]\d{{0,2}}(?:{group}\d{{3}})+|\d+"
    pattern = rf"([+-]?)({whole}|(?=.\d))(?:[{mark}](?:(\d*)|-))?(e[+-]?\d{{1,2}})?"
    return re.compile(pattern, re.ASCII), group


_NUMBERS = {name: _number(mark) for name, mark in DECIMAL_MARKS.items()}


def decimal_readings(cell: Any) -> Readings:
    """The cell's value under each decimal mark that can read it."""
    if type(cell) is str and (short := _PLAIN_NUMBER.fullmatch(cell)):
        return dict.fromkeys(["point"] if short[1] else DECIMAL_MARKS, Decimal(cell))
    if isinstance(cell, Formatted):
        plain = {} if cell.unit else dict.fromkeys(DECIMAL_MARKS, str(cell.number))
    elif isinstance(cell, int | float) and not isinstance(cell, bool):
        plain = dict.fromkeys(DECIMAL_MARKS, text(cell))
    else:
        written, plain = spelling(cell).replace("−", "-").replace("’", "'"), {}
        for name, (pattern, group) in _NUMBERS.items():
            if match := pattern.fullmatch(written):
                sign, digits, fraction, exponent = match.groups("")
                plain[name] = f"{sign}0{re.sub(group, '', digits)}.{fraction}{exponent}"
    values = {name: Decimal(each) for name, each in plain.items()}
    return {
        name: value for name, value in values.items() if value.is_finite() and value.adjusted() < 20
    }


def decimal_separator(cells: Iterable[Any]) -> str | None:
    """The one mark under which all of these cells can be read, if there is just one."""
    marks = set(DECIMAL_MARKS)
    for cell in set(cells):
        marks &= decimal_readings(cell).keys() or marks
    return marks.pop() if len(marks) == 1 else None


def exact_numbers(cells: Sequence[Any], mark: str | None, ambiguous: str) -> list[Any]:
    """A short column of plain numbers, each a Decimal, None or Unreadable."""
    marks = [mark] if mark else list(DECIMAL_MARKS)

    def read(cell: Any) -> Any:
        if spelling(cell) in NO_VALUE:
            return None
        readings = decimal_readings(cell)
        values = {readings[each] for each in marks if each in readings}
        if len(values) == 1:
            return values.pop()
        return Unreadable((ambiguous if values else not_a_number()) % text(cell))

    return [read(cell) for cell in cells]


def not_a_number() -> str:
    return _("“%s” is not a number, or not written like the rest of the column.")
