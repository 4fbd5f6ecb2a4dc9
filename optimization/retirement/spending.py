"""Turn a vehicle type's log into what each vehicle cost, and the days on which that was watched."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fleet.odometer.usage import YEAR
from fleet.selectors.observation import Observation
from optimization.numerics.cost_curves import CostHistory
from reliability.indicators.reach import Reach, reach_of
from reliability.numerics.distributions import Floats, floats
from reliability.selectors.packed_log import PackedType

DAYS_IN_YEAR = 365.25
# A vehicle is taken to be out of the log where it is silent for over a year, in which it would
# otherwise have had events on this many days.
MISSED_DAYS = 10
MOST_UNCONFIRMED = 0.2  # of a vehicle's events, for it to count by use


def anniversary(day: date, years: int) -> date:
    return date(day.year + years, day.month, min(day.day, 28) if day.month == 2 else day.day)


def ages_on(in_service: date, days: Any) -> Floats:
    """In years, at the start of days that are given as ordinal numbers."""
    years = range(max(date.fromordinal(int(np.max(days))).year - in_service.year, 0) + 2)
    return floats(np.interp(days, [anniversary(in_service, e).toordinal() for e in years], years))


class Account(NamedTuple):
    """One vehicle's costs. Days are ordinal numbers."""

    seen: Observation
    first: int
    last: int
    left: bool  # before the period ended
    gaps: Sequence[tuple[date, date]]  # in which the type's log was not kept
    days: NDArray[Any]
    uses: Floats  # NaN where unknown
    costs: Floats
    reach: Reach  # its own

    @property
    def has_doubtful_use(self) -> bool:
        """So many of its odometers wait for confirmation that its costs cannot be placed."""
        meter = self.seen.odometer
        if not (meter and meter.unconfirmed):
            return False
        return len(meter.days) < 2 or meter.unconfirmed > MOST_UNCONFIRMED * len(self.days)

    def by_age(self, in_service: date) -> CostHistory:
        ages = ages_on(in_service, np.append([self.first, self.last + 1], self.days + 0.5))
        edges = ([opens.toordinal(), closes.toordinal() + 1] for opens, closes in self.gaps)
        gaps = [tuple(ages_on(in_service, each)) for each in edges]
        return CostHistory(ages[0], ages[1], ages[2:], self.costs, self.left, gaps)

    def by_use(self, log_starts: date | None, prices: Floats) -> CostHistory:
        """`prices` multiply the costs."""
        seen, new = self.seen, self.seen.new_at or 0.0
        if not (seen.odometer and len(seen.odometer.days)) or self.has_doubtful_use:
            return CostHistory(0, 0, [], [])
        entry, end = self._span(date.fromordinal(self.first), date.fromordinal(self.last))
        if seen.is_late(log_starts):
            entry = min(max(entry, seen.first_use), end)
        guesses = np.interp(self.days, seen.odometer.days, seen.odometer.uses, entry)
        uses = np.where(np.isnan(self.uses), guesses, self.uses)
        uses = np.where(
            self.days > self.reach.read_until, seen.end + self._carried(self.days), uses
        )
        uses[self.days > self.reach.lasts] = 2 * end + 1  # past the end, and so passed over
        entry, end = max(entry - new, 0), max(end - new, 0)
        gaps = [(low - new, high - new) for low, high in (self._span(*each) for each in self.gaps)]
        return CostHistory(entry, end, uses - new, self.costs * prices, self.left, gaps)

    def _span(self, first: date, last: date) -> tuple[float, float]:
        opens, closes = self.seen.span(first, last)
        before, after = self._carried([first.toordinal() - 1, last.toordinal()]).tolist()
        return opens + before, closes + after

    def _carried(self, days: Any) -> Floats:
        """The estimated use since its last reading."""
        return np.maximum(self.reach.beyond(days), 0)


class Spending:
    """The `accounts` of the vehicles that were watched, and `counts` of what had to be assumed."""

    def __init__(self, log: PackedType) -> None:
        self.log, self.counts = log, Counter[str]()
        rows = log.rows
        days, logged = rows["day"], ~np.isnan(rows["cost"])
        watched = (log.first_days[log.vehicles] <= days) & (days <= log.last_days[log.vehicles])
        watched &= ~log.doubted
        stated = self._stated_costs()
        priced = watched & (logged | ~np.isnan(stated))
        self.accounts: list[Account] = []
        if not priced.any():
            return
        self.first, self.last = self._period(days[watched & logged])
        watched &= (self.first <= days) & (days <= self.last)

        # Only the logged amounts are at the prices of their day.
        rise = float(log.type.inflation_percent or 0) / 100
        costs = rows["cost"] * self.prices(rise, days)
        lacking = watched & ~logged & (rows["failure"] | rows["planned"])
        costs[lacking] = stated[lacking]
        self.counts.update(
            events=int((watched & logged | lacking).sum()),
            estimated_costs=int(lacking.sum()),
            averaged_costs=int(np.isnan(costs[lacking]).sum()),
        )
        billed = watched & (rows["cost"] >= 0)  # a credit is no price of a job
        for kind in ("failure", "planned"):
            self._fill_averages(costs, billed & rows[kind], lacking & rows[kind])
        self.accounts = list(self._accounts(np.nan_to_num(costs), watched))
        self.has_downtime = bool((log.hours[watched] > 0).any())

    def prices(self, rise: float, days: NDArray[Any]) -> Floats:
        """What brings the money of these days to that of the period's last."""
        return floats((1 + rise) ** ((self.last - days) / DAYS_IN_YEAR))

    def _stated_costs(self) -> Floats:
        """The planner's figure for each failure and planned renewal, or NaN.

        A figure for replacing a part is no price of repairing it, nor the other way round.
        """
        rows, stated = self.log.rows, np.full(len(self.log.rows), np.nan)
        places = np.flatnonzero(np.isnan(rows["cost"]) & (rows["failure"] | rows["planned"]))
        parts, failed = rows["component"][places], rows["failure"][places]
        repaired = rows["repaired"][places]  # NaN where it is as usual
        for pk, part in self.log.components.items():
            if part.cost_failure is not None:
                as_usual = np.isnan(repaired) | (repaired == part.repaired)
                stated[places[(parts == pk) & failed & as_usual]] = float(part.cost_failure)
            if part.cost_planned is not None:  # with no position, all of them were renewed
                own = places[(parts == pk) & ~failed & (repaired != 1)]
                count = np.where(rows["has_position"][own], 1, part.count)
                stated[own] = float(part.cost_planned) * count
        return stated

    def _period(self, costed_days: NDArray[Any]) -> tuple[int, int]:
        """The vehicles' own, unless the costs begin over a year later or end over a year sooner."""
        opens, last = (
            (e or date.min).toordinal() for e in (self.log.log_starts, self.log.log_ends)
        )
        first, closes = int(self.log.first_days.min()), last
        # A few stray costs do not set it, since the planner's figures may price the rest.
        if len(costed_days) and np.ptp(costed_days) > YEAR.days:
            opens, closes = int(costed_days.min()), int(costed_days.max())
        return (
            opens if opens - first > YEAR.days else first,
            closes if last - closes > YEAR.days else last,
        )

    def _fill_averages(self, costs: Floats, given: NDArray[Any], lacking: NDArray[Any]) -> None:
        """From the same component's logged costs, or else from all of them."""
        wanted = np.flatnonzero(lacking & np.isnan(costs))
        if not (len(wanted) and given.any()):
            return
        parts, amounts = self.log.rows["component"][given], costs[given]
        asked = self.log.rows["component"][wanted]
        for part in np.unique(asked):
            own = amounts[parts == part]
            costs[wanted[asked == part]] = (own if len(own) else amounts).mean()

    def _accounts(self, costs: Floats, watched: NDArray[Any]) -> Iterator[Account]:
        log, places, gaps = self.log, np.flatnonzero(watched), self.log.health.gaps
        firsts, lasts = log.watched(date.fromordinal(self.first), date.fromordinal(self.last))
        cuts = np.searchsorted(log.vehicles[places], np.arange(1, len(firsts)))
        own_places = np.split(places, cuts)
        busy = [len(np.unique(log.rows["day"][own])) for own in own_places]
        usual_gap = int((lasts - firsts + 1).sum()) / sum(busy)
        for at, (seen, own) in enumerate(zip(log.observations, own_places, strict=True)):
            first, last = self._heard(seen, int(firsts[at]), int(lasts[at]), busy[at], usual_gap)
            if first <= last:
                rows = log.rows[own]
                total = costs[own] + self._out_of_service(rows, log.hours[own], last)
                left = last < self.last
                reach = reach_of(log).of_vehicle(at)
                yield Account(seen, first, last, left, gaps, rows["day"], rows["use"], total, reach)

    def _heard(
        self, seen: Observation, first: int, last: int, busy_days: int, usual_gap: float
    ) -> tuple[int, int]:
        """Its watch, without a long silence at either end: it may have been bought or sold."""
        pack = self.log.packs[seen.vehicle.pk]
        opens = max(pack.first_event.toordinal(), first) if pack.first_event else last + 1
        closes = min(pack.last_event.toordinal(), last) if pack.last_event else first - 1
        gap = (max(closes - opens, 0) + usual_gap) / (busy_days + 1)
        longest = max(YEAR.days, MISSED_DAYS * gap)
        is_late = min(opens, last) - first > longest and not seen.vehicle.log_start
        is_gone = last - max(closes, first) > longest
        self.counts["silent"] += is_late or is_gone
        return opens if is_late else first, closes if is_gone else last

    def _out_of_service(self, rows: NDArray[Any], hours: Floats, last: int) -> Floats:
        """What each event adds by withdrawing the vehicle, and by its hours out of service."""
        kind, starts = self.log.type, 24.0 * rows["day"]
        # Stops that overlap count once.
        reached = np.maximum.accumulate(np.minimum(starts + np.fmax(hours, 0), 24.0 * (last + 1)))
        added = reached - np.maximum(starts, np.append(0, reached)[:-1])
        costs = float(kind.downtime_cost or 0) * added.clip(min=0)
        # A vehicle is withdrawn once in a day, however many jobs are logged.
        for name in ("failure", "planned"):
            places = np.flatnonzero(rows[name])
            firsts = places[np.unique(rows["day"][places], return_index=True)[1]]
            costs[firsts] += float(getattr(kind, f"withdrawal_cost_{name}"))
        return floats(costs)
