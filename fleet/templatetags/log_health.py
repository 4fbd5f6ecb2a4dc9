"""The notice of what results leave out, for any page that shows some."""

from typing import Any

from django import template

from fleet.health.left_out import NotCounted
from fleet.models import LogDoubt, VehicleType

register = template.Library()


@register.inclusion_tag("fleet/not_counted.html")
def not_counted(vehicle_type: VehicleType | None = None) -> dict[str, Any]:
    """For one vehicle type or for all, as their last analyses found it."""
    doubts = LogDoubt.objects.filter(**{"type": vehicle_type} if vehicle_type else {})
    return {"not_counted": NotCounted.of(doubts.defer("like"))}
