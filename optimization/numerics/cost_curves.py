"""What a vehicle costs to run at each age, from vehicles that were watched at different ages.

The cost of one step of age is all that was spent in it, over the steps that vehicles were watched
for in it. Its running sum is Nelson's mean cumulative cost, taken in steps. The ranges come from
giving whole vehicles random weights, since one vehicle's years are not independent.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from reliability.numerics.distributions import Floats, floats
from reliability.numerics.errors import LARGEST_INPUT, InvalidInput, gettext_noop, require_positive

CONFIDENCE = 0.9
RESAMPLES = 500
FEWEST_VEHICLES = 3  # that must each have been watched for half of a step, for it to be known
USUAL_STEPS, MOST_STEPS = 20, 100
# The calendar is told from age only if vehicles reached each age at dates this many years apart
# (as a standard deviation), and the yearly rise in prices then has at most this standard error.
LEAST_SPREAD, LARGEST_ERROR = 0.75, 0.025
FEWEST_FOR_TREND = 8  # vehicles with costs; fewer give too rough a standard error
LARGEST_GROWTH = 0.3  # a year; past it, the fit has most likely run away
UNSEEN_RISE = 0.04  # where the rise is unknown, the ranges allow for a yearly rise of up to this


class CostHistory(NamedTuple):
    """What one vehicle cost while it was watched. All ages are in one unit: years, or use.

    Args:
        entry: Its age when watching began.
        end: Its age when watching ended.
        ages: Its age at each cost. Costs outside the watch are passed over.
        costs: The amounts. A credit is negative.
        left: Whether watching ended because it left the fleet.
        gaps: Pairs of ages within the watch, between which no log was kept. They must not overlap.

    >>> from optimization.numerics import CostHistory
    >>> CostHistory(entry=0, end=2.5, ages=[0.4, 1.7], costs=[900, 1400]).end
    2.5
    """

    entry: float
    end: float
    ages: ArrayLike
    costs: ArrayLike
    left: bool = False
    gaps: Sequence[tuple[float, float]] = ()


@dataclass(frozen=True, eq=False)
class RunningCosts:
    step: float
    vehicles: NDArray[Any]  # how many were watched in each step
    watched: Floats  # for how many whole steps, together
    observed: Floats  # the cost of each step, as it was paid; NaN where no vehicle was watched
    known: NDArray[np.bool_]  # enough vehicles were watched
    # The rest end with the last known step, and bridge the unknown steps before it.
    costs: Floats  # at the latest prices
    draws: Floats  # [case, resample, step]; the cases differ in what they assume of the unseen
    floor: Floats  # the least that the top of a step's range may be
    price_rise: float | None  # a year, as taken out of `costs`; None if the log cannot tell
    selection: float = 0.0  # the share that the last step might cost more, had no vehicle left

    @property
    def ranges(self) -> tuple[Floats, Floats]:
        lower, upper = range_of(self.draws, self.costs)
        return lower, np.maximum(upper, self.floor)

    def rows(self) -> list[dict[str, Any]]:
        """One for each step that any vehicle was watched in, or that is bridged."""
        total = self.costs.cumsum()
        total_lower, total_upper = range_of(self.draws.cumsum(axis=-1), total)
        lower, upper = self.ranges
        return [
            {
                "start": at * self.step,
                "end": (at + 1) * self.step,
                "vehicles": int(self.vehicles[at]),
                "known": bool(self.known[at]),
                "observed_cost": float(self.observed[at]) if self.vehicles[at] else None,
                "cost": float(self.costs[at]) if bridged else None,
                "cost_range": [float(lower[at]), float(upper[at])] if bridged else None,
                "cumulative_cost": float(total[at]) if bridged else None,
                "cumulative_cost_range": (
                    [float(total_lower[at]), float(total_upper[at])] if bridged else None
                ),
            }
            for at in range(len(self.known))
            if (bridged := at < len(self.costs)) or self.vehicles[at]
        ]


def range_of(draws: Floats, estimate: ArrayLike) -> tuple[Floats, Floats]:
    """The range that holds CONFIDENCE of the resamples in every case, and the estimate itself."""
    tail = (1 - CONFIDENCE) / 2
    lower = np.quantile(draws, tail, axis=1, method="lower").min(axis=0)
    upper = np.quantile(draws, 1 - tail, axis=1, method="higher").max(axis=0)
    return np.minimum(lower, estimate), np.maximum(upper, estimate)


def running_costs(
    histories: Sequence[CostHistory], step: float | None = None, born: ArrayLike | None = None
) -> RunningCosts:
    """Estimate what one vehicle costs in each step of its age, with 90% ranges.

    A step is `known` if three vehicles were each watched for half of it. Nothing is estimated past
    the last known step. Unknown steps before it are bridged by a straight line, which starts from
    nothing for a new vehicle, and their ranges reach from the step before to the step after.
    Where the vehicles that left were the dearer ones, the ranges allow for their having stayed.

    Args:
        histories: One for each vehicle, including those that cost nothing.
        step: The length of a step, in the unit of the ages. None picks a round one.
        born: For ages in years: when each vehicle was new, in years from the date whose prices
            are wanted, so -8 for eight years before it. The yearly `price_rise` is then estimated
            from vehicles that reached one age at different dates. None takes prices as steady.

    Returns:
        The `costs` of each step, their `ranges`, and `rows()` for a table that also has the
        cumulative cost.

    >>> from optimization.numerics import CostHistory, running_costs
    >>> fleet = [CostHistory(0, 2, [0.5, 1.5], [first, 300]) for first in (80, 100, 120)]
    >>> running_costs(fleet, step=1).costs.tolist()
    [100.0, 300.0]
    """
    _check(histories)
    step = _round_step(histories) if step is None else step
    require_positive(step=step)
    spent, watched, middles, typical = _tabulate(histories, step)
    vehicles, total = (watched > 0).sum(axis=0), watched.sum(axis=0)
    observed = spent.sum(axis=0) / np.where(total > 0, total, np.nan)
    known = (watched >= 0.5).sum(axis=0) >= FEWEST_VEHICLES
    if not known.any():
        nothing, no_draws = floats([]), np.zeros((2, RESAMPLES, 0))
        return RunningCosts(
            step, vehicles, total, observed, known, nothing, no_draws, nothing, None
        )

    dates = np.zeros_like(middles) if born is None else floats(born)[:, None] + middles
    known_dates = None if born is None else dates[:, known]
    costs, draws, rise = _resample(spent[:, known], watched[:, known], known_dates)
    places = np.flatnonzero(known)
    steps = np.arange(places[-1] + 1)
    padded = np.pad(draws, ((0, 0), (0, 0), (1, 0)))  # a new vehicle starts from nothing
    before = padded[..., np.searchsorted(places, steps, side="right")]
    after = draws[..., np.searchsorted(places, steps)]
    low, high = np.minimum(before, after)[0], np.maximum(before, after)[1]
    costs = np.interp(steps, np.append(-1, places), np.append(0, costs))
    prices = (1 + (rise or 0.0)) ** dates[:, steps]
    left = np.array([each.left for each in histories])
    kept = _had_all_stayed(spent[:, steps], watched, watched[:, steps] * prices * costs, left)
    draws = np.stack([low, high, low * kept])
    # Resampling cannot show a cost that never came. Up to three could have, by the rule of three.
    floor = np.where(known, 3 * typical / np.maximum(total, 1), 0)[: len(steps)]
    selection = float(kept[-1]) - 1
    return RunningCosts(
        step, vehicles, total, observed, known, costs, draws, floor, rise, selection
    )


def _had_all_stayed(spent: Floats, watched: Floats, expected: Floats, left: NDArray[Any]) -> Floats:
    """What each step's cost would be multiplied by, had no vehicle left before its end.

    If a share h of the vehicles leaves in a step, and those cost ρ times the average, the rest
    cost (1 − hρ) / (1 − h) times the average. This is rough, so it only widens the ranges.
    """
    steps, seen = spent.shape[1], watched > 0
    if not (usual := expected[left].sum()) > 0:
        return np.ones(steps)
    is_last = seen & ~np.pad(seen[:, 1:], ((0, 0), (0, 1)))
    share = (is_last[left].sum(axis=0) / seen.sum(axis=0).clip(min=1))[:steps].clip(max=0.5)
    rest = (1 - share * spent[left].sum() / usual) / (1 - share)
    return floats(1 / rest.clip(0.5, 1).cumprod())


def _check(histories: Sequence[CostHistory]) -> None:
    for number, each in enumerate(histories, 1):
        ages, costs = floats(each.ages), floats(each.costs)
        if ages.shape != costs.shape:
            message = gettext_noop("Vehicle %(number)d needs as many costs as ages.")
        elif not 0 <= each.entry <= each.end < LARGEST_INPUT:
            message = gettext_noop("Vehicle %(number)d needs an entry from 0 to its end.")
        elif not (np.abs([ages, costs]) < LARGEST_INPUT).all():
            message = gettext_noop("Vehicle %(number)d needs ages and costs under 1e18.")
        else:
            continue
        raise InvalidInput("vehicles", message, number=number)


def _round_step(histories: Sequence[CostHistory]) -> float:
    """One, two or five times a power of ten. A single far-fetched age does not set it."""
    ends = sorted(each.end for each in histories if each.end > each.entry)
    least = max(ends[-FEWEST_VEHICLES:][0] / USUAL_STEPS, 1e-9) if ends else 1.0
    power = 10.0 ** math.floor(math.log10(least))
    return next(each * power for each in (1, 2, 5, 10) if each * power >= least)


def _tabulate(
    histories: Sequence[CostHistory], step: float
) -> tuple[Floats, Floats, Floats, float]:
    """By vehicle and step: the cost, the share watched and its middle age. Then the mean cost."""
    entries, ends = floats([[e.entry, e.end] for e in histories]).reshape(-1, 2).T / step
    count = min(math.ceil(ends.max(initial=0)), MOST_STEPS)
    starts = np.arange(count)
    opens, closes = (each[:, None].clip(starts, starts + 1) for each in (entries, ends))
    spent, amounts = np.zeros((len(histories), count)), 0
    watched = closes - opens
    for row, share, each, entry, end in zip(spent, watched, histories, entries, ends, strict=True):
        ages = floats(each.ages) / step
        places = np.maximum(np.ceil(ages) - 1, math.floor(entry))
        inside = (entry <= ages) & (ages <= end) & (places < count) & (entry < end)
        for first, last in floats(each.gaps).reshape(-1, 2).clip(each.entry, each.end) / step:
            share -= np.clip(last, starts, starts + 1) - np.clip(first, starts, starts + 1)
            inside &= (ages <= first) | (last < ages)
        row += np.bincount(places[inside].astype(int), floats(each.costs)[inside], count)
        amounts += int(inside.sum())
    watched[watched < 1e-9] = 0  # what rounding leaves of a step that lies in a gap
    return spent, watched, (opens + closes) / 2 * step, spent.sum() / max(amounts, 1)


def _resample(
    spent: Floats, watched: Floats, dates: Floats | None
) -> tuple[Floats, Floats, float | None]:
    """Return each step's cost, its draws at the least and most rise in prices, and that rise."""
    weights = np.random.default_rng(0).exponential(size=(RESAMPLES, len(spent)))
    whole, rise = np.ones((1, len(spent))), None
    # The weights' own spread is too small for a few vehicles, as the normal law's is beside t.
    size = watched.sum(axis=0) ** 2 / (watched**2).sum(axis=0)
    level = (1 + CONFIDENCE) / 2
    widening = special.stdtrit(size - 1, level) / special.ndtri(level)
    widening *= np.sqrt((size + 1) / (size - 1))

    def rates(weights: Floats, growth: float = 0.0) -> Floats:
        prices = 1.0 if dates is None else np.exp(growth * dates)
        return floats((weights @ spent / (weights @ (watched * prices))).clip(min=0))

    def widened(draws: Floats, growth: float = 0.0) -> Floats:
        centre = rates(whole, growth)
        ratios = np.divide(draws, centre, out=np.ones_like(draws), where=centre > 0)
        return floats(centre * ratios**widening)

    growth = 0.0
    if dates is None:
        cases = [widened(rates(weights))] * 2
    elif trend := _price_trend(spent.clip(min=0), watched, dates, weights):
        cases = [widened(rates(weights, trend.growth) * trend.shifts, trend.growth)] * 2
        # A rise that could be chance widens the ranges, but leaves the costs as they were paid.
        growth = trend.growth if abs(trend.growth) > 2 * trend.error else 0.0
        rise = math.expm1(growth)
    else:
        cases = [widened(rates(weights, each), each) for each in (0.0, math.log1p(UNSEEN_RISE))]
    return rates(whole, growth)[0], np.stack(cases), rise


class _Trend(NamedTuple):
    growth: float  # prices go as exp(growth × years)
    error: float
    shifts: Floats  # what each resample's own growth multiplies each step's cost by


def _price_trend(spent: Floats, watched: Floats, dates: Floats, weights: Floats) -> _Trend | None:
    """Fit cost = watched × (a level for each age) × exp(growth × date), by quasi-likelihood."""

    def newton(weights: Floats, growth: float) -> tuple[Floats, Floats, Floats]:
        """For each row of weights: the step to its growth, the dates' variance, and their means."""
        expected, paid = watched * np.exp(growth * dates), weights @ spent
        total, first, second = (weights @ (expected * dates**power) for power in range(3))
        mean = first / total
        information = (paid * (second / total - mean**2)).sum(axis=1).clip(min=1e-300)
        score = weights @ (spent * dates).sum(axis=1) - (paid * mean).sum(axis=1)
        return score / information, information / paid.sum(axis=1), mean

    whole, growth = np.ones((1, len(spent))), 0.0
    if spent.any(axis=1).sum() < FEWEST_FOR_TREND or newton(whole, 0.0)[1][0] < LEAST_SPREAD**2:
        return None
    for _ in range(12):
        growth += float(newton(whole, growth)[0].clip(-0.05, 0.05)[0])
    moves, _variance, means = newton(weights, growth)
    error = float(np.sqrt(np.mean(moves**2)))
    if not (abs(growth) < LARGEST_GROWTH and error <= max(LARGEST_ERROR, abs(growth) / 5)):
        return None
    return _Trend(growth, error, np.exp(-moves[:, None] * means))
