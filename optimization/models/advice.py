import math
from collections.abc import Iterable

from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.models import Component
from optimization.numerics.decisions import Overhaul, PartDecision, Replacement
from reliability.models import Analysis


class Verdict(models.TextChoices):
    REPLACE = "replace", _("Replace at an interval")
    OVERHAUL = "overhaul", _("Overhaul at an interval")
    GROUPED = "grouped", _("Follow the vehicle's strategy")
    LIMITED = "limited", _("Renew at the limit")
    GAINS_LITTLE = "gains_little", _("Planning gains next to nothing")
    DOES_NOT_PAY = "does_not_pay", _("Planned replacement does not pay")
    NO_WEAR = "no_wear_evidence", _("No evidence of wear yet")
    CANNOT_TELL = "cannot_tell", _("Cannot tell yet")
    NO_FAILURES = "no_failures", _("No failures yet")
    TOO_FEW_FAILURES = "too_few_failures", _("Too few failures")
    UNUSABLE_FAILURES = "unusable_failures", _("Its failures cannot be used yet")
    MAY_BE_REPAIRS = "may_be_repairs", _("Cannot tell yet. Is it repaired or replaced?")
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
    Verdict.OVERHAUL: Status.OK,
    Verdict.GROUPED: Status.OK,
    Verdict.LIMITED: Status.OK,
    Verdict.GAINS_LITTLE: Status.OK,
    Verdict.DOES_NOT_PAY: Status.OK,
    Verdict.NO_WEAR: Status.OK,
    Verdict.CANNOT_TELL: Status.OK,
    Verdict.FAILED: Status.FAILED,
}


class CostSource(models.TextChoices):
    PLANNER = "planner", _("your figure")
    LOG = "log", _("average of the logged costs")


class Grade(models.TextChoices):
    STRONG = "strong", _("Strong evidence")
    FAIR = "fair", _("Fair evidence")
    WEAK = "weak", _("Weak evidence")
    ASSUMED = "assumed", _("Assumed life")


class Outcome(models.Model):
    """What the latest result and the earlier ones both hold."""

    verdict = models.CharField(max_length=20, choices=Verdict)
    policy = models.CharField(max_length=20, default="run_to_failure")
    strategy = models.CharField(max_length=5, blank=True)  # where the advice follows one
    grade = models.CharField(max_length=10, choices=Grade, blank=True)
    interval = models.FloatField(null=True)  # the recommended one
    step = models.BooleanField(default=False)  # it goes past the ages that the log vouches for
    certainty = models.JSONField(null=True)  # the ranges
    # Both include the cost of withdrawing the vehicle.
    cost_failure = models.FloatField(null=True)
    cost_planned = models.FloatField(null=True)
    current_interval = models.FloatField(null=True)
    saving_share = models.FloatField(null=True)
    saving_per_year = models.FloatField(null=True)
    cautions = models.JSONField(default=list)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.get_verdict_display()

    @property
    def status(self) -> str:
        return STATUS_OF[self.verdict]

    @property
    def recommendation(self) -> dict[str, str | float | None] | None:
        if self.status != Status.OK:
            return None
        named = {"strategy": self.strategy} if self.strategy else {}
        return {"policy": self.policy, "interval": self.interval, "step": self.step, **named}


class Advice(Outcome):
    """What to do about one component. The worker rewrites it with each analysis."""

    analysis = models.OneToOneField(
        Analysis, models.CASCADE, primary_key=True, related_name="advice"
    )
    adopted = models.BooleanField(default=False)  # today's practice is a planner's programme
    shares_saving = models.BooleanField(default=False)  # with the components that share its visits
    limited_by = models.TextField(blank=True)  # the component whose limit binds its group
    rounded_interval = models.FloatField(null=True)
    near_best = models.JSONField(null=True)  # the intervals within 2% of the least cost
    policies = models.JSONField(null=True)  # of the part alone
    limit = models.FloatField(null=True)
    # Where a plan hides the older parts: the age that the log vouches for, and one step past it.
    longest_seen = models.FloatField(null=True)
    longest_step = models.FloatField(null=True)
    limit_price = models.JSONField(null=True)
    cost_failure_source = models.CharField(max_length=10, choices=CostSource, blank=True)
    # Where failures are repaired at times and replaced at others, `cost_failure` is their average.
    cost_repair = models.FloatField(null=True)
    cost_planned_source = models.CharField(max_length=10, choices=CostSource, blank=True)
    cost_rate = models.FloatField(null=True)
    vouched_cost_rate = models.FloatField(null=True)  # where it counts on no age that is unseen
    current_cost_rate = models.FloatField(null=True)
    yearly_use = models.FloatField(null=True)  # of all the vehicles in scope

    class Meta:
        ordering = ["analysis__component__type__key", "analysis__component__key"]

    @property
    def decision(self) -> PartDecision | None:
        """The decision for `analysis.life`. None while a cost is missing."""
        if self.cost_failure is None or not self.cost_planned:
            return None
        if self.analysis.repaired:
            return Overhaul(
                self.cost_failure, self.cost_planned, self.limit, self.analysis.present_ages
            )
        # Each replacement after a failure also bears the repairs that came before it.
        with_repairs = self.cost_failure / self.analysis.replaced_share
        return Replacement(with_repairs, self.cost_planned, self.limit)

    @property
    def expected_gain(self) -> float:
        """The share that the model expects to save. Of a step, that is a hope and no saving."""
        if self.cost_rate is None or not self.current_cost_rate:
            return 0.0
        return 1 - self.cost_rate / self.current_cost_rate

    @property
    def breaks_limit(self) -> bool:
        """Today's practice does."""
        return self.limit is not None and (self.current_interval or math.inf) > self.limit

    @property
    def drops_interval(self) -> bool:
        """It plans nothing but what a limit demands, where today's practice plans more."""
        return bool(self.current_interval) and self.interval == self.limit and not self.breaks_limit

    @property
    def parts(self) -> float:
        """How many times a vehicle bears the cost rates."""
        return self.analysis.component.count / self.analysis.renewed_together

    def per_year(self, rate: float) -> float | None:
        """A cost per unit of one part's use, as a sum for the fleet."""
        return None if self.yearly_use is None else rate * self.parts * self.yearly_use

    def measure_against(self, ratio: float | None) -> None:
        """Restate the saving for a practice that costs so many times the advice, or is unpriced."""
        if self.certainty:  # these ranges were for another practice
            self.certainty |= {"saving_share": None, "saving_per_year": None}
        if ratio is None or self.cost_rate is None or self.saving_share is None:
            self.saving_share = self.saving_per_year = self.current_cost_rate = None
            return
        self.current_cost_rate = ratio * self.cost_rate
        claimed = self.vouched_cost_rate or self.cost_rate
        self.saving_share = (
            max(0.0, 1 - claimed / self.current_cost_rate) if ratio and claimed else 0.0
        )
        self.saving_per_year = self.per_year(self.saving_share * self.current_cost_rate)


class PastResult(Outcome):
    """A result as it once stood, with what it was computed from. It cannot be derived again."""

    component = models.ForeignKey(Component, models.CASCADE, related_name="past_results")
    computed_at = models.DateTimeField()
    failures = models.BigIntegerField()
    censored = models.BigIntegerField()
    distribution = models.JSONField(null=True)
    basis = models.JSONField()
    keeps_practice = models.BooleanField(default=False)  # the page said to change nothing

    class Meta:
        ordering = ["-id"]

    @property
    def logged_failures(self) -> int:
        """Results from before this was kept know only the failures that they used."""
        return int(self.basis.get("logged_failures", self.failures))


def all_advice() -> models.QuerySet[Advice]:
    """Query all advice with what a list shows, but without the lives, which are large."""
    rows = Advice.objects.select_related("analysis__component__type")
    return rows.defer("analysis__life_rows", "analysis__left_out_rows")


def all_retired(advice: Iterable[Advice]) -> bool:
    """Whether a type's results say that all its vehicles are retired. One depot's do not count."""
    bases = (each.analysis.basis for each in advice)
    return any(each.get("all_retired") and not each["scope"]["depot"] for each in bases)
