"""Fit lives, and check the fit. The worker and the calculators both fill an Analysis with this."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from operator import attrgetter
from typing import Any

import numpy as np

from reliability.cautions import caution
from reliability.models import FEWEST_FAILURES, Analysis
from reliability.numerics.bootstrap import REPLICATES, bootstrap, mixed
from reliability.numerics.bounds import CONFIDENCE, Region, likely_region, mean_life_lower_bound
from reliability.numerics.distributions import Distribution, Weibull, floats, parameter_names
from reliability.numerics.errors import NoEstimate
from reliability.numerics.fitting import Ranking, fit_all
from reliability.numerics.goodness import LEVEL, kolmogorov, too_short, two_halves
from reliability.numerics.repairable import History, plausible_processes, power_law
from reliability.numerics.sample import Sample
from reliability.numerics.trend import laplace
from reliability.numerics.weibull import WeibullProfile

CURVE_POINTS = 40
# A gap is plain where it is both far past chance and large enough to move an interval.
PLAIN_LEVEL, PLAIN_GAP = 0.01, 0.1


def assess_lives(
    analysis: Analysis, sample: Sample, family: str | None, at: Sequence[float] | None = None
) -> None:
    """`at` are the ages at which to tabulate the fitted law."""
    analysis.sample = sample = sample.merged()
    analysis.failures, analysis.censored = sample.failures, sample.size - sample.failures
    analysis.oldest = float(sample.ages.max(initial=0))
    ranking = fit_all(sample, family)
    _keep_ranking(analysis, ranking)
    if sample.size and not sample.failures:
        analysis.details["mean_life_lower_bound"] = mean_life_lower_bound(sample)
    weibull = ranking.of_family("weibull")
    if weibull and isinstance(weibull.distribution, Weibull):
        _describe_weibull(analysis, sample, weibull.distribution)
    if not ranking.chosen:
        return

    law = ranking.chosen.distribution
    ages = np.linspace(0, 1.1 * analysis.oldest, CURVE_POINTS + 1)[1:] if at is None else at
    analysis.details |= _bounded(law, likely_region(sample, law), ages)
    simulated = bootstrap(sample, law)
    test = kolmogorov(sample, law, simulated.distances)
    analysis.details["kolmogorov"] = asdict(test)
    if test.p_value is not None and test.p_value < LEVEL:
        plain = test.p_value < PLAIN_LEVEL and test.statistic > PLAIN_GAP
        analysis.cautions += caution("bad_fit" if plain else "poor_fit", gap=test.statistic)
    if analysis.failures >= FEWEST_FAILURES:
        hides_wear = family == "exponential" and analysis.wears_out
        analysis.cautions += caution("pinned", ranking.outranked or hides_wear)
        analysis.cautions += caution("too_short", too_short(sample))
    # The exponential cannot wear out, so it cannot say how sure we are that the part does not.
    if law.family == "exponential" and weibull:
        simulated = bootstrap(sample, weibull.distribution)
    elif weibull and (draws := int(ranking.weibull_chance * REPLICATES)):
        others = bootstrap(sample, weibull.distribution, draws).plausible
        analysis.of_either_family = mixed(simulated.plausible, others, ranking.weibull_chance)
    analysis.plausible, analysis.rivals = simulated.plausible, ranking.rivals


def assess_repairs(analysis: Analysis, histories: Sequence[History]) -> None:
    """The same for systems that each repair leaves as old as they were."""
    analysis.as_system = True
    analysis.failures = sum(len(each.failures) for each in histories)
    analysis.censored = len(histories)
    analysis.oldest = max((each.end for each in histories), default=0.0)
    if trend := laplace(histories):
        analysis.details["trend"] = {"test": "laplace", **asdict(trend)}
    try:
        profile = power_law(histories)
        process = profile.at_shape(profile.best_shape())
    except NoEstimate as error:
        analysis.not_fitted = [{"family": "weibull", "reason": str(error)}]
        return
    analysis.shape_lower, analysis.shape_upper = profile.shape_bounds()
    analysis.details["power_law"] = {
        "shape": process.shape,
        "scale": process.scale,
        "shape_bounds": [analysis.shape_lower, analysis.shape_upper],
    }
    analysis.most_worn = profile.most_worn()
    analysis.plausible = plausible_processes(histories, process)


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
