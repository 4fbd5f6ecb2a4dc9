"""The averaged model against simulated lives whose true survival is known."""

import numpy as np
import pytest
from pytest import approx

from benchmarks.advice_fleets import AGES, KNOWN, TRIED, Truth, weibull
from optimization.numerics.replacement import best_age
from reliability.numerics.averaging.model import Knowledge, average_models
from reliability.numerics.averaging.pattern import pattern_of
from reliability.numerics.distributions import Weibull
from reliability.numerics.sample import Sample


def drawn(truth, size, seed=1):
    return np.interp(np.random.default_rng(seed).random(size), 1 - truth.survival, AGES)


def logged(truth, failures, seed=1):
    lives = truth.lives(failures, np.random.default_rng(seed))
    return Sample.of([each.age for each in lives], [each.failed for each in lives])


def advised(sample, **known):
    return best_age(average_models(sample, Knowledge(**known)).law, 5, 1).interval


def gap(sample, truth):
    return np.abs(average_models(sample).law.survival(AGES) - truth.survival).max()


@pytest.mark.parametrize("name", KNOWN)
def test_many_failures_of_any_kind_give_nearly_the_best_interval(name):
    truth = KNOWN[name]
    assert np.mean([truth.extra_cost(advised(logged(truth, 300, n)), 5) for n in range(4)]) < 0.01


@pytest.mark.parametrize("name", ["three makes", "a risk that rises in two stairs"])
def test_a_hundred_thousand_failures_outgrow_the_library(name):
    truth = TRIED[name]
    sample = Sample.of(drawn(truth, 100_000), np.ones(100_000, bool))
    assert gap(sample, truth) < 0.02
    assert truth.extra_cost(advised(sample), 5) < 0.015


def test_lives_that_were_not_watched_from_new_are_not_taken_for_long_ones():
    truth = KNOWN["accidents and wear"]
    ages, entries = drawn(truth, 3000), np.random.default_rng(2).uniform(-200, 900, 3000).clip(0)
    seen = ages > entries
    failed = np.ones(seen.sum(), bool)
    assert gap(Sample.of(ages[seen], failed, entries[seen]), truth) < 0.03
    assert gap(Sample.of(ages[seen], failed), truth) > 0.1


def test_failures_that_inspections_find_are_not_taken_for_late_ones():
    truth = KNOWN["bad fittings"]
    closes, counts = np.unique(np.ceil(drawn(truth, 2000) / 200) * 200, return_counts=True)
    sample = Sample.of(closes, np.ones(len(closes), bool), counts=counts, last_good=closes - 200)
    law = average_models(sample).law
    assert law.survival(closes) == approx(np.interp(closes, AGES, truth.survival), abs=0.025)
    assert truth.extra_cost(advised(sample), 5) < 0.01


@pytest.mark.parametrize("name", ["Weibull", "bad fittings", "two makes"])
def test_no_further_failure_makes_the_advice_jump(name):
    ages = drawn(KNOWN[name], 70)
    found = [advised(Sample.of(ages[:n], np.ones(n, bool))) for n in range(40, 71)]
    assert np.abs(np.diff(np.log(found))).max() < 0.12


def test_the_same_lives_give_the_same_model():
    first, second = (average_models(logged(KNOWN["bathtub"], 30)) for _ in range(2))
    assert (first.law, first.draws.table) == (second.law, second.draws.table)


@pytest.mark.parametrize(
    ("name", "found"),
    [
        ("Weibull", {"wear_age"}),
        ("random", set()),
        ("bad fittings", {"early_share", "early_age", "wear_age"}),
        ("accidents and wear", {"random_share", "wear_age"}),
        ("two makes", {"two_populations", "wear_age"}),
    ],
)
def test_it_names_the_ways_of_failing_that_are_there(name, found):
    sample = logged(KNOWN[name], 1000)
    pattern = pattern_of(average_models(sample), sample.ages.max())
    assert {way for way, value in vars(pattern).items() if value} == found
    if pattern.early_share:
        assert pattern.early_share == approx(0.1, abs=0.025)


def test_like_parts_lend_and_unlike_ones_do_not():
    truth = KNOWN["Weibull"]
    costs = []
    for seed in range(0, 160, 4):
        own, lenders = logged(truth, 5, seed), [logged(truth, 30, seed + n) for n in (1, 2, 3)]
        costs.append([truth.extra_cost(advised(own, lenders=some), 5) for some in ((), lenders)])
    alone, helped = np.mean(costs, axis=0)
    assert helped < alone / 2

    short = logged(Truth(weibull(2.5, 100)), 12)
    assert max(average_models(short, Knowledge(lenders)).agreement) < 0.05
    assert advised(short, lenders=lenders) == approx(advised(short), rel=0.1)


def test_the_log_outweighs_the_maker_little_by_little():
    ages, maker = drawn(Truth(weibull(3, 700)), 45), Weibull(3, 1000)
    means = [
        average_models(Sample.of(ages[:n], np.ones(n, bool)), Knowledge(maker=maker)).law.mean_life
        for n in range(1, 46)
    ]
    assert means[0] == approx(maker.mean_life, rel=0.08)
    assert means[-1] == approx(ages.mean(), rel=0.02)
    assert np.abs(np.diff(np.log(means))).max() < 0.1


def test_like_lives_test_the_maker_as_often_as_they_occur():
    known = Knowledge(maker=Weibull(3, 1000))
    counted = average_models(Sample.of([700], [False], counts=[30]), known)
    listed = average_models(Sample.of([700] * 30, [False] * 30), known)
    assert counted.law.mean_life == approx(listed.law.mean_life)
    assert counted.law.mean_life > 1.1 * known.maker.mean_life


@pytest.mark.parametrize("early", [[3100], [3100, 900]])
def test_early_failures_in_a_young_fleet_do_not_overturn_the_makers_wear(early):
    sample = Sample.of([*early, *[3000] * 19], [True] * len(early) + [False] * 19)
    assert advised(sample, maker=Weibull(4, 100_000)) == approx(54_000, rel=0.2)


def test_sharp_wear_is_seen_beside_random_failures():
    truth = Truth(weibull(1, 6000) * weibull(40, 1000))
    assert np.mean([truth.extra_cost(advised(logged(truth, 60, n)), 5) for n in range(8)]) < 0.02
