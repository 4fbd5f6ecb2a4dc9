"""Save snapshots of results, so that a planner can see how the advice has changed."""

import zlib
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from optimization.advice import changes
from optimization.models import Advice, PastResult

COPIED = (
    *("verdict", "policy", "strategy", "grade", "interval", "step", "certainty"),
    *("saving_share", "saving_per_year", "cost_failure", "cost_planned", "current_interval"),
)
VERSION = version("resurs")
# The keys of `basis` that a reading never changes.
PREMISES = (
    *("scope", "supplied", "longest_interval", "least_reliability", "version"),
    *("maker", "never_wears", "ended_digest", "lenders", "group_digest"),
)


def record_snapshots(advice: Sequence[Advice]) -> None:
    """Save one type's advice as history, together, since components may share their visits."""
    results = [_as_past(each) for each in advice]
    sharing = [result for result, its in zip(results, advice, strict=True) if its.shares_saving]
    digest = zlib.crc32(repr([_premises(result) for result in sharing]).encode())
    for result in sharing:
        result.basis["group_digest"] = digest
    for result in results:
        _store(result)


def record_snapshot(advice: Advice) -> None:
    record_snapshots([advice])


def _store(result: PastResult) -> None:
    """A result that only later readings have moved replaces the same day's, and adds no row."""
    last = PastResult.objects.filter(component=result.component).first()
    if last and _premises(last) == _premises(result) and _answer(last) == _answer(result):
        same_lives = last.basis.get("lives_digest") == result.basis.get("lives_digest")
        if same_lives and last.interval == result.interval:
            return
        if last.computed_at.date() == result.computed_at.date():
            result.pk = last.pk
    result.save()


def _as_past(advice: Advice) -> PastResult:
    analysis = advice.analysis
    further = {
        "version": VERSION,
        "never_wears": "never_wears" in analysis.details,
        "lenders": [[each["vehicle_type"], each["failures"]] for each in analysis.borrowed_from],
    }
    return PastResult(
        component=analysis.component,
        computed_at=analysis.computed_at,
        failures=analysis.failures,
        censored=analysis.censored,
        distribution=analysis.fitted and analysis.fitted.as_dict(),
        basis=analysis.basis | analysis.component.limits | further,
        cautions=[*advice.cautions, *analysis.cautions],
        keeps_practice=changes.keeps_practice(advice),
        **{name: getattr(advice, name) for name in COPIED},
    )


def _premises(result: PastResult) -> tuple[Any, ...]:
    """All that a result is computed from, apart from the ages of the parts that still run."""
    basis = (result.basis.get(name) for name in PREMISES)
    costs = result.cost_failure, result.cost_planned, result.current_interval
    return (*basis, *costs, result.failures, result.censored)


def _answer(result: PastResult) -> tuple[Any, ...]:
    return result.verdict, result.strategy, result.step, result.keeps_practice
