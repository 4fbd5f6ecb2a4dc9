"""Read one cell as a date or a time. 03/04/2020 has a reading for each order of day and month."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any, NamedTuple

from fleet.importer.parsers import cells

DATE_ORDERS = ("dmy", "mdy", "ymd")
SWAPPED = "swapped"  # a workbook's own dates have day and month the wrong way round
EXCEL_EPOCH = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)  # that of older workbooks from a Mac

# English, Polish, German, French and Russian. Any start of three letters or more will do.
_MONTHS = (
    "january styczeń stycznia januar jänner janvier январь января",
    "february luty lutego februar février февраль февраля",
    "march marzec marca märz mrz mars март марта",
    "april kwiecień kwietnia avril апрель апреля",
    "may maja mai май мая",
    "june czerwiec czerwca juni juin июнь июня",
    "july lipiec lipca juli juillet июль июля",
    "august sierpień sierpnia août август августа",
    "september wrzesień września septembre сентябрь сентября",
    "october październik października oktober octobre октябрь октября",
    "november listopad listopada novembre ноябрь ноября",
    "december grudzień grudnia dezember décembre декабрь декабря",
)
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii"
_WEEKDAY = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b[.,]? ")
_FILLER = re.compile(r"(?<=\d)(st|nd|rd|th|er)\b| of(?= )|(?<=\d) ?(r|roku|г|года)\.?$")
_TIME = re.compile(
    r"(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)? ?(z|utc|gmt)?([+-]\d\d:?\d\d)?",
    re.ASCII,
)
_WITH_TIME = re.compile(r"(.*?\S)(?:t|,? (?:at |godz\. )?)(\d{1,2}:\d\d.*)")


class Moment(NamedTuple):
    day: date
    time: time | None


def date_readings(cell: Any, zone: tzinfo = UTC, epoch: datetime = EXCEL_EPOCH) -> cells.Readings:
    """The cell's Moment under each order that can read it. A time in UTC is moved to `zone`."""
    if isinstance(cell, date):
        return dict.fromkeys(DATE_ORDERS, _moment(cell))
    written = _WEEKDAY.sub("", cells.spelling(cell)[:100])
    if re.fullmatch(r"\d{5}([.,]\d+)?", written, re.ASCII):
        seconds = round(float(written.replace(",", ".")) * 86_400)
        return dict.fromkeys(DATE_ORDERS, _moment(epoch + timedelta(seconds=seconds)))
    written, clock = re.sub(r"(?<=\d{4} )(\d\d?)\.(\d\d)$", r"\1:\2", written), None
    if both := _WITH_TIME.fullmatch(written):
        written, clock = both[1], time_of(both[2])
        if clock is None:
            return {}
    return {order: _local(day, clock, zone) for order, day in _days(written).items()}


def time_of(cell: Any) -> time | None:
    """Read a cell as a time of day, or return None if it is not one."""
    if isinstance(cell, float) and 0 <= cell < 1:
        cell = timedelta(seconds=round(cell * 86_400))
    if isinstance(cell, timedelta) and cell.days in (0, 1):  # a night shift runs past 24:00
        cell = datetime.min + cell
    if isinstance(cell, datetime | time):
        return time(cell.hour, cell.minute, cell.second)
    if isinstance(cell, date):  # a workbook gives a timestamp at midnight so
        return time()
    written = cells.spelling(cell)
    if re.fullmatch(r"0[.,]\d{3,}", written, re.ASCII):  # Excel's share of a day
        return time_of(float(written.replace(",", ".")))
    if both := _WITH_TIME.fullmatch(written):
        written = both[2]
    written = re.sub(r"^(\d\d?)[.h]?(\d\d)$", r"\1:\2", written)
    if not (match := _TIME.fullmatch(re.sub(r"^(\d\d?)(?= ?[ap])", r"\1:00", written))):
        return None
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    if match[4] and 1 <= hour <= 12:
        hour = hour % 12 + (12 if match[4] == "p" else 0)
    in_utc = (match[5] or match[6]) and not (match[6] or "").strip("+-:0")
    try:
        return time(hour, minute, second, tzinfo=UTC if in_utc else None)
    except ValueError:
        return None


def _moment(stamp: date) -> Moment:
    if not isinstance(stamp, datetime):
        return Moment(stamp, None)
    return _local(stamp.date(), stamp.time().replace(microsecond=0), UTC)


def _local(day: date, clock: time | None, zone: tzinfo) -> Moment:
    """Midnight is how programs write a date that has no time, so it keeps its day."""
    if clock is None or clock.replace(tzinfo=None) == time():
        return Moment(day, None)
    if clock.tzinfo and 1 < day.year < 9999:
        local = datetime.combine(day, clock).astimezone(zone)
        return Moment(local.date(), local.time())
    return Moment(day, clock.replace(tzinfo=None))


def _days(written: str) -> dict[str, date]:
    if re.fullmatch(r"\d{8}", written):
        written = f"{written[:4]}-{written[4:6]}-{written[6:]}"
    written = re.sub(r"^(\d\d?)([a-z]{3})(\d+)$", r"\1 \2 \3", _FILLER.sub("", written))
    parts = re.split(r"[-–/., ]+", written.rstrip(". "))
    if len(parts) != 3:
        return {}
    orders = DATE_ORDERS if "".join(parts).isdigit() or len(parts[0]) == 4 else ("dmy", "mdy")
    found = {order: day for order in orders if (day := _day(dict(zip(order, parts, strict=True))))}
    # A full year in front, or a month's name, is clear whatever the column's order.
    if len(found) == 1 and (len(parts[0]) == 4 or not "".join(parts).isdigit()):
        return dict.fromkeys(DATE_ORDERS, *found.values())
    return found


def _day(parts: dict[str, str]) -> date | None:
    year, month, day = parts["y"], parts["m"], parts["d"]
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    try:
        full_year = int(year)
        if len(year) == 2:  # a log looks back, so take the latest such year
            full_year += 2000 if full_year + 2000 <= date.today().year + 1 else 1900
        return date(full_year, _month(month), int(day))
    except ValueError:
        return None


def _month(word: str) -> int:
    """Raises ValueError where it is none."""
    if word.isdigit() and len(word) <= 2:
        return int(word)
    if word in (numerals := _ROMAN.split()):
        return numerals.index(word) + 1
    (number,) = {
        number
        for number, names in enumerate(_MONTHS, 1)
        if len(word) > 2 and any(name.startswith(word) for name in names.split())
    }
    return number
