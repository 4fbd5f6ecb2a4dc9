"""Export the lives that an analysis used, and those that it left out."""

from collections.abc import Sequence
from itertools import zip_longest

from fleet.models import Vehicle
from reliability.models import Analysis
from reliability.selectors.lives import Ending, LeftOut, Life, Omission
from resurs.exports.results import USE, ResultTable, Row, columns_in, unitless_columns


def life_tables(lives: Sequence[Life], analysis: Analysis, common: Row) -> list[ResultTable]:
    """Where failures are repairs, they end no life and have a table of their own."""
    numbers = _numbers()
    rows = [
        life._asdict()
        | {
            "life": at,
            "vehicle": numbers.get(life.vehicle),
            "failed": life.ending == Ending.FAILURE,
            "repairs": len(life.repairs),
            "began_event": life.began,
            "ended_event": life.ended,
        }
        for at, life in enumerate(lives, 1)
    ]
    has_repairs = analysis.as_system or analysis.is_mixed
    which = unitless_columns("life", "vehicle", "position")
    columns = {
        **which,
        **columns_in(USE, "entry", "age"),
        **unitless_columns(*["failed"] * (not analysis.as_system), *["repairs"] * has_repairs),
        **unitless_columns("ending", "estimated", "began_event", "ended_event"),
    }
    tables = [ResultTable("lives", columns, rows, common)]
    if has_repairs:
        repairs = [
            row | {"age": age, "event": event}
            for row, life in zip(rows, lives, strict=True)
            for age, event in zip_longest(life.repairs, life.repair_events)
        ]
        tables.append(ResultTable("repairs", which | {"age": USE, "event": ""}, repairs, common))
    return tables


def left_out_table(omitted: Sequence[LeftOut], common: Row) -> ResultTable:
    numbers = _numbers()
    rows = [
        each._asdict()
        | {"vehicle": numbers.get(each.vehicle), "message": Omission(each.reason).label}
        for each in omitted
    ]
    columns = unitless_columns("vehicle", "position", "reason", "message", "event")
    return ResultTable("left_out", columns, rows, common)


def _numbers() -> dict[int, str]:
    """A stale result may name a vehicle that is no longer among these."""
    return dict(Vehicle.objects.values_list("pk", "number"))
