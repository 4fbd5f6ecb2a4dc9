import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from optimization.numerics.decisions import Overhaul
from optimization.numerics.parts import limit_of
from optimization.numerics.search import Policy
from reliability.numerics.distributions import Weibull
from tests.optimization.examples import (
    COMPRESSOR,
    ELECTRONICS,
    LOCOMOTIVE,
    MOTOR,
    PART,
    WHEELSET,
    by_id,
    calculated,
    cycle_of,
    policies_of,
    strategies_of,
    vehicle,
    weibull,
)

# Where 99% of wheelsets, and of the lone part, are still running.
WHEELSET_99 = 420_000 * (-math.log(0.99)) ** (1 / 3.2)
PART_99 = 1000 * (-math.log(0.99)) ** (1 / 2.5)
LIMITED = vehicle(
    WHEELSET | {"least_reliability": 0.99},
    MOTOR | {"longest_interval": 450_000},
    COMPRESSOR,
    ELECTRONICS | {"longest_interval": 1_000_000},
)
LIMITS = [WHEELSET_99, 450_000, None, 1_000_000]


def within(interval, limit):
    return limit is None or (interval is not None and interval <= limit * (1 + 1e-12))


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"longest_interval": 300}, 300),
        ({"least_reliability": 0.99}, PART_99),
        ({"longest_interval": 300, "least_reliability": 0.99}, PART_99),
        ({"longest_interval": 100, "least_reliability": 0.99}, 100),
    ],
)
def test_the_stricter_limit_binds_every_policy_and_its_price_is_given(limits, expected):
    found, free = policies_of(PART | limits), policies_of(PART)
    for limited, unlimited in ((found.age, free.age), (found.block, free.block)):
        assert limited.interval == approx(expected)
        assert limited.cost_rate > unlimited.cost_rate
    process = Weibull(2.5, 1000)
    overhaul = Overhaul(5, 1, limit_of(process, **limits)).best(process)
    assert overhaul.interval == approx(expected)
    assert overhaul.cost_rate == approx((1 + 5 * (expected / 1000) ** 2.5) / expected)


@pytest.mark.parametrize(
    ("limits", "expected"),
    [({"longest_interval": 300}, 300), ({"least_reliability": 0.99}, PART_99)],
)
def test_the_calculators_take_either_limit_and_also_answer_without_it(api, limits, expected):
    found = calculated(api, "replacement", PART | limits)
    assert [found["age"]["interval"], found["block"]["interval"]] == approx([expected] * 2)
    assert found["without_limits"] == calculated(api, "replacement", PART)
    overhaul = calculated(api, "minimal-repair", PART | limits)
    assert overhaul["interval"] == approx(expected)
    assert overhaul["without_limits"] == calculated(api, "minimal-repair", PART)


def test_a_limit_that_does_not_bind_costs_nothing():
    found, free = policies_of(PART, longest_interval=5000), policies_of(PART)
    assert vars(found.age) == approx(vars(free.age))
    assert vars(found.block) == approx(vars(free.block))


def test_a_part_that_never_wears_is_still_renewed_at_its_limit():
    random = {"family": "exponential", "scale": 1000}
    found = policies_of(PART, distribution=random, longest_interval=500)
    assert vars(found.age) == approx(
        {"interval": 500, "cost_rate": 0.005 + 0.001 / math.expm1(0.5)}
    )
    assert vars(found.block) == approx({"interval": 500, "cost_rate": 0.005 + 1 / 500})
    assert policies_of(PART, distribution=random).age == Policy(None, approx(0.005))


def test_under_a_limit_a_block_dip_that_is_dearer_than_running_to_failure_is_the_answer():
    sharp = PART | {"distribution": weibull(8, 1000), "cost_failure": 1.3}
    assert policies_of(sharp).block.interval is None
    found = policies_of(sharp, longest_interval=1000).block
    assert 700 < found.interval < 900
    failures = -math.expm1(-((found.interval / 1000) ** 8))  # a second is next to impossible
    assert found.cost_rate == approx((1 + 1.3 * failures) / found.interval, rel=1e-4)


def test_under_a_limit_of_many_lives_the_last_dip_before_it_is_found():
    # The nth failure is normal, with mean 100 n and deviation 5 √n.
    marks, nth = np.linspace(900, 1020, 12_001), np.arange(1, 20)[:, None]
    rates = (1.2 + stats.norm.cdf(marks, 100 * nth, 5 * np.sqrt(nth)).sum(axis=0)) / marks
    assert 900 < marks[rates.argmin()] < 1000
    regular = {"family": "normal", "mean": 100, "sd": 5}
    given = {"distribution": regular, "cost_failure": 1, "cost_planned": 1.2}
    given["longest_interval"] = 1020
    block = policies_of(given).block
    cycle = cycle_of({"components": [given]})
    for interval in (block.interval, cycle["base_interval"]):
        assert interval == approx(marks[rates.argmin()], abs=0.02)
    assert [block.cost_rate, cycle["cost_rate"]] == approx([rates.min()] * 2, rel=1e-5)


@pytest.mark.parametrize(
    ("limited", "free", "limits"),
    [
        (LIMITED, LOCOMOTIVE, LIMITS),
        (vehicle(LIMITED["components"][0]), vehicle(WHEELSET), [WHEELSET_99]),
        ({"components": [PART | {"longest_interval": 300}]}, {"components": [PART]}, [300]),
    ],
)
def test_every_strategy_keeps_the_limits_and_gives_their_price(limited, free, limits):
    unlimited = by_id(strategies_of(free))
    for id_, found in by_id(strategies_of(limited)).items():
        shared = len(found["intervals"]) < len(limits)
        expected = [min(filter(None, limits))] if shared else limits
        assert found["intervals"][0] == approx(expected[0]), id_
        assert all(map(within, found["intervals"], expected)), id_
        assert found["cost_rate_without_limits"] == approx(unlimited[id_]["cost_rate"]), id_
        assert found["cost_rate"] > found["cost_rate_without_limits"], id_


def test_the_cycle_keeps_the_limits_even_when_rounded():
    found = cycle_of(LIMITED)
    for cycle in (found, found["rounded"]):
        intervals = [each and each * cycle["base_interval"] for each in cycle["multipliers"]]
        assert all(map(within, intervals, LIMITS))
    assert found["cost_rate_without_limits"] == approx(0.529202, abs=5e-7)
    assert 0.529202 < found["cost_rate"] <= found["rounded"]["cost_rate"]
    assert found["rounded"]["cost_rate"] <= 1.01 * found["cost_rate"]
