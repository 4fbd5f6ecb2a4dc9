"""Fit the five families by maximum likelihood, and rank them."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from reliability.numerics.distributions import (
    FAMILIES,
    Distribution,
    Exponential,
    Floats,
    Gamma,
    Lognormal,
    Normal,
    Weibull,
    parameter_names,
)
from reliability.numerics.errors import NO_FAILURES, NO_MAXIMUM, NO_SPREAD, NoEstimate
from reliability.numerics.location_scale import BELL, SMALLEST_EXTREME, fit_location_scale
from reliability.numerics.newton import central_differences, maximise
from reliability.numerics.sample import Sample
from reliability.numerics.weibull import WeibullProfile

# Another family must beat the Weibull by this much AICc, so advice does not flip with each event.
WEIBULL_MARGIN = 2.0


@dataclass(frozen=True)
class Fit:
    distribution: Distribution
    log_likelihood: float
    aic: float
    aicc: float | None  # None where there are too few lives for the correction


@dataclass(frozen=True)
class Ranking:
    fits: tuple[Fit, ...]  # best first
    not_fitted: dict[str, str]  # family → reason
    chosen: Fit | None
    rivals: tuple[Distribution, ...] = ()  # the other laws within the margin of the best
    outranked: bool = False  # the chosen law is not within the margin of the best
    weibull_chance: float = 0.0  # against the chosen law, where that won on the data

    def of_family(self, family: str) -> Fit | None:
        return next((fit for fit in self.fits if fit.distribution.family == family), None)


def estimate(sample: Sample, family: str) -> Distribution:
    """Return the maximum-likelihood distribution of one family, or raise NoEstimate."""
    if not sample.failures:
        raise NoEstimate(NO_FAILURES)
    if family != "exponential" and sample.last_good.max() <= sample.ages[sample.failed].min():
        raise NoEstimate(NO_SPREAD)
    if family == "lognormal":
        return Lognormal(*fit_location_scale(sample, BELL, logarithmic=True))
    if family == "normal":
        return Normal(*fit_location_scale(sample, BELL, logarithmic=False))
    return {"exponential": _exponential, "weibull": _weibull, "gamma": _gamma}[family](sample)


def estimate_or_none(sample: Sample, family: str) -> Distribution | None:
    try:
        return estimate(sample, family)
    except NoEstimate:
        return None


def fit(sample: Sample, family: str) -> Fit:
    """Fit one family by maximum likelihood. Raise NoEstimate if the lives do not allow it.

    Args:
        sample: The lives. The fitted distribution is in their unit.
        family: "weibull", "exponential", "gamma", "lognormal" or "normal".

    Returns:
        The `distribution`, with its `log_likelihood`, `aic` and `aicc`.

    >>> from reliability.numerics import Sample, fit
    >>> lives = Sample.of([300, 500, 700], failed=[True, True, False])
    >>> fit(lives, "exponential").distribution
    Exponential(scale=750.0)
    """
    distribution = estimate(sample, family)
    log_likelihood = sample.log_likelihood(distribution)
    if not math.isfinite(log_likelihood):
        raise NoEstimate(NO_MAXIMUM)
    k = len(parameter_names(family))
    aic = 2 * k - 2 * log_likelihood
    spare = sample.size - k - 1
    aicc = aic + 2 * k * (k + 1) / spare if spare > 0 else None
    return Fit(distribution, log_likelihood, aic, aicc)


def fit_all(sample: Sample, family: str | None = None) -> Ranking:
    """Fit all five families, and rank them by AICc, or by AIC if the lives are too few for that.

    Args:
        sample: The lives. The fitted distributions are in their unit.
        family: The family to choose. By default it is the Weibull, unless another family
            beats that by 2 or more.

    Returns:
        The `fits`, best first; the `chosen` one, which is None if it could not be fitted; and
        `not_fitted`, which gives the reason for each family that is missing.

    >>> from reliability.numerics import Sample, fit_all
    >>> lives = Sample.of([410, 560, 640, 720, 850, 900], failed=[1, 1, 1, 1, 1, 0])
    >>> ranking = fit_all(lives)
    >>> len(ranking.fits), ranking.chosen.distribution.family
    (5, 'weibull')
    """
    fits: dict[str, Fit] = {}
    not_fitted: dict[str, str] = {}
    for name in FAMILIES:
        try:
            fits[name] = fit(sample, name)
        except NoEstimate as error:
            not_fitted[name] = str(error)

    corrected = all(each.aicc is not None for each in fits.values())

    def penalty(each: Fit) -> float:
        return each.aicc if corrected and each.aicc is not None else each.aic

    ranked = tuple(sorted(fits.values(), key=penalty))
    if family:
        chosen = fits.get(family)
    elif "weibull" in fits and penalty(fits["weibull"]) - penalty(ranked[0]) < WEIBULL_MARGIN:
        chosen = fits["weibull"]
    else:
        chosen = ranked[0] if ranked else None
    close = [each for each in ranked if penalty(each) - penalty(ranked[0]) < WEIBULL_MARGIN]
    rivals = tuple(each.distribution for each in close if each is not chosen)
    outranked, chance = chosen is not None and chosen not in close, 0.0
    if chosen and not family and fits.get("weibull", chosen) is not chosen:
        # Akaike's weight, with the margin as the Weibull's head start: even odds where it ends.
        behind = penalty(fits["weibull"]) - penalty(chosen) - WEIBULL_MARGIN
        chance = float(special.expit(-behind / 2))
    return Ranking(ranked, not_fitted, chosen, rivals, outranked, chance)


def _exponential(sample: Sample) -> Distribution:
    known_good = float(sample.counts @ (sample.last_good - sample.entries))
    if not known_good:
        raise NoEstimate(NO_MAXIMUM)
    if not sample.bracketed.any():
        return Exponential(known_good / sample.failures)
    widths, counts = (sample.ages - sample.last_good)[sample.failed], sample.counts[sample.failed]

    def score(log_rate: float) -> float:
        rate = math.exp(log_rate)
        return float(counts @ (1 / special.exprel(rate * widths))) - rate * known_good

    # The rate lies between those of failures at the start and at the end of their brackets.
    lowest = math.log(sample.failures / (known_good + float(counts @ widths)))
    highest = math.log(sample.failures / known_good)
    return Exponential(math.exp(-optimize.brentq(score, lowest - 1, highest + 1, xtol=1e-13)))


def _weibull(sample: Sample) -> Distribution:
    if sample.bracketed.any():
        location, spread = fit_location_scale(sample, SMALLEST_EXTREME, logarithmic=True)
        if abs(location) > 300:
            raise NoEstimate(NO_MAXIMUM)
        return Weibull(1 / spread, math.exp(location))
    return WeibullProfile.of(sample).best()


def _gamma(sample: Sample) -> Distribution:
    """Maximise over ln shape and the standardised mean of ln t, which are nearly independent."""
    logs = np.log(sample.midpoints)
    centre = float(np.average(logs[sample.failed], weights=sample.counts[sample.failed]))
    relative = sample.rescaled(math.exp(-centre))

    def law(point: Floats) -> Gamma | None:
        if not -7 < point[0] < 21:
            return None
        shape = math.exp(point[0])
        log_scale = point[1] * math.sqrt(special.zeta(2, shape)) - special.digamma(shape)
        return Gamma(shape, math.exp(log_scale)) if abs(log_scale) < 200 else None

    # Exact failures enter only through their sums, which leaves the other lives to work through.
    counts, ages = relative.counts[sample.exact], relative.ages[sample.exact]
    number, total, total_log = counts.sum(), counts @ ages, counts @ np.log(ages)
    running, late = ~sample.failed, sample.truncated
    alive, where = np.unique(
        np.append(relative.ages[running], relative.entries[late]), return_inverse=True
    )
    weights = np.bincount(
        where, np.append(sample.counts[running], -sample.counts[late]), len(alive)
    )

    def height(point: Floats) -> float:
        if not (gamma := law(point)):
            return -math.inf
        if sample.bracketed.any():
            return relative.log_likelihood(gamma)
        constant = math.lgamma(gamma.shape) + gamma.shape * math.log(gamma.scale)
        exact = (gamma.shape - 1) * total_log - total / gamma.scale - number * constant
        return float(exact + weights @ gamma.log_survival(alive))

    reach = float(np.abs(np.where(sample.failed, logs, np.maximum(logs, centre)) - centre).max())
    start = np.array([float(np.clip(-2 * math.log(reach / 2 or 1.0), -1, 20)), 0.0])
    # Where the lives allow it, a start from the failures' own spread saves half the steps.
    if (variance := float(np.var(logs[sample.failed]))) > 1e-3:
        near = np.array([max(-math.log(variance), -1.0), 0.0])
        start = near if height(near) > height(start) else start
    # Large shapes lose digits in ln f, which a wider difference makes up for.
    width = 1e-3 if start[0] < 8 else 2e-2
    best = law(maximise(height, central_differences(height, width), start))
    if best is None:
        raise NoEstimate(NO_MAXIMUM)
    return best.rescaled(math.exp(centre))
