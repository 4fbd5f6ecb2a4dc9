from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.models import Event, VehicleType


class Finding(models.Model):
    """An event that a planner should look at."""

    class Reason(models.TextChoices):
        UNCONFIRMED = "unconfirmed", _("Odometer looks mistyped")
        DUPLICATE = "duplicate", _("May be logged twice")
        MISFIT = "misfit", _("Does not fit its vehicle")
        UNCODED = "uncoded", _("Not coded yet")
        NO_COMPONENT = "no_component", _("Names no component")
        NO_POSITION = "no_position", _("Names no position")
        CONTRADICTORY = "contradictory", _("Odometer disagrees with the readings")

    type = models.ForeignKey(VehicleType, models.CASCADE, related_name="+")
    event = models.ForeignKey(Event, models.CASCADE, related_name="findings")
    twin = models.ForeignKey(Event, models.CASCADE, null=True, related_name="+")  # the earlier one
    reason = models.CharField(max_length=20, choices=Reason)

    def __str__(self) -> str:
        return self.get_reason_display()
