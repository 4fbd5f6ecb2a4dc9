"""Rebuild one component's lives from the log, and analyse them."""

import hashlib
import marshal
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from fleet.health.left_out import NotCounted
from fleet.models import CauseCode, Component
from fleet.selectors.observation import TypeLog
from reliability.analysis.fits import assess_lives, assess_repairs
from reliability.analysis.lenders import lenders_to, record_lenders
from reliability.analysis.logged_failures import count_failures
from reliability.analysis.model import CONTRADICTION_LEVEL
from reliability.analysis.repairs import describe_repairs, doubt_renewals
from reliability.models import FEWEST_FAILURES, Analysis, Assumptions
from reliability.numerics.age_exploration import age_reached, plan_in_renewals
from reliability.numerics.averaging import borrowing
from reliability.numerics.averaging.model import Knowledge
from reliability.numerics.distributions import floats, from_dict
from reliability.numerics.goodness_of_fit import failure_count_test
from reliability.numerics.repairable import History
from reliability.numerics.sample import Sample
from reliability.numerics.trend import renewal_trend
from reliability.selectors import scope
from reliability.selectors.duplicates import duplicates_among
from reliability.selectors.lives import (
    FAILED,
    RENEWED,
    Ending,
    Life,
    Omission,
    histories_of,
    sample_of,
    split_at_repairs,
)
from reliability.selectors.scope import Reader, Source, failures_of
from reliability.text.cautions import Caution, caution

# A fleet has many components, so at 5% some would always be warned of by chance.
TREND_LEVEL = 0.01


def analyse_component(component: Component, read: Reader) -> tuple[Analysis, TypeLog]:
    """The analysis, and the log of the type's vehicles that are in its scope."""
    wanted = Assumptions.of(component)
    sources, not_pooled = scope.gather_lives(component, read)
    own = sources[0]
    lives = [life for source in sources for life in source.lives.lives]
    omitted = [each for source in sources for each in source.lives.left_out]
    left_out = Counter(str(each.reason) for each in omitted)
    unfinished = Ending.unfinished()
    analysis = Analysis(
        component=component,
        observed_until=own.log.last_day,
        life_rows=lives,
        left_out_rows=omitted,
        whole_set=own.lives.whole_set,
        running=sum(life.ending in unfinished for life in lives),
        exposure=sum(life.age - life.entry for life in lives),
        left_out=dict(left_out),
        basis={"scope": scope.describe_scope(wanted, sources), **_inputs(sources, lives)},
    )
    describe_repairs(analysis, sources, lives)
    lacks_lives = analysis.whole_set and not analysis.repaired
    has_maker = wanted.can_describe(analysis.repaired)
    known = Knowledge(never_wears=wanted.never_wears, replaced_share=analysis.replaced_share)
    if has_maker and not lacks_lives:
        known = replace(known, maker=from_dict(wanted.distribution).positive())
        analysis.basis["maker"] = wanted.distribution
    if analysis.as_system:
        repairs = [History(life.entry, life.age, tuple(life.repairs)) for life in lives]
        assess_repairs(analysis, histories_of(lives), known, without_endings=repairs)
    else:
        _assess_renewed(analysis, sources, lives, known, read)
    planned, failed = (floats([e.age for e in lives if e.ending == to]) for to in (RENEWED, FAILED))
    analysis.details["plan_in_log"] = plan_in_renewals(planned, failed, analysis.reached)
    if has_maker and (lacks_lives or analysis.failures < FEWEST_FAILURES):
        analysis.take_supplied(wanted.distribution)
        if not lacks_lives:
            _test_supplied(analysis, lives)
    elif wanted.distribution and not has_maker:
        analysis.cautions += caution("model_unused")
    doubt_renewals(analysis, sources, lives)
    count_failures(analysis, sources, lives, read)
    foreign = sum(source.log.foreign for source in sources)
    analysis.cautions += [
        *_cautions_of_failures(sources, wanted),
        *caution("no_position", left_out[Omission.NO_POSITION]),
        *caution("misplaced", left_out[Omission.NO_SUCH_POSITION] + foreign),
        *caution("not_pooled", not_pooled),
        *_cautions_of_logs([source.log for source in sources]),
    ]
    return analysis, own.log


def _assess_renewed(
    analysis: Analysis,
    sources: Sequence[Source],
    lives: Sequence[Life],
    known: Knowledge,
    read: Reader,
) -> None:
    component, spells = analysis.component, split_at_repairs(lives)
    sample = sample_of(spells)
    alone = component.family or Assumptions.of(component).cause_id
    borrows = not alone and borrowing.need(sample.failures) > 0 and _can_compare(sources, sample)
    lenders = lenders_to(component, read) if borrows else []
    known = replace(known, lenders=[each.sample for each in lenders])
    assess_lives(analysis, sample, component.family or None, None, _causes(sources, spells), known)
    if spells is not lives:  # a part counts once, however often it was repaired
        ages = floats([life.age for life in lives])
        analysis.details["age_reached"] = age_reached(ages, np.ones(len(ages)))
        analysis.censored = sum(life.ending != FAILED for life in lives)
    if borrows:
        record_lenders(analysis, lenders)
    _test_renewal(analysis, sources, spells, sample)


def _can_compare(sources: Sequence[Source], sample: Sample) -> bool:
    """Whether the part's own lives could show that it is unlike the same part on another type.

    They cannot if there are none, or if they lack most of its failures.
    """
    omitted = {each.event for source in sources for each in source.lives.left_out}
    unusable = sum(entry.id in omitted for entry in failures_of(sources))
    return sample.size > 0 and unusable <= sample.failures


def _causes(sources: Sequence[Source], lives: Sequence[Life]) -> list[str | None]:
    """The code of each life's cause of failure. Empty where none is logged."""
    logged: dict[int | None, int] = {e.id: e.cause for e in failures_of(sources) if e.cause}
    codes = {pk: each.code for pk, each in CauseCode.objects.in_bulk(set(logged.values())).items()}
    return [codes.get(logged.get(life.ended)) for life in lives] if logged else []


def _inputs(sources: Sequence[Source], lives: Sequence[Life]) -> dict[str, Any]:
    observations = [each for source in sources for each in source.log.observations]
    last_day = sources[0].log.last_day
    return {
        "observed_until": last_day and last_day.isoformat(),
        "vehicles": len(observations),
        "all_retired": bool(sources[0].log.observations) and not sources[0].log.in_fleet,
        "events": sum(len(each.entries) for each in observations),
        "lives_digest": _digest([life[:-1] for life in lives]),
        "ended_digest": _digest([_as_logged(life) for life in lives]),
    }


def _as_logged(life: Life) -> tuple[object, ...]:
    """Return the facts of a life that no later odometer reading can change."""
    age = life.age if life.ended and not life.estimated else None
    return life.vehicle, life.position, life.began, life.ended, age, life.repairs


def _digest(lives: Sequence[Sequence[object]]) -> str:
    """Version 2 of the format writes equal values alike, whichever objects they share."""
    return hashlib.sha256(marshal.dumps(list(map(tuple, lives)), 2)).hexdigest()[:16]


def _test_supplied(analysis: Analysis, lives: Sequence[Life]) -> None:
    """Even a log with no failures can show that the maker's figures are wrong."""
    if law := analysis.fitted:
        entries, ends = floats([e.entry for e in lives]), floats([e.age for e in lives])
        expected, chance = failure_count_test(law.positive(), entries, ends, analysis.failures)
        if chance < CONTRADICTION_LEVEL:
            analysis.cautions += caution("contradicted", seen=analysis.failures, expected=expected)


def _test_renewal(
    analysis: Analysis, sources: Sequence[Source], lives: Sequence[Life], sample: Sample
) -> None:
    """Every policy takes a renewed part to be as good as the first."""
    if analysis.failures < FEWEST_FAILURES:
        return
    new_at = {
        each.vehicle.pk: each.start if each.new_at is None else each.new_at
        for source in sources
        for each in source.log.observations
    }
    fitted_at = floats([life.fitted_at - new_at[life.vehicle] for life in lives])
    if trend := renewal_trend(sample, fitted_at):
        analysis.details["trend"] = {"test": "cox", **asdict(trend)}
        if trend.p_value < TREND_LEVEL:
            analysis.cautions += caution("worsening" if trend.statistic > 0 else "improving")


def _cautions_of_failures(sources: Sequence[Source], wanted: Assumptions) -> list[Caution]:
    failures = failures_of(sources)
    twins = [t for each in sources for t in duplicates_among(each.log.as_logged, each.component)]
    one_cause = wanted.cause_id is not None
    return [
        *caution("duplicate", len(twins)),
        *caution("safety", sum(bool(entry.safety_related) for entry in failures)),
        *caution("one_cause", one_cause and sum(e.cause != wanted.cause_id for e in failures)),
        *caution("no_cause", one_cause and sum(entry.cause is None for entry in failures)),
    ]


def _cautions_of_logs(logs: Sequence[TypeLog]) -> list[Caution]:
    """What is amiss in a type's log, and so bears on each of its components."""
    observations = [each for log in logs for each in log.observations]
    doubted = NotCounted.of(each for log in logs for each in log.health.doubts).counts()
    return [
        *(each for code, count in doubted.items() for each in caution(code, count)),
        *caution("unassigned", sum(each.unassigned for each in observations)),
        *caution("unconfirmed", sum(each.unconfirmed for each in observations)),
        *caution("unread", sum(e.is_unread and not e.start_is_inferred for e in observations)),
        *caution("late_log", sum(log.late_vehicles for log in logs)),
        *caution("ran_before_log", sum(each.start_is_inferred for each in observations)),
    ]
