"""Find the depots, positions, vehicles or fitting dates whose parts last longer or shorter.

Each group's failures are set against those that the log-rank test expects of it, so no family is
assumed. The clearest effect is taken first and allowed for, and the others are then tested again.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from reliability.numerics.distributions import Floats, floats
from reliability.numerics.kaplan_meier import watched_at
from reliability.numerics.sample import Flags, Sample

Labels = NDArray[np.int64]

UNKNOWN = -1
VEHICLE, DEPOT, POSITION, FITTED = "vehicle", "depot", "position", "fitted"
LEVEL = 0.05
FEWEST_FAILURES, MOST_EFFECTS = 10, 3
TRIED_DATES = np.linspace(0.1, 0.9, 9)  # as shares of the parts fitted
LEAST_CHANGE = 0.05  # a smaller one, however sure, is not worth a planner's time
Z_90 = float(special.ndtri(0.95))


@dataclass(frozen=True)
class Effect:
    factor: str
    level: int  # the group's label. For FITTED, the group is those from this label on
    failures: int
    life_ratio: float  # the group's life over that of the rest, with its 90% range
    lower: float
    upper: float
    p_value: float  # with the allowance for this component's tests


def find_effects(
    sample: Sample, factors: Mapping[str, Labels], level: float = LEVEL
) -> list[Effect]:
    """`factors` label each life. `level` is the chance of finding any effect where none exists."""
    varied = {name: e for name, e in factors.items() if len(np.unique(e[e != UNKNOWN])) > 1}
    if sample.failures < FEWEST_FAILURES or not varied:
        return []
    tested, risks, found = len(varied), np.ones(len(sample.ages)), list[Effect]()
    while varied and len(found) < MOST_EFFECTS:
        expected = _expected(sample, risks)
        best = {name: _plainest(name, sample, expected, factors) for name in varied}
        name = min(best, key=lambda each: best[each][0])
        chance, label = best[name][0] * tested, best[name][1]
        if chance > level:
            break
        inside = factors[name] >= label if name == FITTED else factors[name] == label
        ratio, lower, upper, risk = _life_ratio(sample, inside, factors[name] != UNKNOWN, risks)
        if abs(math.log(ratio)) < LEAST_CHANGE or lower < 1 < upper:
            break
        failures = int(sample.counts[inside & sample.failed].sum())
        found.append(Effect(name, label, failures, ratio, lower, upper, chance))
        risks = np.where(inside, risks * risk, risks)
        if name == FITTED:
            del varied[name]
    return found


def _expected(sample: Sample, risks: Floats) -> Floats:
    """Return the failures expected of each life, from Breslow's cumulative hazard."""
    ends, weights = sample.midpoints, sample.counts * risks
    ages, which = np.unique(ends[sample.failed], return_inverse=True)
    failures = np.bincount(which, sample.counts[sample.failed])
    totals = np.append(0.0, np.cumsum(failures / watched_at(ages, sample.entries, ends, weights)))
    opens, closes = (np.searchsorted(ages, each, "right") for each in (sample.entries, ends))
    return floats(weights * (totals[closes] - totals[opens]))


def _by_label(sample: Sample, expected: Floats, labels: Labels) -> tuple[Labels, Floats, Floats]:
    known = labels != UNKNOWN
    levels, which = np.unique(labels[known], return_inverse=True)
    seen = floats(np.bincount(which, (sample.counts * sample.failed)[known]))
    return levels, seen, floats(np.bincount(which, expected[known]))


def _plainest(
    name: str, sample: Sample, expected: Floats, factors: Mapping[str, Labels]
) -> tuple[float, int]:
    """Find the group that differs most. Return its Bonferroni-corrected p-value and its label."""
    levels, seen, due = _by_label(sample, expected, factors[name])
    total, shares, tests = seen.sum(), due / (due.sum() or 1.0), len(levels)
    if name == FITTED:
        seen, shares = (np.cumsum(each[::-1])[::-1] for each in (seen, shares))
    spread = _spread_of_vehicles(sample, expected, factors) if name == DEPOT else 1.0
    chances = _tails(seen / spread, total / spread, shares)
    if name == FITTED:  # a few dates are tested, and the best of all is then named
        tried = np.unique(np.searchsorted(-shares, -TRIED_DATES).clip(1, len(levels) - 1))
        gaps = (seen - total * shares) ** 2 / np.maximum(shares * (1 - shares), 0.02)
        return float(chances[tried].min()) * len(tried), int(levels[1 + gaps[1:].argmax()])
    if tests == 2:  # one comparison, which is named after its worse side
        return float(chances.min()), int(levels[(seen - total * shares).argmax()])
    return float(chances.min()) * tests, int(levels[chances.argmin()])


def _tails(seen: Floats, total: float, shares: Floats) -> Floats:
    """Two-sided binomial p-values, for counts that need not be whole."""
    shares, rest = shares.clip(0, 1), np.maximum(total - seen, 0.0)
    more = np.where(seen > 0, special.betainc(np.maximum(seen, 1e-9), rest + 1, shares), 1.0)
    fewer = np.where(rest > 0, special.betainc(np.maximum(rest, 1e-9), seen + 1, 1 - shares), 1.0)
    return floats(np.minimum(1.0, 2 * np.minimum(more, fewer)))


def _spread_of_vehicles(sample: Sample, expected: Floats, factors: Mapping[str, Labels]) -> float:
    """Return Pearson's dispersion within depots, so that a few poor vehicles blame no depot."""
    if VEHICLE not in factors:
        return 1.0
    squares, free = 0.0, 0
    for depot in np.unique(factors[DEPOT]):
        own = np.where(factors[DEPOT] == depot, factors[VEHICLE], UNKNOWN)
        _vehicles, seen, due = _by_label(sample, expected, own)
        seen, due = seen[due > 0], due[due > 0] * seen.sum() / (due.sum() or 1.0)
        if seen.sum():
            squares += float(((seen - due) ** 2 / np.maximum(due, 0.5)).sum())
            free += len(due) - 1
    return max(1.0, squares / free) if free else 1.0


def _life_ratio(
    sample: Sample, inside: Flags, known: Flags, risks: Floats
) -> tuple[float, float, float, float]:
    """Return the group's life over the others', its 90% range, and the ratio of their hazards.

    They come from two Weibull distributions that share their shape.
    """
    ends, entries = (each / sample.ages.max() for each in (sample.midpoints, sample.entries))
    sides, failing = floats([inside & known, ~inside & known]), sample.counts * sample.failed
    failures, logs = sides @ failing, float((failing * known) @ np.log(ends))
    counted = np.maximum(failures, 0.5)

    def exposures(shape: float) -> Floats:
        return floats(sides @ (sample.counts * risks * (ends**shape - entries**shape)) + 1e-300)

    def depth(log_shape: float) -> float:
        shape = math.exp(log_shape)
        spent = float(failures @ np.log(exposures(shape)))
        return spent - float(failures.sum()) * log_shape - shape * logs

    def log_ratio(log_shape: float) -> float:
        own, other = np.log(exposures(math.exp(log_shape)) / counted)
        return float(own - other) / math.exp(log_shape)

    best = float(optimize.minimize_scalar(depth, bounds=(-2.5, 4.5), method="bounded").x)
    shape, width, centre = math.exp(best), 0.01, log_ratio(best)
    bend = max((depth(best + width) + depth(best - width) - 2 * depth(best)) / width**2, 1.0)
    drift = (log_ratio(best + width) - log_ratio(best - width)) / (2 * width)
    margin = Z_90 * math.sqrt(float((1 / counted).sum()) / shape**2 + drift**2 / bend)
    ratio, lower, upper, risk = np.exp(
        np.clip([centre, centre - margin, centre + margin, -shape * centre], -30, 30)
    ).tolist()
    return ratio, lower, upper, risk
