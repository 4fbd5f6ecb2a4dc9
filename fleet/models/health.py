"""What the checks of the log's health have found, and what people have decided about it."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.models.vehicles import Vehicle, VehicleType


class LogDoubt(models.Model):
    """Each analysis stores its type's. Those about names are found when asked, and never stored."""

    class Kind(models.TextChoices):
        DATE = "date", _("Stray dates")
        VEHICLE = "vehicle", _("Doubtful vehicle numbers")
        MONTHS = "months", _("Months with no entries")
        NAME = "name", _("Near-twin names")

    key = models.CharField(max_length=100)  # the same each time that it is found
    kind = models.CharField(max_length=10, choices=Kind)
    type = models.ForeignKey(VehicleType, models.CASCADE, null=True, related_name="doubts")
    vehicle = models.ForeignKey(Vehicle, models.CASCADE, null=True, related_name="+")
    name = models.CharField(max_length=100, blank=True)  # or number
    like = models.JSONField(default=list)  # the names or numbers that may have been meant
    first = models.DateField(null=True)
    last = models.DateField(null=True)
    events = models.IntegerField(default=0)
    settled = models.BooleanField(default=False)  # someone has agreed that it stays out of results

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        if self.name:
            return self.name
        return str(self.first) if self.first == self.last else f"{self.first} – {self.last}"


class LogFix(models.Model):
    """One decision about some doubts of one kind, with all that is needed to undo it."""

    class Action(models.TextChoices):
        MERGE = "merge", _("Merged")
        SET_ASIDE = "set_aside", _("Set aside")
        CONFIRM = "confirm", _("Confirmed as right")

    kind = models.CharField(max_length=10, choices=LogDoubt.Kind)
    action = models.CharField(max_length=10, choices=Action)
    subjects = models.JSONField(default=dict)  # each doubt's key → its name
    # Each is a field of events, its old value, its new one, and the ids of those that were changed.
    changes = models.JSONField(default=list)
    removed = models.JSONField(default=list)  # the model and id of each name that was merged away
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    undone = models.BooleanField(default=False)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.get_action_display()}"

    @property
    def events(self) -> int:
        return sum(len(ids) for *_values, ids in self.changes)
