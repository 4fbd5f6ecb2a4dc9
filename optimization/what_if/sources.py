"""Read the fleet's own results, to fill in the what-if pages with them."""

import json
from collections.abc import Iterable
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from optimization.models import Advice, Status, StrategyRanking, all_advice
from optimization.text import advice as advice_text
from optimization.what_if.study import Source
from reliability.models import Availability
from reliability.numerics.tabulated import Tabulated


def has_life(advice: Advice) -> bool:
    """Whether the advice is for a renewed part, and its lifetime model can be trusted."""
    return (
        advice.status == Status.OK
        and (advice.analysis.distribution or advice.analysis.model) is not None
        and not (advice.analysis.repaired or advice.analysis.is_mixed)
    )


def components(priced: bool = False) -> list[Source]:
    """List the components that can fill in a page, those with the most to gain first."""
    usable = [each for each in all_advice() if has_life(each) and (each.decision or not priced)]
    usable.sort(key=lambda each: -(each.saving_per_year or 0))
    return [
        Source(each.pk, f"{each.analysis.component.type} · {each.analysis.component}")
        for each in usable
    ]


def rankings() -> list[Source]:
    found = StrategyRanking.objects.select_related("type").exclude(comparison=None)
    return [Source(each.pk, each.type.name) for each in found if each.comparison]


def fleets() -> list[Source]:
    found = Availability.objects.select_related("type").exclude(fleet_availability=None)
    return [Source(each.pk, each.type.name) for each in found]


def row_of(part: dict[str, Any]) -> dict[str, Any]:
    """A described part, under the names of its form's fields."""
    own = dict(part)
    share = own.pop("least_reliability", None)
    life = _life_fields(own.pop("distribution"), own.pop("model", None))
    return own | life | {"least_reliability_percent": share and 100 * share}


def life_of(advice: Advice, factor: float = 1.0) -> dict[str, Any]:
    """The part's model as a form's fields, with every age multiplied by `factor`."""
    laws = advice.analysis.nearest_family, advice.analysis.law
    return _life_fields(*(law.rescaled(factor).as_dict() for law in laws if law))


def _life_fields(family: dict[str, Any], model: dict[str, Any] | None) -> dict[str, Any]:
    """With a tabulated model, also fill in the nearest family, in case the planner picks it."""
    if model and model["family"] == Tabulated.family:
        table = json.dumps(model, separators=(",", ":"))
        return family | {"family": Tabulated.family, "model": table}
    return dict(model or family)


def note(source: object, examples: Any = "", left_out: Iterable[object] = ()) -> str:
    sentences = [_("Filled in from the results for %s.") % source]
    if examples:
        sentences.append(_("These are only examples, so put in your own: %s.") % examples)
    if names := ", ".join(map(str, left_out)):
        sentences.append(_("Not included: %s.") % names)
    return " ".join(sentences)


def warnings(advice: Iterable[Advice]) -> list[str]:
    """The cautions on the components' own pages, each once."""
    names: dict[str, list[str]] = {}
    for each in advice:
        for caution in advice_text.cautions(each):
            names.setdefault(caution["message"], []).append(each.analysis.component.name)
    return [f"{capfirst(', '.join(parts))}: {message}" for message, parts in names.items()]
