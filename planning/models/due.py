from datetime import date, timedelta

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from fleet.models import Component, Depot, Vehicle, VehicleType

OLD_READING = timedelta(days=45)


class DueItem(models.Model):
    """When one position is next due. It is derived from the log, and holds nothing of today."""

    class State(models.TextChoices):
        OVERDUE = "overdue", _("Overdue")
        LIKELY_OVERDUE = "likely_overdue", _("Likely overdue")
        SOON = "soon", _("Due soon")
        LATER = "later", _("Later")

    type = models.ForeignKey(VehicleType, models.CASCADE, related_name="+")
    vehicle = models.ForeignKey(Vehicle, models.CASCADE, related_name="+")
    component = models.ForeignKey(Component, models.CASCADE, related_name="+")
    position = models.IntegerField()
    visit = models.CharField(max_length=40)  # one vehicle's items that share it are done together

    due_odometer = models.FloatField(null=True)  # as the present meter will show it
    calendar_date = models.DateField(null=True)  # where the calendar sets one
    due_date = models.DateField(null=True)  # the earlier of that and the forecast
    soon_date = models.DateField(null=True)
    passed = models.BooleanField(default=False)  # a reading is beyond the due one
    limit_date = models.DateField(null=True)  # the last day within a legal or safety limit
    interval_days = models.FloatField(null=True)  # at this vehicle's pace

    odometer = models.FloatField(null=True)
    read_on = models.DateField(null=True)
    daily_use = models.FloatField(null=True)
    pace_assumed = models.BooleanField(default=False)  # it is the type's, not the vehicle's own
    age = models.FloatField()  # on `read_on`
    age_known = models.BooleanField(default=True)  # otherwise the part is older by some

    class Meta:
        ordering = [
            models.F("due_date").asc(nulls_last=True),
            *("vehicle_id", "component_id", "position"),
        ]
        indexes = [models.Index(fields=["due_date"]), models.Index(fields=["soon_date"])]

    def __str__(self) -> str:
        return self.key

    @property
    def key(self) -> str:
        """Stays the same when the worker writes the row anew."""
        return f"{self.vehicle_id}-{self.component_id}-{self.position}"

    def state_on(self, today: date) -> "DueItem.State":
        if self.passed or (self.calendar_date and self.calendar_date < today):
            return self.State.OVERDUE
        if self.due_date and self.due_date < today:  # by its pace, but no reading shows it yet
            return self.State.LIKELY_OVERDUE
        return self.State.SOON if self.soon_date and self.soon_date <= today else self.State.LATER

    @classmethod
    def in_state(cls, state: str, today: date) -> Q:
        """The same rule, for the database."""
        overdue = Q(passed=True) | Q(calendar_date__isnull=False, calendar_date__lt=today)
        late = overdue | Q(due_date__isnull=False, due_date__lt=today)
        soon = Q(soon_date__isnull=False, soon_date__lte=today)
        conditions = overdue, late & ~overdue, soon & ~late, ~soon & ~late
        return conditions[cls.State.values.index(state)]

    @classmethod
    def with_old_reading(cls, today: date) -> Q:
        return Q(due_odometer__isnull=False) & (
            Q(read_on=None) | Q(read_on__lt=today - OLD_READING)
        )

    def is_reading_old(self, today: date) -> bool:
        return self.due_odometer is not None and today - (self.read_on or date.min) > OLD_READING


class DueMove(models.Model):
    """A position has left its due date. It lets a walk through the list's pages keep its order."""

    POSITION = "vehicle_id", "component_id", "position"
    KEPT = timedelta(days=1)

    # No foreign keys: a move outlives its item, and must not hold a record back.
    type_id = models.BigIntegerField()
    vehicle_id = models.BigIntegerField()
    component_id = models.BigIntegerField()
    position = models.IntegerField()
    left = models.DateField()  # the greatest date stands for none
    moved_on = models.DateField()

    class Meta:
        indexes = [
            models.Index(fields=["vehicle_id", "component_id", "position", "id"]),
            models.Index(fields=["type_id", "moved_on"]),
        ]

    def __str__(self) -> str:
        return f"{self.vehicle_id}-{self.component_id}-{self.position} from {self.left}"


class Feed(models.Model):
    """A calendar's secret address. Only its digest is kept."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="feeds")
    depot = models.ForeignKey(Depot, models.PROTECT, null=True, blank=True, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    hint = models.CharField(max_length=4)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"…{self.hint}"
