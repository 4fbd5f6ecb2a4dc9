"""Flatten nested results into tables for export, with REST's field names and each column's unit."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, is_dataclass
from datetime import date, datetime
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from django.http import FileResponse, Http404, HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from resurs.exports.spreadsheets import Table, asked_format, download
from resurs.models import Company

Row = Mapping[str, Any]
Columns = Mapping[str, Any]  # heading → its unit; empty for text, counts and pure numbers

USE, MONEY, HOURS, PER_HOUR, PER_USE = "{unit}", "{currency}", "h", "1/h", "1/{unit}"
SHARE = _("share, where 1 is 100%")
YEARLY = _("{currency} a year")
PART_RATE = _("{currency}/{unit}, for one part")
VEHICLE_RATE = _("{currency}/{unit}, for one vehicle")

MOMENTS = {"computed_at", "saved_at"}
DAYS = {"observed_from", "observed_until", "date_from", "date_to"}


class ResultTable(NamedTuple):
    name: str
    columns: Columns
    rows: Iterable[Any]  # mappings or dataclasses, into which a heading such as `a.b` reaches
    common: Row = {}  # what every row starts with; `unit` and `currency` are placed by need


def unitless_columns(*headings: str) -> dict[str, Any]:
    return dict.fromkeys(headings, "")


def columns_in(unit: Any, *headings: str) -> dict[str, Any]:
    return dict.fromkeys(headings, unit)


def range_columns(heading: str, unit: Any) -> dict[str, Any]:
    """The columns of a range, which REST gives as a pair."""
    return columns_in(unit, f"{heading}.lower", f"{heading}.upper")


def result_file(request: HttpRequest, name: str, *results: ResultTable) -> FileResponse:
    """`?table=` picks one of the tables. A workbook ends with a sheet of their units."""
    file_format, wanted = asked_format(request) or "csv", request.GET.get("table")
    company, tables = Company.current(), []
    units: list[tuple[str, str, str]] = []
    for result in results:
        if wanted in (None, "units", result.name):
            common = {"unit": "", "currency": company.currency, **result.common}
            rows = [{**common, **_as_row(row)} for row in result.rows]
            tables.append(_table(result, rows, ZoneInfo(company.time_zone)))
            units += _units(result, rows or [common])
    if not tables:
        raise Http404
    legend = Table("units", ["table", "column", "unit"], units)
    if wanted == "units":
        tables = [legend]
    elif file_format == "xlsx" and units:
        tables.append(legend)
    return download(name, file_format, *tables)


def _table(result: ResultTable, rows: Iterable[Row], zone: ZoneInfo) -> Table:
    headings = _headings(result)
    cells = ([_typed(name, _reach(row, name), zone) for name in headings] for row in rows)
    return Table(result.name, headings, cells)


def _as_row(row: Any) -> Row:
    return asdict(row) if is_dataclass(row) and not isinstance(row, type) else row


def _headings(result: ResultTable) -> list[str]:
    """The unit and the currency come just before the first column that is in either."""
    headings = [name for name in result.common if name not in ("unit", "currency")]
    for heading, unit in result.columns.items():
        named = (name for name in ("unit", "currency") if f"{{{name}}}" in str(unit))
        headings += [*named, heading]
    return list(dict.fromkeys(headings))


def _units(result: ResultTable, rows: Sequence[Row]) -> Iterator[tuple[str, str, str]]:
    used, currency = {row["unit"] for row in rows}, rows[0]["currency"]
    unit = next(iter(used)) if len(used) == 1 else gettext("(the row's unit)")
    names = {"unit": unit or gettext("(unit of use)"), "currency": currency or gettext("(money)")}
    for heading, its in result.columns.items():
        if its:
            yield result.name, heading, str(its).format(**names)


def _typed(heading: str, value: Any, zone: ZoneInfo) -> Any:
    """REST spells dates as text, which a spreadsheet cannot count with."""
    if value and heading in MOMENTS:
        return datetime.fromisoformat(str(value)).astimezone(zone).replace(microsecond=0)
    if value and heading in DAYS:
        return date.fromisoformat(str(value))
    return value


def _reach(value: Any, heading: str) -> Any:
    """The value under a dotted heading, or None where there is nothing on the way."""
    first, *rest = heading.split(".")
    value = value[first]
    for name in rest:
        if value is None:
            return None
        if isinstance(value, list | tuple):
            value = value[("lower", "upper").index(name)]
        else:
            value = value.get(name) if isinstance(value, Mapping) else getattr(value, name)
    return value
