"""Find how a component's failures end, and doubt that they bring new parts where nobody said so."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from fleet.odometer.usage import YEAR
from fleet.selectors.repairs import is_repair
from reliability.models import FEWEST_FAILURES, Analysis, Assumptions
from reliability.numerics.distributions import Distribution, floats
from reliability.numerics.imperfect_repair import chance_of_one_share, evidence_for_repairs
from reliability.selectors.lives import (
    FAILED,
    Life,
    failure_counts,
    is_mostly_repaired,
    sample_of,
    split_at_repairs,
)
from reliability.selectors.scope import Source, failures_of
from reliability.text.cautions import OF_THE_FIT, caution

FAR_BETTER = 5.0  # in log-likelihood: the failures are then 150 times as likely
ONE_SHARE_LEVEL = 0.01
LEAST_WORN = 0.1  # of the failures
# A part that fails so often at each position, in all and in a year, is more likely a whole system.
MANY_FAILURES, MANY_A_YEAR = 10, 2
OF_LIVES = OF_THE_FIT | {"worsening", "improving"}


def describe_repairs(analysis: Analysis, sources: Sequence[Source], lives: Sequence[Life]) -> None:
    """Decide whether the part is analysed as repaired, as replaced, or as a mixture of the two."""
    setting = analysis.component.repaired
    if analysis.whole_set:  # its lives list every failure as a repair
        outcomes = [is_repair(e.kind, e.repaired, setting) for e in failures_of(sources)]
        repaired, share = setting or all(outcomes), fmean(outcomes or [setting])
    else:
        repaired, (repairs, replaced) = is_mostly_repaired(lives, setting), failure_counts(lives)
        if repaired:
            share = repairs / (repairs + replaced) if repairs + replaced else 1.0
        else:  # if a few repairs are all there is, the setting counts as one replacement
            share = repairs / (repairs + max(replaced, 1))
    analysis.as_system = repaired or analysis.whole_set
    analysis.details |= {"repaired": repaired, "repaired_share": share}
    if analysis.is_mixed and min(failure_counts(lives)) >= FEWEST_FAILURES:
        repaired_at = floats([age for life in lives for age in life.repairs])
        replaced_at = floats([life.age for life in lives if life.ending == FAILED])
        differs = chance_of_one_share(repaired_at, replaced_at) < ONE_SHARE_LEVEL
        analysis.cautions += caution("repairs_by_age", differs)


def doubt_renewals(analysis: Analysis, sources: Sequence[Source], lives: Sequence[Life]) -> None:
    """Check the assumption that a failure brought a new part, where the log does not say.

    The time from one failure to the next is a part's life only if that holds. Lives that show wear
    bear it out. Otherwise they may as well be the gaps between the repairs of one old part.
    """
    wanted = Assumptions.of(analysis.component)
    ended = [life for life in split_at_repairs(lives) if life.ending == FAILED]
    shows_wear = _shows_wear(analysis, ended)
    if analysis.is_mixed and analysis.is_averaged and not shows_wear:
        # With many repairs, one late burst on one old part would pass for wear.
        analysis.details["wears"] = False
        analysis.details.get("pattern", {}).update(wear_age=None, random_share=None)
    if wanted.always_replaced or analysis.component.repaired or analysis.as_system:
        return
    assumed = {entry.id for entry in failures_of(sources) if entry.repaired is None}
    rests_on_it = bool(ended) and 2 * sum(life.began in assumed for life in ended) >= len(ended)
    is_system = rests_on_it and _looks_like_a_system(analysis, sources, lives)
    if is_system or (rests_on_it and not shows_wear):
        analysis.details["assumes_renewal"] = True
    if analysis.supplied or not analysis.is_telling:
        return
    is_distorted = analysis.is_cautioned("too_short")
    analysis.cautions += caution("assumes_renewal", is_system and shows_wear)
    fits_repairs = not is_distorted and _evidence(lives, assumed, analysis.law) > FAR_BETTER
    analysis.cautions += caution("fits_repairs", fits_repairs)
    if not shows_wear and (fits_repairs or (is_system and not wanted.distribution)):
        analysis.details |= {"may_be_repairs": True, "wears": False}
        analysis.cautions = [each for each in analysis.cautions if each["code"] not in OF_LIVES]
        for name in ("mean_life", "b10", "bounds", "curve", "pattern", "causes"):
            analysis.details.pop(name, None)


def _shows_wear(analysis: Analysis, ended: Sequence[Life]) -> bool:
    """Wear that ends only a few of the lives says nothing of the others."""
    wear_age = (analysis.details.get("pattern") or {}).get("wear_age") or math.inf
    fewest = max(LEAST_WORN * len(ended), FEWEST_FAILURES if analysis.is_mixed else 0)
    is_common = sum(life.age >= wear_age for life in ended) >= fewest
    return analysis.wears_out and (is_common or (analysis.shape_lower or 0) > 1)


def _evidence(lives: Sequence[Life], assumed: set[int], model: Distribution | None) -> float:
    """Compare the two accounts on the lives whose ages are known under both of them."""
    made_new: dict[tuple[Any, ...], float] = {}  # by position, and the event that ended a life
    known, ages = list[Life](), list[float]()
    for life in lives:
        place = life.vehicle, life.position
        new_at = made_new.get((*place, life.began)) if life.began in assumed else life.fitted_at
        if new_at is not None:
            made_new[*place, life.ended] = new_at
            spells = split_at_repairs([life])
            known += spells
            ages += [life.fitted_at - new_at] * len(spells)
    if sum(life.ending == FAILED for life in known) < FEWEST_FAILURES or not any(ages):
        return 0.0
    return evidence_for_repairs(sample_of(known), floats(ages), model)


def _looks_like_a_system(
    analysis: Analysis, sources: Sequence[Source], lives: Sequence[Life]
) -> bool:
    """Whether the log is like a list of breakdowns, and not like a record of parts.

    It has no meter, or its failures come in bursts. And either it shows no part from its vehicle's
    entry into service, or the failures are too many for each to have taken a new part.
    """
    in_bursts = (analysis.shape_upper or 1) < 1
    if analysis.component.type.has_meter and not in_bursts:
        return False
    positions = len({(life.vehicle, life.position) for life in lives})
    years = sum(
        source.component.count * max((each.last_day - each.first_day) / YEAR, 0)
        for source in sources
        for each in source.log.observations
    )
    is_frequent = analysis.failures >= max(MANY_FAILURES * positions, MANY_A_YEAR * years)
    return is_frequent or all(life.began for life in lives)
