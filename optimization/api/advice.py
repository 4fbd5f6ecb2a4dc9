"""Serializers of advice and its evidence, shared by the stored results and the calculators."""

from functools import partial
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from optimization.models import Advice, Grade, Status, Verdict
from optimization.text import advice as advice_text
from optimization.text.confidence import confidence_sentences
from reliability.api.calculator import (
    DistributionField,
    FitSerializer,
    ModelField,
    NotFittedSerializer,
    dataclass_serializer,
)
from reliability.numerics.averaging.pattern import Pattern
from reliability.numerics.goodness_of_fit import Kolmogorov

Serializer = serializers.Serializer[Any]
Number = partial(serializers.FloatField, allow_null=True)


def pair(**options: Any) -> serializers.ListField:
    """The two ends of a range. Null at an end is no limit."""
    return serializers.ListField(child=Number(), min_length=2, max_length=2, **options)


def detail(name: str) -> dict[str, Any]:
    return {"source": f"analysis.details.{name}", "allow_null": True}


class PolicySerializer(Serializer):
    interval = Number(help_text="Null where planned service does not pay.")
    cost_rate = serializers.FloatField(help_text="Per part and unit of use.")


class PoliciesSerializer(Serializer):
    age = PolicySerializer()
    block = PolicySerializer()
    run_to_failure = PolicySerializer()


class RecommendationSerializer(Serializer):
    policy = serializers.CharField(help_text="age, block, minimal_repair or run_to_failure")
    interval = Number()
    step = serializers.BooleanField(
        help_text="It is a step towards an interval that the log cannot yet vouch for."
    )
    strategy = serializers.CharField(
        required=False, help_text="Only where the vehicle's best strategy decides the advice."
    )


class CautionSerializer(Serializer):
    code = serializers.CharField()
    message = serializers.CharField()


class CertaintySerializer(Serializer):
    interval = pair(help_text="The 90% range of the best interval. Null is no planned work.")
    saving_share = pair(
        allow_null=True, help_text="The 90% range of the saving. Below 0 is a loss."
    )
    saving_per_year = pair(allow_null=True)
    regret = serializers.FloatField(
        help_text="The 95% bound on the share by which the advice costs more than the best."
    )


class TrendSerializer(Serializer):
    test = serializers.CharField(help_text="laplace for repaired parts, cox for renewed ones")
    statistic = serializers.FloatField(help_text="Above 0 where failures come sooner with age.")
    p_value = serializers.FloatField()


class ThetaFormSerializer(Serializer):
    delta = serializers.FloatField()
    theta = Number(help_text="R = exp(−t^delta / theta). Null where it is too large to hold.")


class PowerLawSerializer(Serializer):
    shape = serializers.FloatField()
    scale = serializers.FloatField()
    shape_bounds = pair()
    spread = Number(help_text="Where the systems differ: their rates' deviation over their mean.")


class CauseSerializer(Serializer):
    cause = serializers.CharField()
    failures = serializers.IntegerField()
    distribution = DistributionField(allow_null=True, help_text="With other causes as censored.")
    wears = serializers.BooleanField(
        allow_null=True, help_text="A plan can prevent these. Null with too few to tell."
    )


class CurvePointSerializer(Serializer):
    age = Number()
    survival = Number()
    survival_lower = Number()
    survival_upper = Number()
    failure_probability = Number()
    density = Number()
    hazard = Number()


class OutcomeSerializer(Serializer):
    status = serializers.ChoiceField(Status.choices)
    verdict = serializers.ChoiceField(Verdict.choices)
    recommendation = RecommendationSerializer(allow_null=True)
    grade = serializers.ChoiceField(Grade.choices, allow_blank=True)
    certainty = CertaintySerializer(allow_null=True)
    cost_failure = Number()
    cost_planned = Number()
    current_interval = Number()
    saving_share = Number()


class AdviceSerializer(OutcomeSerializer):
    summary = serializers.SerializerMethodField()
    sureness = serializers.SerializerMethodField()
    cautions = serializers.SerializerMethodField()
    near_best = pair(allow_null=True, help_text="The intervals within 2% of the least cost.")
    limit = Number(help_text="The longest interval that the component's limits allow.")
    limit_price = serializers.JSONField(
        allow_null=True, help_text="Where it binds: `interval` without it, `share`, `per_year`."
    )
    longest_seen = Number(
        help_text="Where a plan hides older parts: the age that the log has seen."
    )
    longest_step = Number(help_text="And the longest interval that may be advised next.")
    cost_rate = Number(help_text="Of the recommendation.")
    current_cost_rate = Number()
    failures = serializers.IntegerField(
        source="analysis.failures", help_text="Those that the analysis could use."
    )
    not_fitted = NotFittedSerializer(source="analysis.not_fitted", many=True)

    def get_summary(self, advice: Advice) -> str:
        return advice_text.summary(advice)

    def get_sureness(self, advice: Advice) -> str:
        return " ".join(confidence_sentences(advice))

    @extend_schema_field(CautionSerializer(many=True))
    def get_cautions(self, advice: Advice) -> list[dict[str, str]]:
        return advice_text.cautions(advice)


class LivesEvidence(Serializer):
    censored = serializers.IntegerField(source="analysis.censored")
    distribution = DistributionField(source="analysis.distribution", allow_null=True)
    fits = FitSerializer(source="analysis.fits", many=True)
    policies = PoliciesSerializer(allow_null=True)
    pattern = dataclass_serializer(Pattern, **detail("pattern"))
    causes = CauseSerializer(source="analysis.causes", many=True)
    shape_lower_bound = Number(source="analysis.shape_lower", help_text="Weibull, one-sided 95%.")
    mean_life = serializers.FloatField(**detail("mean_life"))
    b10 = serializers.FloatField(**detail("b10"))
    bounds = serializers.JSONField(
        help_text="`confidence`, and two ends for each parameter, `mean_life` and `b10`.",
        **detail("bounds"),
    )
    mean_life_lower_bound = serializers.FloatField(
        help_text="With no failures: the 95% bound, if failures strike at random.",
        **detail("mean_life_lower_bound"),
    )
    weibull_covariance = serializers.ListField(
        child=pair(), help_text="Of its shape and scale.", **detail("weibull_covariance")
    )
    theta_form = ThetaFormSerializer(**detail("theta_form"))
    two_halves = ThetaFormSerializer(**detail("two_halves"))
    kolmogorov = dataclass_serializer(Kolmogorov, **detail("kolmogorov"))


class RepairsEvidence(Serializer):
    trend = TrendSerializer(**detail("trend"))
    power_law = PowerLawSerializer(**detail("power_law"))


class CurveEvidence(Serializer):
    curve = CurvePointSerializer(many=True, **detail("curve"))
    model = ModelField(
        source="analysis.model",
        allow_null=True,
        help_text="What the advice rests on, where that is not `distribution`.",
    )


class CumulativePointSerializer(Serializer):
    age = serializers.FloatField()
    mean = serializers.FloatField(help_text="Failures per system by this age.")
    lower = serializers.FloatField()
    upper = serializers.FloatField()
