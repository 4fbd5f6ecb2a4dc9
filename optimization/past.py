"""Keep earlier results, so that the drift of the advice can be seen."""

from importlib.metadata import version
from typing import Any

from optimization.models import Advice, PastResult

COPIED = (
    *(
        "verdict",
        "policy",
        "strategy",
        "grade",
        "interval",
        "step",
        "certainty",
        "saving_share",
        "saving_per_year",
    ),
    *("cost_failure", "cost_planned", "current_interval"),
)
VERSION = version("resurs")
PREMISES = ("scope", "supplied", "longest_interval", "least_reliability", "version")


def keep(advice: Advice) -> None:
    """A result that only later readings have moved replaces the same day's, and adds no row."""
    analysis = advice.analysis
    result = PastResult(
        component=analysis.component,
        computed_at=analysis.computed_at,
        failures=analysis.failures,
        censored=analysis.censored,
        distribution=analysis.fitted and analysis.fitted.as_dict(),
        basis=analysis.basis | analysis.component.limits | {"version": VERSION},
        cautions=[*advice.cautions, *analysis.cautions],
        **{name: getattr(advice, name) for name in COPIED},
    )
    last = PastResult.objects.filter(component=analysis.component).first()
    if last and _premises(last) == _premises(result):
        same_lives = last.basis.get("lives_digest") == result.basis.get("lives_digest")
        if same_lives and (last.strategy, last.interval) == (result.strategy, result.interval):
            return
        if last.computed_at.date() == result.computed_at.date() and last.verdict == result.verdict:
            result.pk = last.pk
    result.save()


def _premises(result: PastResult) -> tuple[Any, ...]:
    """All that a result is computed from, apart from the ages of its lives."""
    basis = (result.basis.get(name) for name in PREMISES)
    costs = result.cost_failure, result.cost_planned, result.current_interval
    return (*basis, *costs, result.failures, result.censored)
