"""The model of a trial, in which some vehicles try a longer interval before all get it."""

from datetime import date

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from fleet.models import Component
from fleet.models.record import AMOUNT
from fleet.models.units import InUnit


class Trial(models.Model):
    in_unit = InUnit("component__type", ("interval",))

    class Ending(models.TextChoices):
        EXTEND = "extend", _("Extended to all vehicles")
        STEP = "step_again", _("Extended to all vehicles, and a further step was tried")
        GO_BACK = "go_back", _("Given up")
        REPLACED = "replaced", _("Ended by another change of the programme")
        LAPSED = "lapsed", _("None of its vehicles is still in the fleet")

    component = models.ForeignKey(Component, models.PROTECT, related_name="trials")
    interval = models.DecimalField(_("interval to try"), **AMOUNT)
    usual_interval = models.FloatField()  # of the other vehicles, when it began
    vehicle_ids = models.JSONField()
    started = models.DateField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    ended = models.DateField(null=True)
    ending = models.CharField(max_length=10, choices=Ending, blank=True)
    progress = models.JSONField(null=True)  # the worker rewrites it while the trial runs

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["component"], condition=models.Q(ended=None), name="one_running_trial"
            )
        ]

    def __str__(self) -> str:
        return f"{self.component}, {self.component.type}"

    def get_absolute_url(self) -> str:
        return reverse("trial", args=[self.pk])

    @classmethod
    def end_running(cls, ending: str, day: date, **which: object) -> int:
        """End those of the trials that still run, and return how many they were."""
        return cls.objects.filter(ended=None, **which).update(ended=day, ending=ending)

    @property
    def verdict(self) -> str | None:
        """The ending that the log calls for. None until the trial can be judged."""
        return self.progress["verdict"] if self.progress else None

    @property
    def extend_to(self) -> float:
        return float((self.progress or {}).get("extend_to") or self.interval)
