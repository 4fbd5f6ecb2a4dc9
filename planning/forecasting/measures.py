"""Turn simulated counts of events into parts, labour and cost, and summarise them for storage."""

import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _

from fleet.models import Kind
from optimization.advice.costs import costs_of
from optimization.advice.vehicle import withdrawal_of
from planning.forecasting.projection import Line, Projection
from planning.numerics.forecasting.ranges import Paths, ranges, running

MEASURES = {
    "failures": _("Failures"),
    "planned": _("Planned renewals"),
    "parts": _("Spare parts"),
    "labour_hours": _("Hours of labour"),
    "cost": _("Cost"),
}

Hours = Mapping[str, Mapping[int, float | None]]  # by kind of event, and by component


@dataclass(frozen=True)
class Amounts:
    paths: Mapping[str, Paths]  # by measure; each by path and month
    incomplete: frozenset[str]  # the measures that leave something out

    @classmethod
    def total(cls, parts: Iterable["Amounts"], shape: tuple[int, int]) -> "Amounts":
        paths, incomplete = {name: np.zeros(shape) for name in MEASURES}, frozenset[str]()
        for part in parts:
            incomplete |= part.incomplete
            for name in MEASURES:
                paths[name] += part.paths[name]
        return cls(paths, incomplete)

    @property
    def known(self) -> dict[str, Paths]:
        """A measure of which nothing is known has no figures, and so is never taken for zero."""
        return {n: e for n, e in self.paths.items() if e.any() or n not in self.incomplete}

    def summary(self) -> dict[str, Any]:
        known = self.known
        return {
            "monthly": {name: ranges(paths) for name, paths in known.items()},
            "running": {name: ranges(running(paths)) for name, paths in known.items()},
            "incomplete": [name for name in MEASURES if name in self.incomplete],
        }


def parts_used(line: Line) -> Paths:
    """A repair takes no spare part, and an overhaul takes one."""
    return np.asarray(line.planned + line.failures - line.repairs)


def amounts_of(line: Line, projection: Projection, hours: Hours) -> Amounts:
    component, by_month = line.fit.component, projection.periods.by_month
    analysis = line.fit.analysis
    counts = by_month(line.failures), by_month(line.planned)
    withdrawal = withdrawal_of(projection.log.type)
    # These include a withdrawal, which parts that share a visit pay only once between them.
    costs = costs_of(projection.log, component, repaired_share=analysis.repaired_share)
    failure, planned = (each.amount for each in costs)
    prices = failure, None if planned is None else planned - withdrawal.planned
    labour = hours[Kind.FAILURE][component.pk], hours[Kind.PLANNED][component.pk]
    paths = {
        "failures": counts[0],
        "planned": counts[1],
        "parts": by_month(parts_used(line)),
        "labour_hours": _priced(counts, labour),
        "cost": _priced(counts, prices) + withdrawal.planned * by_month(line.visits),
    }
    incomplete = set() if line.planned_known else set(MEASURES) - {"failures"}
    if not line.failures_known:
        incomplete |= set(MEASURES) - {"planned", "parts" if analysis.repaired else ""}
    for measure, each in ("labour_hours", labour), ("cost", prices):
        for kind, count, price in zip(("failure", "planned"), counts, each, strict=True):
            if price is None and count.any():
                projection.notes.add(f"no_{kind}_{measure}", component.name)
                incomplete.add(measure)
    return Amounts(paths, frozenset(incomplete))


def _priced(counts: Sequence[Paths], prices: Sequence[float | None]) -> Paths:
    return np.asarray(sum(e * (price or 0.0) for e, price in zip(counts, prices, strict=True)))


def packed(arrays: Mapping[str, Any]) -> bytes:
    file = io.BytesIO()
    np.savez_compressed(file, **arrays)
    return file.getvalue()


def unpacked(content: bytes | memoryview) -> dict[str, Paths]:
    with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
        return dict(arrays)
