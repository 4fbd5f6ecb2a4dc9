import numpy as np
import pytest
from pytest import approx
from scipy import stats

from optimization.advice.from_lives import Terms, advise_on_lives
from optimization.numerics.decisions import Replacement
from optimization.text.confidence import confidence_sentences
from reliability.numerics.distributions import Weibull
from reliability.numerics.sample import Sample
from resurs.formats import round_range


def ideal(size, life=None):
    return (life or stats.weibull_min(2.5, scale=1000)).ppf((np.arange(size) + 0.5) / size)


def advice_on(ages, failed=None, current=None, family=None):
    sample = Sample.of(ages, [True] * len(ages) if failed is None else failed)
    return advise_on_lives(sample, Terms(5, 1, current), family)


def codes(advice):
    return {each["code"] for each in advice.cautions + advice.analysis.cautions}


def test_more_failures_narrow_the_ranges_and_raise_the_grade():
    found = [advice_on(ideal(size)) for size in (6, 25, 200)]
    assert [advice.grade for advice in found] == ["weak", "fair", "strong"]
    widths = []
    for advice in found:
        low, high = advice.certainty["interval"]
        assert low < 493.05 < (high or np.inf)
        least, most = advice.certainty["saving_share"]
        assert least < 1 - 0.00346204 / 0.0056353 < most
        widths.append((high or np.inf) - low)
    assert widths == sorted(widths, reverse=True)


def test_the_range_of_near_best_intervals_ends_where_the_cost_is_two_percent_up():
    decision, law = Replacement(5, 1), Weibull(2.5, 1000)
    low, high = decision.near_best(law, 493.047)
    assert low < 493 < high
    assert [decision.rate(law, end) / 0.00346204274 for end in (low, high)] == approx([1.02] * 2)
    assert Replacement(3, 1).near_best(Weibull(1.2, 1000), 4142.3)[1] is None


def test_a_few_random_lives_neither_advise_planning_nor_rule_out_wear():
    advice = advice_on(ideal(7, stats.expon(scale=1000)))
    assert advice.analysis.distribution["family"] == "exponential"
    assert (advice.verdict, advice.interval) == ("no_wear_evidence", None)
    assert advice.grade != "strong"
    assert "If the part does wear" in " ".join(confidence_sentences(advice))


def test_a_model_that_does_not_fit_is_weak_evidence_however_many_the_failures():
    ages = [*ideal(100, stats.norm(400, 40)), *ideal(100, stats.norm(1200, 60))]
    advice = advice_on(ages, family="weibull")
    assert (advice.grade, "bad_fit" in codes(advice)) == ("weak", True)


def test_an_interval_beyond_any_life_seen_is_weak_evidence():
    ages = ideal(1000)
    advice = advice_on(np.minimum(ages, 300), ages < 300)
    assert advice.interval > 300
    assert (advice.grade, "beyond_data" in codes(advice)) == ("weak", True)


@pytest.mark.parametrize(
    ("ends", "inward", "expected"),
    [
        ((155_400, 168_900), False, (155_000, 169_000)),
        ((97_300, 281_000), False, (97_000, 290_000)),
        ((0.4123, 0.5912), True, (0.42, 0.59)),
        ((1234, None), False, (1200, None)),
    ],
)
def test_rounding_a_range_never_claims_more_than_was_found(ends, inward, expected):
    assert round_range(*ends, inward) == expected
