from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django.db import models
from django.utils import timezone

from fleet.models import Component
from reliability.cautions import DISCREDITING
from reliability.lives import Ending, LeftOut, Life, Omission, sample_of
from reliability.numerics.distributions import Distribution, Weibull, from_dict
from reliability.numerics.sample import Sample

FEWEST_FAILURES = 5  # for the log to speak for itself


class Analysis(models.Model):
    """One component's lives, and what was fitted to them."""

    component = models.OneToOneField(
        Component, models.CASCADE, primary_key=True, related_name="analysis"
    )
    computed_at = models.DateTimeField(default=timezone.now)
    error = models.TextField(blank=True)
    observed_until = models.DateField(null=True)
    basis = models.JSONField(default=dict)  # its scope, and how much of the log it read

    life_rows = models.JSONField(default=list)
    left_out_rows = models.JSONField(default=list)
    as_system = models.BooleanField(default=False)  # failures are repairs, and end no life
    whole_set = models.BooleanField(default=False)  # a life is of all a vehicle's positions
    failures = models.BigIntegerField(default=0)
    censored = models.BigIntegerField(default=0)
    running = models.BigIntegerField(default=0)
    oldest = models.FloatField(default=0)
    exposure = models.FloatField(default=0)  # the use that all the lives were watched for
    left_out = models.JSONField(default=dict)  # reason → how many

    distribution = models.JSONField(null=True)
    supplied = models.BooleanField(default=False)  # the distribution is the planner's, not a fit
    fits = models.JSONField(default=list)
    not_fitted = models.JSONField(default=list)
    shape_lower = models.FloatField(null=True)  # one-sided 95% bounds on the Weibull shape
    shape_upper = models.FloatField(null=True)
    details = models.JSONField(default=dict)  # bounds and checks, under their names in REST
    cautions = models.JSONField(default=list)

    # What advice is weighed with, straight after the analysis. These are not stored.
    plausible: Sequence[Distribution] = ()  # the bootstrap's
    of_either_family: Sequence[Distribution] = ()  # with the Weibull's, if it lost narrowly
    rivals: Sequence[Distribution] = ()  # other families that fit about as well
    most_worn: Distribution | None = None  # the strongest wear that the lives allow

    def __str__(self) -> str:
        return str(self.component)

    @property
    def law(self) -> Distribution | None:
        """Of a life. For a repaired part, its hazard is the rate of failures at each age."""
        if self.distribution:
            return from_dict(self.distribution)
        process = self.details.get("power_law")
        return Weibull(process["shape"], process["scale"]) if process else None

    @property
    def is_telling(self) -> bool:
        """The law rests on enough failures, or on the planner's word."""
        return self.supplied or (self.failures >= FEWEST_FAILURES and self.shape_lower is not None)

    def is_cautioned(self, *codes: str) -> bool:
        return any(each["code"] in codes for each in self.cautions)

    @property
    def is_discredited(self) -> bool:
        return self.is_cautioned(*DISCREDITING)

    @property
    def wears_out(self) -> bool:
        return self.shape_lower is not None and self.shape_lower > 1

    @property
    def renewed_together(self) -> int:
        """How many parts one planned visit is priced for."""
        return self.component.count if self.whole_set and self.component.repaired else 1

    @property
    def lives(self) -> list[Life]:
        return [Life(*row) for row in self.life_rows]

    @cached_property
    def sample(self) -> Sample:
        return sample_of(self.lives)

    @cached_property
    def present_ages(self) -> list[float]:
        unfinished = Ending.unfinished()
        return [life.age for life in self.lives if life.ending in unfinished]

    @property
    def omitted(self) -> list[LeftOut]:
        return [LeftOut(*row) for row in self.left_out_rows]

    @property
    def omissions(self) -> list[tuple[Any, int]]:
        return [(Omission(why).label, n) for why, n in Counter(self.left_out).most_common()]

    def take_supplied(self, distribution: dict[str, Any]) -> None:
        """Use the planner's distribution, and drop what described the fitted one."""
        self.distribution, self.supplied = distribution, True
        self.basis["supplied"] = distribution
        self.cautions = []
        for name in ("mean_life", "b10", "bounds", "curve", "kolmogorov"):
            self.details.pop(name, None)
