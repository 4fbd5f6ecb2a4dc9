"""Failures by cause. Each is fitted with the other causes' failures as censored."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import stats

from reliability.numerics.distributions import Distribution
from reliability.numerics.errors import NoEstimate
from reliability.numerics.fitting import estimate_or_none
from reliability.numerics.sample import Sample
from reliability.numerics.weibull import WeibullProfile

FEWEST_TO_FIT, MOST_APART = 2, 5
# Between these p-values, the advice passes from treating the causes as one to treating each alone.
ALIKE_LEVEL, APART_LEVEL = 0.1, 0.01


@dataclass(frozen=True)
class Cause:
    name: str
    failures: int
    distribution: Distribution | None  # None where there is no estimate
    wears: bool  # its Weibull shape is above 1, at one-sided 95%


@dataclass(frozen=True, eq=False)
class Causes:
    each: list[Cause]  # the commonest first
    groups: list[Sample]  # one for each common cause, and one for all the other failures
    apart: float  # from 0 to 1: how surely they come at different ages


def split_by_cause(
    sample: Sample, names: Sequence[str | None], family: str | None = None
) -> Causes:
    """Fit each cause separately. `names` gives each life's cause, or None if it has none."""
    totals: Counter[str] = Counter()
    for at in np.flatnonzero(sample.failed).tolist():
        if name := names[at]:
            totals[name] += int(sample.counts[at])
    ranked = sorted(totals, key=lambda name: (-totals[name], name))
    ranks = {name: rank for rank, name in enumerate(ranked)}
    numbers = np.array([ranks.get(name or "", len(ranks)) for name in names])
    each, groups = [], list[Sample]()
    for rank, name in enumerate(ranked):
        if totals[name] < FEWEST_TO_FIT:
            each.append(Cause(name, totals[name], None, False))
            continue
        own = sample.with_failures(numbers == rank).merged()
        law = estimate_or_none(own, family or "weibull")
        each.append(Cause(name, totals[name], law, _wears(own)))
        groups += [own] * (rank < MOST_APART)
    if groups and (rest := sample.with_failures(numbers >= len(groups))).failures:
        groups.append(rest.merged())
    return Causes(each, groups, _apart(sample.merged(), groups) if len(groups) > 1 else 0.0)


def _wears(sample: Sample) -> bool:
    try:
        return WeibullProfile.of(sample).shape_bounds()[0] > 1
    except NoEstimate:
        return False


def _apart(sample: Sample, groups: Sequence[Sample]) -> float:
    """Measure from 0 to 1 how surely the causes differ, by a likelihood ratio of Weibull shapes.

    Causes that are entered at random share a shape. Fitting those separately would only add noise.
    """
    try:
        common = WeibullProfile.of(sample).best_shape()
    except NoEstimate:
        return 0.0
    gains = []
    for group in (each for each in groups if each.failures >= FEWEST_TO_FIT):
        profile = WeibullProfile.of(group)
        with suppress(NoEstimate):
            gains.append(profile.height(profile.best_shape()) - profile.height(common))
    chance = max(float(stats.chi2.sf(2 * sum(gains), max(len(gains) - 1, 1))), 1e-300)
    return min(1.0, max(0.0, math.log(chance / ALIKE_LEVEL) / math.log(APART_LEVEL / ALIKE_LEVEL)))
