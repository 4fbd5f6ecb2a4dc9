"""The template tag that adds a vehicle's standing to its page."""

from typing import Any

from django import template

from fleet.models import Vehicle
from reliability.indicators.packed_logs import NotPackedYet
from reliability.indicators.ranking import rank_type
from reliability.indicators.whole_log import ALL_TIME, whole_logs
from reliability.text.summary import standing_sentences

register = template.Library()


@register.inclusion_tag("reliability/standing.html", takes_context=True)
def vehicle_standing(context: template.Context, vehicle: Vehicle) -> dict[str, Any]:
    try:
        subjects = whole_logs(vehicle.type, at_once=True)
    except NotPackedYet:
        return {}
    for ranking in (rank_type(each, ALL_TIME) for each in subjects):
        found = next((each for each in ranking.standings if each.vehicle_id == vehicle.pk), None)
        if found and any(each.failures for each in ranking.standings):
            sentences = list(standing_sentences(found, ranking))
            return {"standing": found, "sentences": sentences, "company": context.get("company")}
    return {}
