"""Make an event of each job that one row lists, with the row's cost and hours counted once."""

from collections.abc import Collection, Mapping
from decimal import ROUND_DOWN, Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet.importer.parsers import cells
from fleet.importer.rows.raw import RawRow
from fleet.models import key_of
from fleet.models.events import COST_PARTS, sum_of_parts
from fleet.models.record import tidy

MOST_JOBS = 100
SHARED = ("cost", *COST_PARTS, "labour_hours")
ONCE = ("downtime_hours", "delay_minutes")  # the vehicle stood once, whatever was done to it


def names_in(cell: Any, separator: str) -> list[str]:
    names = map(tidy, cells.text(cell).split(separator))
    return [name for name in names if key_of(name) not in cells.NO_VALUE]


def split_jobs(
    raw: RawRow, values: dict[str, Any], whole: Mapping[str, Collection[str]]
) -> list[dict[str, Any]]:
    """The values of each job. `whole` has, by column, the known names, which are never split.

    Raises ValidationError where two columns list different numbers of jobs.
    """
    lists = {
        column: names
        for column, separator in raw.header.rules.split.items()
        if column in values and key_of(values[column]) not in whole.get(column, ())
        if (names := names_in(raw.values[column], separator))
    }
    count = max(map(len, lists.values()), default=1)
    for column, names in lists.items():
        if len(names) > MOST_JOBS:
            raise ValidationError({column: _("A row may list at most %d jobs.") % MOST_JOBS})
        if len(names) not in (1, count):
            text = _("This lists %(own)d jobs, but another cell of the row lists %(count)d.")
            raise ValidationError({column: text % {"own": len(names), "count": count}})
    named = (
        {column: names[at % len(names)] for column, names in lists.items()} for at in range(count)
    )
    distinct = {tuple(map(key_of, job.values())): job for job in named}
    jobs: list[dict[str, Any]] = [values | job for job in distinct.values()]
    for job in jobs[1:]:
        job |= {column: Decimal("0.00") for column in ONCE if column in values}
        job |= {column: _share(values[column], len(jobs)) for column in SHARED if column in values}
        if "cost" in values and (parts := sum_of_parts(values)) is not None:
            rest = _share(values["cost"] - parts, len(jobs))
            job["cost"] = rest + (sum_of_parts(job) or 0)  # so that it still agrees with its parts
    for column in values.keys() & SHARED:
        jobs[0][column] -= sum(job[column] for job in jobs[1:])
    return jobs


def _share(amount: Decimal, count: int) -> Decimal:
    return (amount / count).quantize(Decimal("0.01"), ROUND_DOWN) + 0
