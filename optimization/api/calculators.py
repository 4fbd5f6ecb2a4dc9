from dataclasses import fields
from functools import partial
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from fleet.models import Family
from optimization.advice.from_lives import Terms, advise_on_lives, advise_on_repairs
from optimization.api import advice as shapes
from optimization.api.vehicle import MODEL, LimitFields
from optimization.numerics.decisions import Overhaul
from optimization.numerics.parts import Part
from optimization.numerics.replacement import compare_policies
from reliability.api.calculator import OPTIONAL, Calculator, DistributionField, ModelField
from reliability.numerics.averaging.model import Knowledge
from reliability.numerics.distributions import Weibull
from reliability.numerics.errors import InvalidInput, gettext_noop
from reliability.numerics.repairable import History, mean_cumulative
from reliability.numerics.sample import LARGEST_AGE, SMALLEST_AGE, Sample
from resurs.api.fields import BoundedList
from resurs.api.serializers import FiniteFloatField, StrictSerializer

MOST_LIVES, MOST_AGES, MOST_SYSTEMS, MOST_REPAIRS = 100_000, 1000, 5000, 20_000

Column = partial(BoundedList, max_length=MOST_LIVES)
Age = partial(FiniteFloatField, min_value=SMALLEST_AGE, max_value=LARGEST_AGE)


class CostsSerializer(StrictSerializer):
    distribution = DistributionField()
    cost_failure = FiniteFloatField()
    cost_planned = FiniteFloatField()


class PartSerializer(LimitFields, CostsSerializer):
    model = ModelField(help_text=MODEL, **OPTIONAL)


class LimitedPoliciesSerializer(shapes.PoliciesSerializer):
    without_limits = shapes.PoliciesSerializer(required=False, help_text="Where there are limits.")


class Replacement(Calculator):
    """The best age and block intervals for one part, beside running it to failure."""

    takes, gives = PartSerializer, LimitedPoliciesSerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        part = Part(name="", **given)
        terms = part.life, part.cost_failure, part.cost_planned
        found = vars(compare_policies(*terms, part.limit))
        return found | {"without_limits": compare_policies(*terms)} if part.limit else found


class LimitedPolicySerializer(shapes.PolicySerializer):
    without_limits = shapes.PolicySerializer(required=False, help_text="Where there are limits.")


class MinimalRepair(Calculator):
    """The best overhaul interval, where a Weibull's shape and scale are the power law's."""

    takes, gives = PartSerializer, LimitedPolicySerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        part = Part(name="", **given)
        if not isinstance(process := part.life, Weibull):
            raise InvalidInput("distribution", gettext_noop("The family must be weibull."))
        # With no overhaul, the cost per unit of use tends to this.
        in_the_end = part.cost_failure / process.scale if process.shape == 1 else 0.0

        def best(limit: float | None) -> dict[str, Any]:
            found = Overhaul(part.cost_failure, part.cost_planned, limit).best(process)
            return vars(found) if found.interval else {"interval": None, "cost_rate": in_the_end}

        return best(part.limit) | ({"without_limits": best(None)} if part.limit else {})


class TermsSerializer(StrictSerializer):
    cost_failure = FiniteFloatField(help_text="With both costs, there is advice too.", **OPTIONAL)
    cost_planned = FiniteFloatField(**OPTIONAL)
    current_interval = FiniteFloatField(**OPTIONAL)
    never_wears = serializers.BooleanField(
        default=False, help_text="Lets the advice drop today's interval at once, and not in steps."
    )


def terms_from(given: dict[str, Any]) -> Terms:
    return Terms(**{field.name: given.pop(field.name, None) for field in fields(Terms)})


class LivesSerializer(TermsSerializer):
    ages = Column(child=FiniteFloatField(), allow_empty=False)
    failed = Column(child=serializers.BooleanField())
    entries = Column(child=FiniteFloatField(), help_text="Ages when watching began.", **OPTIONAL)
    counts = Column(child=FiniteFloatField(), **OPTIONAL)
    last_good = Column(
        child=FiniteFloatField(allow_null=True), help_text="Null if exact.", **OPTIONAL
    )
    causes = Column(
        child=serializers.CharField(max_length=100, allow_null=True, allow_blank=True),
        help_text="One for each life. Null for a survivor, or where it is not known.",
        **OPTIONAL,
    )
    family = serializers.ChoiceField(Family.choices, **OPTIONAL)
    at = Column(child=Age(), max_length=MOST_AGES, help_text="The ages of `curve`.", **OPTIONAL)


class FittedSerializer(shapes.LivesEvidence, shapes.CurveEvidence, shapes.AdviceSerializer):
    pass


class Fit(Calculator):
    """Fit the five families to lives, best first, with bounds and checks on the chosen one."""

    takes, gives = LivesSerializer, FittedSerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        terms, family, at = terms_from(given), given.pop("family", None), given.pop("at", None)
        causes, known = given.pop("causes", None), Knowledge(never_wears=given.pop("never_wears"))
        return advise_on_lives(Sample.of(**given), terms, family, at or None, causes, known)


class SystemSerializer(StrictSerializer):
    entry = FiniteFloatField(default=0.0, help_text="Its age when watching began.")
    end = Age()
    failures = Column(child=Age(), default=list, help_text="Its age at each.")


class SystemsField(BoundedList):
    def run_child_validation(self, data: Any) -> list[Any]:
        logs = (each.get("failures") for each in data if isinstance(each, dict))
        if sum(len(log) for log in logs if isinstance(log, list)) > MOST_REPAIRS:
            limit = _("The limit is %(most)d failures.")
            raise serializers.ValidationError(limit % {"most": MOST_REPAIRS})
        return super().run_child_validation(data)


class SystemsSerializer(TermsSerializer):
    systems = SystemsField(child=SystemSerializer(), allow_empty=False, max_length=MOST_SYSTEMS)


class ProcessSerializer(shapes.RepairsEvidence, shapes.AdviceSerializer):
    mean_cumulative = shapes.CumulativePointSerializer(many=True, **shapes.detail("cumulative"))


class Repairable(Calculator):
    """Mean cumulative function, trend test and power law of systems that are only repaired."""

    takes, gives = SystemsSerializer, ProcessSerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        histories = [History(e["entry"], e["end"], tuple(e["failures"])) for e in given["systems"]]
        known = Knowledge(never_wears=given["never_wears"])
        advice = advise_on_repairs(histories, terms_from(given), known)
        advice.analysis.details["cumulative"] = mean_cumulative(histories).rows()
        return advice
