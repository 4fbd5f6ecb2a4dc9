"""Make one event of the lines that an order has for one job: its parts, labour and credits."""

from collections.abc import Callable, Iterable, Iterator
from datetime import time, timedelta
from typing import Any, NamedTuple

from fleet.importer.rows.jobs import ONCE, SHARED
from fleet.importer.rows.raw import RawRow
from fleet.models import Kind
from fleet.models.events import COST_PARTS, ROUNDING, sum_of_parts

NEAR = timedelta(days=7)  # between one line of a job and the next
FEW_DAYS, LONGEST = 3, timedelta(days=31)  # an order on more days is one vehicle's, for a month
METERS = (Kind.READING, Kind.METER_CHANGE)


class Line(NamedTuple):
    """A good row's event, or one of its events."""

    raw: RawRow
    code: str  # as the file has it
    values: dict[str, Any]  # by column, with records in place of names
    row: tuple[Any, ...]  # the same values, as the database takes them

    @property
    def kind(self) -> str | None:
        return code.kind if (code := self.values.get("event")) else None

    @property
    def part(self) -> tuple[int | None, int | None]:
        """Its component's id, and its position."""
        component = self.values.get("component")
        position = self.values.get("position") if component and component.count > 1 else None
        return component.pk if component else None, position

    @property
    def is_credit(self) -> bool:
        return bool(self.values.get("cost", 0) < 0)

    @property
    def stands_alone(self) -> bool:
        said = self.values.get("voided") or self.values.get("not_duplicate")
        return bool(said) or self.kind in METERS


Job = list[Line]  # the first line gives its date


def is_one_order(lines: Iterable[Line]) -> bool:
    """False for a standing order, or for a column that holds no order numbers at all."""
    work = [each.values for each in lines if not each.is_credit]
    days, vehicles = {each["date"] for each in work}, {each["vehicle"].pk for each in work}
    return len(days) <= FEW_DAYS or (len(vehicles) == 1 and max(days) - min(days) <= LONGEST)


def jobs_of(lines: Iterable[Line]) -> Iterator[Job]:
    """Group one order's lines."""
    by_vehicle: dict[int, list[Line]] = {}
    for line in lines:
        if line.stands_alone:
            yield [line]
        else:
            by_vehicle.setdefault(line.values["vehicle"].pk, []).append(line)
    for own in by_vehicle.values():
        jobs: list[Job] = []
        for line in sorted(own, key=_turn):
            if job := (_credited if line.is_credit else _continued)(line, jobs):
                job.append(line)
            else:
                jobs.append([line])
        yield from jobs


def joined(job: Job) -> dict[str, Any]:
    """The values of a job's one event. What lines cannot share, the first that gives it decides."""
    lines = [each.values for each in job]
    values = {k: v for each in reversed(lines) for k, v in each.items() if v is not None}

    def given(column: str) -> list[Any]:
        return [each[column] for each in lines if each.get(column) is not None]

    ways: tuple[tuple[tuple[str, ...], Callable[[list[Any]], Any]], ...] = (
        (SHARED, sum),
        (ONCE, max),
        (("effect",), lambda effects: max(effects, key=lambda each: bool(each.safety_related))),
        (("description", "notes"), _each_once),
    )
    values |= {e: way(given(e)) for columns, way in ways for e in columns if e in values}
    if "cost" in values and (sum_of_parts(values) or 0) > values["cost"] + ROUNDING:
        values = {k: v for k, v in values.items() if k not in COST_PARTS}  # a credit gave none
    stated = [_repaired(each) for each in job if not each.is_credit]
    values.pop("repaired", None)
    # If any line replaced the part, it is new.
    repaired = min((each for each in stated if each is not None), default=None)
    if repaired is not None and (given("repaired") or repaired != stated[0]):
        values["repaired"] = repaired
    for column in ("event", "cause", "effect"):
        others = [f"{column}: {each}" for each in given(column) if each.pk != values[column].pk]
        if others:
            values["notes"] = _each_once([values.get("notes", ""), *others])
    return values


def _turn(line: Line) -> tuple[Any, ...]:
    """Lines that may only belong to a job come after those that make one."""
    values, is_vague = line.values, line.part[0] is None
    is_extra = is_vague and line.kind in (None, Kind.OTHER)
    return line.is_credit, is_vague, is_extra, values["date"], values.get("time", time.min)


def _continued(line: Line, jobs: list[Job]) -> Job | None:
    day = line.values["date"]
    near = [job for job in jobs if any(abs(day - e.values["date"]) <= NEAR for e in job)]
    if same := [job for job in near if (job[0].part, job[0].kind) == (line.part, line.kind)]:
        return same[-1]
    fitting = [job for job in near if line.kind in (job[0].kind, None, Kind.OTHER)]
    return fitting[0] if line.part[0] is None and len(fitting) == 1 else None


def _credited(credit: Line, jobs: list[Job]) -> Job | None:
    """It may come much later. One that outweighs its job stays apart, so the job still counts."""
    named = [
        job
        for job in jobs
        if not job[0].is_credit
        if all(ours in (None, its) for ours, its in zip(credit.part, job[0].part, strict=True))
    ]
    named = [job for job in named if job[0].kind == credit.kind] or named
    if len({job[0].part for job in named}) != 1:
        return None
    earlier = [job for job in named if job[0].values["date"] <= credit.values["date"]]
    job = earlier[-1] if earlier else named[0]
    return job if sum(each.values.get("cost", 0) for each in (*job, credit)) >= 0 else None


def _repaired(line: Line) -> bool | None:
    code = line.values.get("event")
    stated: bool | None = line.values.get("repaired", code.repaired if code else None)
    return stated


def _each_once(texts: list[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))
