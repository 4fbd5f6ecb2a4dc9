import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django.db import models
from django.utils import timezone

from fleet.models import Component
from reliability.numerics.distributions import Distribution, Weibull, from_dict
from reliability.numerics.imperfect_repair import until_replaced
from reliability.numerics.sample import Sample
from reliability.numerics.tabulated import Tabulated, distribution_from
from reliability.selectors.lives import FEWEST_FAILURES as FEWEST_FAILURES
from reliability.selectors.lives import Ending, LeftOut, Life, Omission, sample_of
from reliability.text.cautions import DISCREDITING, OF_THE_FIT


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
    failures = models.BigIntegerField(default=0)  # those that were used; see `logged_failures`
    censored = models.BigIntegerField(default=0)
    running = models.BigIntegerField(default=0)
    oldest = models.FloatField(default=0)
    exposure = models.FloatField(default=0)  # the use that all the lives were watched for
    left_out = models.JSONField(default=dict)  # reason → how many

    distribution = models.JSONField(null=True)
    supplied = models.BooleanField(default=False)  # the distribution is the planner's, not a fit
    model = models.JSONField(null=True)  # the law that is used, where that is not `distribution`
    fits = models.JSONField(default=list)
    not_fitted = models.JSONField(default=list)
    shape_lower = models.FloatField(null=True)  # one-sided 95% bounds on the Weibull shape
    shape_upper = models.FloatField(null=True)
    details = models.JSONField(default=dict)  # bounds and checks, under their names in REST
    cautions = models.JSONField(default=list)

    # What advice is weighed with, straight after the analysis. These are not stored.
    plausible: Sequence[Distribution] = ()  # laws that could be the true one, equally likely
    rivals: Sequence[Distribution] = ()  # families that fit about as well as the one that is set
    most_worn: Distribution | None = None  # the strongest wear that the lives allow

    def __str__(self) -> str:
        return str(self.component)

    @property
    def law(self) -> Distribution | None:
        """The one model of the part. If that is repaired, its hazard is the rate of failures."""
        return distribution_from(self.model) if self.model else self.fitted

    @property
    def life(self) -> Distribution | None:
        """How long a part stays in place. That is `law`, unless some failures are repaired."""
        return self.law and until_replaced(self.law, self.replaced_share)

    @property
    def repaired(self) -> bool:
        """Its failures are repairs as a rule, so only an overhaul makes it new."""
        return bool(self.details.get("repaired", self.component.repaired))

    @property
    def repaired_share(self) -> float:
        return float(self.details.get("repaired_share", self.as_system and self.repaired))

    @property
    def is_mixed(self) -> bool:
        """Some of its failures are repaired, and enough end in a replacement to count on that."""
        return not self.as_system and self.repaired_share > 0

    @property
    def replaced_share(self) -> float:
        """The chance that a failure ends the life in a mixed history, and 1 in any other."""
        return 1 - self.repaired_share if self.is_mixed else 1.0

    @property
    def may_be_repairs(self) -> bool:
        """Its "lives" may be only the gaps between repairs, so nothing may be said of its life."""
        return bool(self.details.get("may_be_repairs"))

    @property
    def unused_failures(self) -> dict[str, int]:
        """How many logged failures were not used, by their `Omission` or `Unused` reason."""
        return dict(self.details.get("unused_failures", {}))

    @property
    def logged_failures(self) -> int:
        """All the failures that name the component, on its own type and on those pooled with it."""
        return self.failures + sum(self.unused_failures.values())

    @property
    def of_either_family(self) -> Sequence[Distribution]:
        """An older name of `plausible`."""
        return self.plausible

    @property
    def is_averaged(self) -> bool:
        return bool(self.model and self.model["family"] == Tabulated.family)

    @property
    def fitted(self) -> Distribution | None:
        """The papers' maximum-likelihood result, or the maker's figures where they stand in."""
        if self.distribution:
            return from_dict(self.distribution)
        process = self.details.get("power_law")
        return Weibull(process["shape"], process["scale"]) if process else None

    @property
    def nearest_family(self) -> Distribution | None:
        """`law` as one of the five families, for forms and callers that know no other."""
        if self.has_telling_fit or not (law := self.law):
            return self.fitted
        early, late = law.age_at_hazard([0.1, 1.0]).tolist()
        return Weibull(math.log(10) / math.log(late / early), late)

    @property
    def is_telling(self) -> bool:
        """The law rests on enough failures, its own or borrowed, or on the planner's word."""
        return bool(self.model) or self.has_telling_fit

    @property
    def has_telling_fit(self) -> bool:
        return self.supplied or (self.failures >= FEWEST_FAILURES and self.shape_lower is not None)

    def is_cautioned(self, *codes: str) -> bool:
        return any(each["code"] in codes for each in self.cautions)

    @property
    def is_discredited(self) -> bool:
        return self.is_cautioned(*DISCREDITING)

    @property
    def wears_out(self) -> bool:
        """Its wear is established."""
        return bool(self.details.get("wears", (self.shape_lower or 0) > 1))

    @property
    def causes(self) -> list[dict[str, Any]]:
        return list(self.details.get("causes", ()))

    @property
    def effects(self) -> list[dict[str, Any]]:
        return list(self.details.get("effects", ()))

    @property
    def borrowed_from(self) -> list[dict[str, Any]]:
        return list(self.details.get("borrowed_from", ()))

    @property
    def oldest_known(self) -> float:
        """With the lives that it borrows."""
        return float(self.details.get("oldest_known", self.oldest))

    @property
    def reached(self) -> float:
        """The age that enough of its parts have reached to vouch for."""
        return float(self.details.get("age_reached", self.oldest))

    @property
    def renewed_together(self) -> int:
        """How many parts one planned visit is priced for."""
        return self.component.count if self.whole_set and self.repaired else 1

    @property
    def lives(self) -> list[Life]:
        return [row if type(row) is Life else Life(*row) for row in self.life_rows]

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

    @property
    def other_omissions(self) -> list[tuple[Any, int]]:
        """The omissions that `unused_failures` does not count."""
        others = Counter(self.left_out) - Counter(self.unused_failures)
        return [(Omission(why).label, n) for why, n in others.most_common()]

    def take_supplied(self, distribution: dict[str, Any]) -> None:
        """Use the planner's distribution, and drop what described the fitted one."""
        self.distribution, self.supplied = distribution, True
        self.basis["supplied"] = distribution
        self.cautions = [each for each in self.cautions if each["code"] not in OF_THE_FIT]
        for name in ("mean_life", "b10", "bounds", "curve", "kolmogorov"):
            self.details.pop(name, None)
