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
    standings = [each for its in subjects for each in rank_type(its, ALL_TIME).standings]
    found = next((each for each in standings if each.vehicle_id == vehicle.pk), None)
    if not found or not any(each.failures for each in standings):
        return {}
    return {
        "standing": found,
        "sentences": list(standing_sentences(found)),
        "company": context.get("company"),
    }
