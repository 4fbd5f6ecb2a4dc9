from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from reliability.models import Analysis


class Verdict(models.TextChoices):
    REPLACE = "replace", _("Replace at an interval")
    GAINS_LITTLE = "gains_little", _("Planning gains next to nothing")
    DOES_NOT_PAY = "does_not_pay", _("Planned replacement does not pay")
    NO_WEAR = "no_wear_evidence", _("No evidence of wear yet")
    NO_FAILURES = "no_failures", _("No failures yet")
    TOO_FEW_FAILURES = "too_few_failures", _("Too few failures")
    NO_COSTS = "no_costs", _("Costs are missing")
    NO_FIT = "no_fit", _("No model fits")
    NO_POSITIONS = "no_positions", _("Positions are missing")
    PENDING = "pending", _("Not analysed yet")
    FAILED = "failed", _("The analysis failed")


class Status(models.TextChoices):
    OK = "ok"
    NOT_ENOUGH_DATA = "not_enough_data"
    FAILED = "failed"


STATUS_OF: dict[str, Status] = dict.fromkeys(Verdict.values, Status.NOT_ENOUGH_DATA) | {
    Verdict.REPLACE: Status.OK,
    Verdict.GAINS_LITTLE: Status.OK,
    Verdict.DOES_NOT_PAY: Status.OK,
    Verdict.NO_WEAR: Status.OK,
    Verdict.FAILED: Status.FAILED,
}


class CostSource(models.TextChoices):
    PLANNER = "planner", _("your figure")
    LOG = "log", _("average of the logged costs")


class Advice(models.Model):
    """What to do about one component. The worker rewrites it with each analysis."""

    analysis = models.OneToOneField(
        Analysis, models.CASCADE, primary_key=True, related_name="advice"
    )
    verdict = models.CharField(max_length=20, choices=Verdict)
    interval = models.FloatField(null=True)  # the recommended one
    rounded_interval = models.FloatField(null=True)
    policies = models.JSONField(null=True)

    # Both include the cost of withdrawing the vehicle.
    cost_failure = models.FloatField(null=True)
    cost_planned = models.FloatField(null=True)
    cost_failure_source = models.CharField(max_length=10, choices=CostSource, blank=True)
    cost_planned_source = models.CharField(max_length=10, choices=CostSource, blank=True)

    current_interval = models.FloatField(null=True)
    current_cost_rate = models.FloatField(null=True)
    saving_share = models.FloatField(null=True)
    saving_per_year = models.FloatField(null=True)
    yearly_use = models.FloatField(null=True)  # of all the type's vehicles
    cautions = models.JSONField(default=list)

    class Meta:
        ordering = ["analysis__component__type__key", "analysis__component__key"]

    def __str__(self) -> str:
        return self.get_verdict_display()

    def get_absolute_url(self) -> str:
        return reverse("component", args=[self.pk])

    @property
    def status(self) -> str:
        return STATUS_OF[self.verdict]

    @property
    def recommendation(self) -> dict[str, str | float | None] | None:
        if self.status != Status.OK:
            return None
        return {"policy": "age" if self.interval else "run_to_failure", "interval": self.interval}


def all_advice() -> models.QuerySet[Advice]:
    """With what a list shows, and without the lives, which are long."""
    rows = Advice.objects.select_related("analysis__component__type")
    return rows.defer("analysis__life_rows", "analysis__left_out_rows")
