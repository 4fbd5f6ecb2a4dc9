from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from fleet.models import Component, Event, Record, Vehicle
from fleet.models.events import NOT_A_BOOK
from fleet.models.record import NOT_ANCIENT


class WorkOrder(Record):
    """Work to be done on one vehicle. Change it only through `planning.services.orders`."""

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        SCHEDULED = "scheduled", _("Scheduled")
        DONE = "done", _("Done")
        CANCELLED = "cancelled", _("Cancelled")

    ACTIVE = State.OPEN, State.SCHEDULED

    vehicle = models.ForeignKey(
        Vehicle, models.PROTECT, related_name="+", verbose_name=_("vehicle")
    )
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.OPEN)
    opened_on = models.DateField(_("opened on"))
    scheduled_for = models.DateField(
        _("scheduled for"), null=True, blank=True, validators=[NOT_ANCIENT]
    )
    closed_on = models.DateField(_("closed on"), null=True, blank=True)
    failure = models.ForeignKey(
        Event,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="work_orders",
        verbose_name=_("failure"),
    )
    notes = models.TextField(_("notes"), blank=True, validators=[NOT_A_BOOK])
    cancel_reason = models.CharField(_("reason for cancelling"), max_length=200, blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("work order")
        verbose_name_plural = _("work orders")
        indexes = [models.Index(fields=["state"])]

    def __str__(self) -> str:
        return str(_("Work order %d") % (self.pk or 0))

    def get_absolute_url(self) -> str:
        return reverse("work-order", args=[self.pk])

    @property
    def is_active(self) -> bool:
        return self.state in self.ACTIVE


class WorkLine(models.Model):
    """One part to renew."""

    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="lines")
    component = models.ForeignKey(Component, models.PROTECT, related_name="+")
    position = models.IntegerField()
    event = models.OneToOneField(Event, models.PROTECT, null=True, related_name="work_line")
    # A renewal on this day or later is news to the order. Null stands for the day of its opening.
    watched_from = models.DateField(null=True)

    class Meta:
        ordering = ["component_id", "position"]

    def __str__(self) -> str:
        numbered = self.component.count > 1 or self.position > 1
        return f"{self.component} {self.position}" if numbered else str(self.component)

    @property
    def key(self) -> str:
        """That of its due item."""
        return f"{self.order.vehicle_id}-{self.component_id}-{self.position}"
