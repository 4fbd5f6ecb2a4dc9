"""Find the adopted programmes that the latest fits suggest changing."""

from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from fleet.models import Component, VehicleType
from optimization.advice import changes
from optimization.models import Advice, Grade, StrategyRanking, all_advice
from optimization.text import advice as advice_text
from planning.models import Task, Trial
from planning.trials.text import headline
from resurs import formats


class Review(NamedTuple):
    vehicle_type: VehicleType
    component: str | None  # None for the whole cycle
    text: str
    saving_per_year: float | None
    url: str


def reviews(**of_type: object) -> list[Review]:
    """List the programmes that are worth a review, those with the most to save first."""
    adopted = list(
        all_advice()
        .select_related("analysis__component__task")
        .filter(adopted=True, **{f"analysis__component__{k}": v for k, v in of_type.items()})
    )
    running = Trial.objects.filter(ended=None, **{f"component__{k}": v for k, v in of_type.items()})
    trials = {each.component_id: each for each in running.select_related("component__type")}
    found = []
    for advice in adopted:
        if changes.calls_for_change(advice) and _is_sure(advice) and advice.pk not in trials:
            part, saving = advice.analysis.component, advice.saving_per_year
            text = f"{advice_text.headline(advice)} {advice_text.explanation(advice)}".strip()
            found.append(Review(part.type, part.name, text, saving, part.get_absolute_url()))
    for trial in (each for each in trials.values() if each.verdict):
        part = trial.component
        found.append(Review(part.type, part.name, headline(trial), None, trial.get_absolute_url()))
    running_still = (each for each in adopted if not each.analysis.basis.get("all_retired"))
    sound = {advice.pk for advice in running_still if advice.grade != Grade.WEAK}
    asked = {each.vehicle_type.pk for each in found}
    rankings = StrategyRanking.objects.filter(**of_type).exclude(type__in=asked)
    for ranking in rankings.select_related("type"):
        if ranking.members and set(ranking.members) <= sound:
            found += _of_cycle(ranking)
    return sorted(found, key=lambda each: -(each.saving_per_year or 0))


def if_shared(component: Component) -> str:
    """Parts that share their visits have one saving, which no part would make alone."""
    return advice_text.shared_saving() if Task.of(component).shares_vehicle else ""


def _is_sure(advice: Advice) -> bool:
    """The best interval may be uncertain, as long as the gain from moving towards it is not."""
    least, _most = (advice.certainty or {}).get("saving_share") or (0, 0)
    gains = least > 0 and not advice.analysis.is_discredited
    return advice.breaks_limit or advice.step or advice.grade != Grade.WEAK or gains


def _of_cycle(ranking: StrategyRanking) -> Iterator[Review]:
    today, cycle = ranking.comparison["current_cost_rate"], ranking.cycle["rounded"]
    gain = today - cycle.get("vouched_cost_rate", cycle["cost_rate"])
    if cycle["base_interval"] and gain >= changes.WORTH_A_REVIEW * today:
        text = _("The best service cycle costs %s less than the adopted programme.")
        saving = ranking.yearly_use and gain * ranking.yearly_use
        address = f"{ranking.type.get_absolute_url()}#cycle"
        yield Review(ranking.type, None, text % formats.percent(gain / today), saving, address)
