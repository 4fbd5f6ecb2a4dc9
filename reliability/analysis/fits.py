"""Fit lives and check the fit, filling in an `Analysis` for the worker or a calculator."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from operator import attrgetter
from typing import Any

import numpy as np

from reliability.analysis.model import model_lives, model_repairs
from reliability.models import FEWEST_FAILURES, Analysis
from reliability.numerics.age_exploration import age_reached
from reliability.numerics.averaging.model import Knowledge
from reliability.numerics.bootstrap import bootstrap, distances_in_stages
from reliability.numerics.bounds import CONFIDENCE, Region, likely_region, mean_life_lower_bound
from reliability.numerics.causes import Causes, split_by_cause
from reliability.numerics.distributions import Distribution, Weibull, floats, parameter_names
from reliability.numerics.errors import NoEstimate
from reliability.numerics.fitting import Ranking, fit_all
from reliability.numerics.frailty import fit_frailty
from reliability.numerics.goodness_of_fit import LEVEL, distance, kolmogorov, too_short, two_halves
from reliability.numerics.repairable import History, plausible_processes, power_law
from reliability.numerics.sample import Sample
from reliability.numerics.trend import laplace
from reliability.numerics.weibull import WeibullProfile
from reliability.text.cautions import caution

CURVE_POINTS = 40
# A gap is plain where it is both far past chance and large enough to move an interval.
PLAIN_LEVEL, PLAIN_GAP = 0.01, 0.1
# A p-value above this, even from few simulated samples, is far enough from 5% to need no more.
PLAINLY_FITS = 0.12


def assess_lives(
    analysis: Analysis,
    sample: Sample,
    family: str | None,
    at: Sequence[float] | None = None,
    causes: Sequence[str | None] | None = None,
    known: Knowledge | None = None,
) -> None:
    """Fit lives into `analysis`. `at` are the ages to tabulate; `causes` has one for each life."""
    by_cause = split_by_cause(sample, causes, family) if causes and any(causes) else None
    analysis.sample = sample = sample.merged()
    analysis.failures, analysis.censored = sample.failures, sample.size - sample.failures
    analysis.oldest = float(sample.ages.max(initial=0))
    analysis.details["age_reached"] = age_reached(sample.last_good, sample.counts)
    ranking = fit_all(sample, family)
    _keep_ranking(analysis, ranking)
    if sample.size and not sample.failures:
        analysis.details["mean_life_lower_bound"] = mean_life_lower_bound(sample)
    weibull = ranking.of_family("weibull")
    if weibull and isinstance(weibull.distribution, Weibull):
        _describe_weibull(analysis, sample, weibull.distribution)
    model_lives(analysis, family, replace(known or Knowledge(), causes=by_cause))
    if by_cause:
        analysis.details["causes"] = _described(by_cause, analysis)
    if not ranking.chosen:
        return

    law = ranking.chosen.distribution
    ages = np.linspace(0, 1.1 * analysis.oldest, CURVE_POINTS + 1)[1:] if at is None else at
    analysis.details |= _bounded(law, likely_region(sample, law), ages)
    if analysis.is_averaged:
        _check_average(analysis, sample, law)
    else:
        _check_family(analysis, sample, law, ranking)


def assess_repairs(
    analysis: Analysis,
    histories: Sequence[History],
    known: Knowledge | None = None,
    without_endings: Sequence[History] | None = None,
) -> None:
    """Do what `assess_lives` does, for systems that a repair leaves as old as they were.

    A failure that ended its history lies at the end whatever the trend, so the test of the trend
    takes the histories `without_endings`, if there are any such failures.
    """
    analysis.as_system = True
    analysis.failures = sum(len(each.failures) for each in histories)
    analysis.censored = len(histories)
    ends = floats([each.end for each in histories])
    analysis.oldest = float(ends.max(initial=0))
    analysis.details["age_reached"] = age_reached(ends, np.ones(len(ends)))
    try:
        shape = _fit_process(analysis, histories)
    except NoEstimate as error:
        analysis.not_fitted, shape = [{"family": "weibull", "reason": str(error)}], 1.0
    if trend := laplace(without_endings or histories):
        analysis.details["trend"] = {"test": "laplace", **asdict(trend)}
        # The test compares each system with itself, so systems that differ cannot mislead it.
        analysis.details["wears"] = trend.p_value < LEVEL and trend.statistic > 0 and shape > 1
    model_repairs(analysis, histories, known or Knowledge())


def _fit_process(analysis: Analysis, histories: Sequence[History]) -> float:
    """Fit the power-law process into `analysis`, and return its shape."""
    profile = power_law(histories)
    process, spread = profile.best(), None
    if unlike := fit_frailty(histories, process):
        process, bounds, spread = unlike.process, unlike.shape_bounds, unlike.spread
        analysis.plausible = unlike.plausible
    else:
        bounds, analysis.plausible = profile.shape_bounds(), plausible_processes(histories, process)
    analysis.shape_lower, analysis.shape_upper = bounds
    analysis.details["power_law"] = {
        "shape": process.shape,
        "scale": process.scale,
        "shape_bounds": list(bounds),
        "spread": spread,
    }
    analysis.most_worn = profile.most_worn()
    return process.shape


def _check_average(analysis: Analysis, sample: Sample, fitted: Distribution) -> None:
    """The best family is tested as the papers do. Only the averaged model's misfit is a caution."""
    for distances in distances_in_stages(sample, fitted):
        if ((test := kolmogorov(sample, fitted, distances)).p_value or 0) >= PLAINLY_FITS:
            break
    analysis.details["kolmogorov"] = asdict(test)
    if (law := analysis.law) and (test.p_value or 1) < PLAIN_LEVEL:
        gap = distance(sample, law)
        strays = gap > max(PLAIN_GAP, 2 * (test.bootstrap_critical_value or 1))
        analysis.cautions += caution("bad_fit", strays, gap=gap)


def _check_family(analysis: Analysis, sample: Sample, law: Distribution, ranking: Ranking) -> None:
    """Test the fit of a family that the planner has set, and which is therefore used alone."""
    simulated = bootstrap(sample, law)
    test = kolmogorov(sample, law, simulated.distances)
    analysis.details["kolmogorov"] = asdict(test)
    if test.p_value is not None and test.p_value < LEVEL:
        plain = test.p_value < PLAIN_LEVEL and test.statistic > PLAIN_GAP
        analysis.cautions += caution("bad_fit" if plain else "poor_fit", gap=test.statistic)
    if analysis.failures >= FEWEST_FAILURES:
        hides_wear = law.family == "exponential" and analysis.wears_out
        analysis.cautions += caution("pinned", ranking.outranked or hides_wear)
        analysis.cautions += caution("too_short", too_short(sample))
    # The exponential cannot wear out, so it cannot say how sure we are that the part does not.
    if law.family == "exponential" and (weibull := ranking.of_family("weibull")):
        simulated = bootstrap(sample, weibull.distribution)
    analysis.plausible, analysis.rivals = simulated.plausible, ranking.rivals


def _described(causes: Causes, analysis: Analysis) -> list[dict[str, Any]]:
    """Causes that come at the same ages all wear, or all do not, as the part does."""
    rows = []
    for each in causes.each:
        wears = each.wears if causes.apart > 0.5 else analysis.wears_out
        rows.append(
            {
                "cause": each.name,
                "failures": each.failures,
                "distribution": each.distribution and each.distribution.as_dict(),
                "wears": wears if each.failures >= FEWEST_FAILURES else None,
            }
        )
    return rows


def _keep_ranking(analysis: Analysis, ranking: Ranking) -> None:
    analysis.distribution = ranking.chosen and ranking.chosen.distribution.as_dict()
    analysis.fits = [
        vars(fit) | {"distribution": fit.distribution.as_dict()} for fit in ranking.fits
    ]
    analysis.not_fitted = [{"family": k, "reason": why} for k, why in ranking.not_fitted.items()]


def _describe_weibull(analysis: Analysis, sample: Sample, law: Weibull) -> None:
    if sample.bracketed.any():  # the profile would take each bracket's middle for an exact age
        steepness = attrgetter("shape")
        region = likely_region(sample, law)
        lower, analysis.shape_upper = region.range_of(steepness)
        analysis.shape_lower, analysis.most_worn = lower or 0.0, max(region.edge, key=steepness)
    else:
        profile = WeibullProfile.of(sample)
        analysis.shape_lower, analysis.shape_upper = profile.shape_bounds()
        analysis.most_worn = profile.most_worn()
        covariance = profile.with_covariance()[1]
        analysis.details["weibull_covariance"] = [list(map(_finite, row)) for row in covariance]
    analysis.details["theta_form"] = {"delta": law.shape, "theta": law.theta}
    if second := two_halves(sample):
        analysis.details["two_halves"] = {"delta": second.shape, "theta": second.theta}


def _bounded(law: Distribution, region: Region, at: Any) -> dict[str, Any]:
    life, ages = law.positive(), floats(at)
    bounds = {name: region.range_of(attrgetter(name)) for name in parameter_names(law.family)}
    bounds["mean_life"] = region.range_of(lambda each: each.positive().mean_life)
    bounds["b10"] = region.range_of(lambda each: each.positive().quantile(0.1))
    with np.errstate(all="ignore"):
        lower, upper = region.survival(ages)
        columns = {
            "age": ages,
            "survival": life.survival(ages),
            "survival_lower": lower,
            "survival_upper": upper,
            "failure_probability": life.failure_probability(ages),
            "density": life.density(ages),
            "hazard": life.hazard(ages),
        }
        return {
            "mean_life": _finite(life.mean_life),
            "b10": _finite(life.quantile(0.1)),
            "bounds": {"confidence": CONFIDENCE} | {k: list(pair) for k, pair in bounds.items()},
            "curve": [
                dict(zip(columns, map(_finite, row), strict=True))
                for row in zip(*columns.values(), strict=True)
            ],
        }


def _finite(value: Any) -> float | None:
    """JSON has no infinity."""
    return float(value) if math.isfinite(value) else None
