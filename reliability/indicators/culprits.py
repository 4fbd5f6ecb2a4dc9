"""Where failures gather: in which components and causes, and on which vehicles."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from scipy import special

from fleet.log import Entry
from fleet.models import CauseCode, Kind
from reliability.indicators.subjects import Period, Subject, grouped

# The chance of naming any vehicle, in a fleet whose vehicles are all alike.
FALSE_ALARMS = 0.05


@dataclass(frozen=True)
class Share:
    name: str | None  # None for the failures that name none
    failures: int
    relative_failures: float
    cost: float | None
    downtime_hours: float | None


@dataclass(frozen=True)
class Outlier:
    vehicle: str
    vehicle_id: int
    vehicle_type: str
    failures: int
    expected: float  # at the rate of the other vehicles of its type
    p_value: float


def by_component(subjects: Sequence[Subject], period: Period) -> list[Share]:
    spelling = {part.key: part.name for each in subjects for part in each.components.values()}

    def name(subject: Subject, entry: Entry) -> str | None:
        part = subject.components.get(entry.component or 0)
        return spelling[part.key] if part else None

    return _pareto(subjects, period, name)


def by_cause(subjects: Sequence[Subject], period: Period) -> list[Share]:
    codes = dict(CauseCode.objects.values_list("pk", "code"))
    return _pareto(subjects, period, lambda _subject, entry: codes.get(entry.cause or 0))


def outliers(subjects: Sequence[Subject], period: Period) -> list[Outlier]:
    """Vehicles with more of their type's failures than their share of its use explains.

    The tail is binomial, and the level is divided among all the vehicles that are tested.
    """
    used, found = [each for each in subjects if each.use(period)], []
    for vehicle_type, peers in grouped(used, lambda each: each.vehicle.type).items():
        counts = [
            (each, sum(e.kind == Kind.FAILURE for e in each.metered(period)), each.use(period))
            for each in peers
        ]
        total, all_use = sum(row[1] for row in counts), sum(row[2] for row in counts)
        for subject, failures, use in counts:
            chance = float(special.bdtrc(failures - 1, total, use / all_use))
            if chance < FALSE_ALARMS / len(used):
                vehicle, expected = subject.vehicle, (total - failures) * use / (all_use - use)
                found.append(
                    Outlier(
                        vehicle.number, vehicle.pk, vehicle_type.name, failures, expected, chance
                    )
                )
    return sorted(found, key=lambda each: each.p_value)


def _pareto(
    subjects: Sequence[Subject], period: Period, name: Callable[[Subject, Entry], str | None]
) -> list[Share]:
    groups: dict[str | None, list[tuple[float | None, float | None]]] = defaultdict(list)
    for subject in subjects:
        for entry in subject.failures(period):
            groups[name(subject, entry)].append((entry.cost, subject.repairs.of(entry)))
    total = sum(map(len, groups.values()))
    shares = [
        Share(label, len(rows), len(rows) / total, *map(_known_sum, zip(*rows, strict=True)))
        for label, rows in groups.items()
    ]
    return sorted(shares, key=lambda each: (-each.failures, each.name or ""))


def _known_sum(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) if known else None
