import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

from tests.optimization.examples import (
    LOCOMOTIVE,
    PART,
    WHEELSET,
    by_id,
    cycle_of,
    part,
    policies_of,
    strategies_of,
    vehicle,
    weibull,
)

UNLIKE = {
    "3.1": ([279_450, 679_495, 263_521, None], 0.650767),
    "3.2": ([247_166, 616_094, 263_521, None], 0.537769),
    "3.3": ([352_480], 0.752751),
    "3.4": ([258_677, 653_840, 321_852, None], 0.705824),
    "3.5": ([None, None, 321_852, None], 0.558113),
    "3.6": ([None], 0.752820),
    "3.7": ([281_439], 0.604483),
    "3.8": ([215_618, 548_968, 321_852, None], 0.558744),
}
ALIKE = {
    "2.1": ([279_450], 0.354426),
    "2.2": ([247_166], 0.270539),
    "2.3": ([258_677], 0.389271),
    "2.4": ([None], 0.279212),
    "2.5": ([215_618], 0.283820),
}
ALONE = {"1.1": ([493.046958], 0.00346204274), "1.2": ([478.4131], 0.00364352)}


def near(interval):
    return interval and approx(interval, rel=1e-5)


def two_shocks(scale):
    return {"family": "gamma", "shape": 2, "scale": scale}


def block_rate(component, interval, withdrawal_failure):
    """Without Sn, from the closed form of H for a gamma of shape 2."""
    scale, failure = component["distribution"]["scale"], component["cost_failure"]
    failure += withdrawal_failure
    if interval is None:
        return component["count"] * failure / (2 * scale)
    renewals = interval / scale / 2 + np.expm1(-2 * interval / scale) / 4
    return component["count"] * (component["cost_planned"] + failure * renewals) / interval


@pytest.mark.parametrize(
    ("given", "table", "best"),
    [
        (LOCOMOTIVE, UNLIKE, "3.2"),
        (vehicle(WHEELSET), ALIKE, "2.2"),
        ({"components": [PART]}, ALONE, "1.1"),
    ],
)
def test_the_worked_values_of_all_fifteen_strategies(given, table, best):
    found = strategies_of(given)
    assert (list(by_id(found)), found["best"]) == (list(table), best)
    for id_, (intervals, cost_rate) in table.items():
        assert by_id(found)[id_]["intervals"] == tuple(map(near, intervals)), id_
        assert by_id(found)[id_]["cost_rate"] == approx(cost_rate, rel=2e-6), id_


def test_the_locomotives_cycle_beats_every_strategy():
    found = cycle_of(LOCOMOTIVE)
    assert found["base_interval"] == approx(198_500, abs=100)
    assert found["multipliers"] == (1, 3, 1, None)
    assert found["cost_rate"] == approx(0.529202, abs=5e-7)
    assert found["rounded"]["base_interval"] == 200_000
    assert 1 < found["rounded"]["cost_rate"] / found["cost_rate"] < 1.0001


def test_a_cycle_of_one_level_is_one_interval_for_whatever_is_planned():
    found = cycle_of(vehicle(WHEELSET), largest_multiplier=1)
    assert ([found["base_interval"]], found["cost_rate"]) == (
        approx(ALIKE["2.5"][0], rel=1e-5),
        approx(ALIKE["2.5"][1], rel=2e-6),
    )


def test_today_is_each_part_by_age_at_its_current_interval():
    found = strategies_of(vehicle(WHEELSET | {"current_interval": 279_450}))
    assert found["current_cost_rate"] == approx(ALIKE["2.1"][1], rel=2e-6)
    mean_life = 420_000 * math.gamma(1 + 1 / 3.2)
    assert found["run_to_failure_cost_rate"] == approx(6 * 30_000 / mean_life)


def test_with_no_wear_nothing_is_planned():
    early = vehicle(part("a", 2, weibull(0.7, 50), 90, 1), part("b", 1, weibull(1, 900), 90, 1))
    found = strategies_of(early)
    assert {interval for each in found["strategies"] for interval in each["intervals"]} == {None}
    cycle = cycle_of(early)
    assert (cycle["base_interval"], cycle["multipliers"]) == (None, (None, None))
    assert cycle["cost_rate"] == approx(found["run_to_failure_cost_rate"])


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_the_unit_of_use_changes_no_strategy_and_no_cycle(factor):
    components = [
        each | {"distribution": law | {"scale": law["scale"] * factor}}
        for each in LOCOMOTIVE["components"]
        for law in [each["distribution"]]
    ]
    found = by_id(strategies_of(vehicle(*components)))
    rates = {id_: each["cost_rate"] * factor for id_, each in found.items()}
    assert rates == approx({id_: rate for id_, (_intervals, rate) in UNLIKE.items()}, rel=2e-6)
    cycle = cycle_of(vehicle(*components))
    assert cycle["cost_rate"] * factor == approx(0.529202, abs=5e-7)


@pytest.mark.parametrize(
    ("filter_failure", "frame_planned", "frame_failure", "about"),
    [(400, 1, 50, 0.35), (3, 3000, 200_000, 280)],
    ids=["the short life decides", "the long life decides"],
)
def test_mean_lives_a_thousand_times_apart_get_the_right_shared_interval(
    filter_failure, frame_planned, frame_failure, about
):
    components = (
        part("filter", 1, two_shocks(1), filter_failure, 10),
        part("frame", 1, two_shocks(1000), frame_failure, frame_planned),
    )
    intervals = np.geomspace(1e-3, 1e5, 1_000_000)
    rates = 2 / intervals + sum(block_rate(each, intervals, 5) for each in components)
    assert intervals[rates.argmin()] == approx(about, rel=0.5)
    found = by_id(strategies_of(vehicle(*components, failure=5, planned=2)))
    assert found["3.7"]["intervals"] == approx([intervals[rates.argmin()]], rel=1e-4)
    assert found["3.7"]["cost_rate"] == approx(rates.min(), rel=1e-7)


def test_mean_lives_a_thousand_times_apart_each_keep_their_own_optimum():
    components = [PART, PART | {"distribution": weibull(2.5, 1e6)}]
    found = by_id(strategies_of({"components": components}))
    for ids, (interval,), rate in (("3.1 3.2", *ALONE["1.1"]), ("3.4 3.5 3.8", *ALONE["1.2"])):
        for id_ in ids.split():
            assert found[id_]["intervals"] == approx([interval, 1000 * interval], rel=1e-5)
            assert found[id_]["cost_rate"] == approx(1.001 * rate, rel=2e-6)
    # Of one shape, they fail first as one Weibull does, and a visit pays for both.
    first = weibull(2.5, (1000**-2.5 + 1e6**-2.5) ** -0.4)
    alone = policies_of(PART, distribution=first, cost_failure=6, cost_planned=2)
    for id_, policy in (("3.3", alone.age), ("3.6", alone.block)):
        assert found[id_]["intervals"] == approx([policy.interval], rel=1e-5)
        assert found[id_]["cost_rate"] == approx(policy.cost_rate, rel=1e-7)


def cycle_by_brute_force(components, failure, planned, largest):
    """Try every nested set of multipliers, each at its own best base."""
    best = math.inf, None, None
    bases = np.geomspace(1, 1e5, 600)
    for levels in itertools.product([None, *range(1, largest + 1)], repeat=len(components)):
        used = sorted(set(levels) - {None})
        if used[:1] != [1] or any(high % low for low, high in itertools.pairwise(used)):
            continue
        chosen = list(zip(components, levels, strict=True))
        if any(level is None and "longest_interval" in each for each, level in chosen):
            continue

        def rate(base, chosen=chosen):
            costs = (block_rate(each, level and level * base, failure) for each, level in chosen)
            return planned / base + sum(costs)

        most = min(each.get("longest_interval", 1e9) / level for each, level in chosen if level)
        start = min(bases[rate(bases).argmin()], most)
        found = optimize.minimize_scalar(rate, bounds=(start / 1.1, min(start * 1.1, most)))
        for base in (found.x, start):
            best = min(best, (rate(base), base, levels), key=lambda each: each[0])
    return best


@pytest.mark.parametrize("seed", range(8))
def test_the_cycle_is_the_best_of_all_nested_sets_of_multipliers(seed):
    random = np.random.default_rng(seed)
    components = [
        part("", int(random.integers(1, 4)), two_shocks(scale), random.uniform(20, 300), 6)
        for scale in (100 * 12 ** random.uniform(size=3)).tolist()
    ]
    if seed % 2:
        limited = components[seed % 3]
        limited["longest_interval"] = 0.15 * limited["distribution"]["scale"]
    rate, base, multipliers = cycle_by_brute_force(components, 10, 3, largest=8)
    found = cycle_of(vehicle(*components, failure=10, planned=3), largest_multiplier=8)
    assert found["multipliers"] == multipliers
    assert found["base_interval"] == approx(base, rel=1e-4)
    assert found["cost_rate"] == approx(rate, rel=1e-7)
