"""Checks of a fit, after Smolnik, Wiązania and Szybka."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from reliability.numerics.distributions import Distribution, Floats, Weibull, floats
from reliability.numerics.fitting import estimate_or_none
from reliability.numerics.kaplan_meier import kaplan_meier
from reliability.numerics.sample import Sample

LEVEL = 0.05
FEWEST_REPLICATES = 100
MOST_HALVED = 2_000_000
MOST_MARKS = 400
SHORT_SHARE, SHORT_LEVEL = 0.01, 0.005  # of the median age at failure; a chance


@dataclass(frozen=True)
class Kolmogorov:
    statistic: float
    # The classic test. It needs a complete sample, and is lenient where the law was fitted to it.
    critical_value: float | None
    classic_p_value: float | None
    # None where too few simulated samples had an estimate.
    bootstrap_critical_value: float | None
    p_value: float | None


def distance(sample: Sample, law: Distribution) -> float:
    """D: the widest gap between the law and Kaplan–Meier, both from the earliest entry on."""
    if sample.bracketed.any():
        return _distance_at_inspections(sample, law)
    seen = kaplan_meier(sample)
    logs = law.log_survival(np.append(seen.ages, sample.midpoints.max()))
    model = np.exp(logs - law.log_survival(seen.start) if seen.start else logs)
    before = np.append(1.0, seen.survival)
    return float(max(np.abs(model - before).max(), np.abs(model[:-1] - seen.survival).max()))


def _distance_at_inspections(sample: Sample, law: Distribution) -> float:
    """Compute D for failures found at inspections, spreading each as the fitted model would."""
    start, failed = float(sample.entries.min()), sample.failed
    ends = np.concatenate([sample.ages, sample.last_good, sample.entries])
    marks = np.unique(ends[ends >= start])
    marks = marks[np.unique(np.linspace(0, len(marks) - 1, MOST_MARKS).round().astype(np.intp))]
    with np.errstate(all="ignore"):
        logs = np.where(marks > 0, law.log_survival(marks), 0.0)
        model = np.exp(logs - logs[0])

    def place(ages: Floats) -> NDArray[np.intp]:
        return np.searchsorted(marks, ages).clip(0, len(marks) - 1)

    def by_mark(at: NDArray[np.intp], counts: Floats) -> Floats:
        """How many lie at or before the start of each stretch between two marks."""
        return floats(np.cumsum(np.bincount(at, counts, len(marks)))[:-1])

    closes = np.maximum(place(sample.ages[failed]), 1)
    opens = np.minimum(place(sample.last_good[failed]), closes - 1)
    shares = np.maximum(-np.diff(model), 1e-12)
    totals = np.append(0.0, np.cumsum(shares))
    weights = sample.counts[failed] / (totals[closes] - totals[opens])
    failures = shares * (by_mark(opens, weights) - by_mark(closes, weights))
    entered = by_mark(np.searchsorted(marks, sample.entries, "right") - 1, sample.counts)
    left = by_mark(place(sample.ages[~failed]), sample.counts[~failed])
    at_risk = entered - left - (np.cumsum(failures) - failures)
    seen = np.cumprod(1 - (failures / np.maximum(at_risk, 1e-9)).clip(0, 1))
    return float(np.abs(model[1:] - seen).max())


def kolmogorov(sample: Sample, law: Distribution, simulated: Floats) -> Kolmogorov:
    """Test the fit by Kolmogorov's D. `simulated` holds the D of each bootstrap sample."""
    found, complete = distance(sample, law), sample.is_complete
    enough = len(simulated) >= FEWEST_REPLICATES
    as_far = int((simulated >= found - 1e-9).sum())
    return Kolmogorov(
        statistic=found,
        critical_value=float(stats.kstwo.isf(LEVEL, sample.size)) if complete else None,
        classic_p_value=float(stats.kstwo.sf(found, sample.size)) if complete else None,
        bootstrap_critical_value=float(np.quantile(simulated, 1 - LEVEL)) if enough else None,
        p_value=(1 + as_far) / (1 + len(simulated)) if enough else None,
    )


def two_halves(sample: Sample) -> Weibull | None:
    """Solve Σy = δ Σln t − m ln θ on the lower and the upper half of the sorted lives.

    y = ln ln 1/(1 − (i − 0.5)/n). The halves are disjoint, so an odd sample's middle life is in
    neither. None unless the sample is complete and has some spread.
    """
    size, half = sample.size, sample.size // 2
    if not sample.is_complete or size > MOST_HALVED or sample.ages.min() == sample.ages.max():
        return None
    x = np.sort(np.repeat(np.log(sample.ages), sample.counts.astype(np.int64)))
    y = np.log(-np.log1p(-(np.arange(size) + 0.5) / size))
    if not (rise := float(x[-half:].mean() - x[:half].mean())) > 0:
        return None
    shape = float(y[-half:].mean() - y[:half].mean()) / rise
    return Weibull(shape, math.exp(x[:half].mean() - y[:half].mean() / shape))


def failure_count_test(
    law: Distribution, entries: Floats, ends: Floats, failures: int, counts: Floats | float = 1.0
) -> tuple[float, float]:
    """Return the expected number of failures, and the Poisson tail beyond the number seen."""
    with np.errstate(all="ignore"):
        before = np.where(entries > 0, law.log_survival(entries), 0.0)
        hazards = np.nan_to_num(before - law.log_survival(ends), nan=1e6)
    expected = float((np.minimum(hazards, 1e6) * counts).sum())
    more = special.pdtrc(failures - 1, expected) if failures else 1.0
    return expected, float(min(special.pdtr(failures, expected), more))


def too_short(sample: Sample) -> int:
    """How many failures came far sooner than the others allow.

    One such life, from a double entry or a faulty fitting, drags the Weibull shape down so far
    that it hides plain wear, and Kolmogorov's D hardly notices.
    """
    ages, counts = sample.ages[sample.failed], sample.counts[sample.failed]
    if not len(ages):
        return 0
    median = np.quantile(ages, 0.5, weights=counts, method="inverted_cdf")
    short = sample.exact & (sample.ages < SHORT_SHARE * median)
    rest = replace(sample, failed=sample.failed & ~short)
    if not short.any() or not (others := estimate_or_none(rest, "weibull")):
        return 0
    chances = sample.size * others.failure_probability(sample.ages[short])
    return int(sample.counts[short][chances < SHORT_LEVEL].sum())
