"""Brown and Proschan's model, against parts that are simulated one failure at a time."""

import numpy as np
import pytest

from benchmarks.repair_fleets import Truth, share, weibull
from optimization.numerics import age_cost, best_age
from reliability.numerics import (
    Gamma,
    InvalidInput,
    Knowledge,
    Lognormal,
    Normal,
    Weibull,
    average_models,
    fit,
    until_replaced,
)
from reliability.numerics.bootstrap import bootstrap
from reliability.numerics.imperfect_repair import all_until_replaced
from reliability.numerics.trend import compare_halves
from reliability.selectors.lives import Life, sample_of

COSTS = {"repaired": 1.0, "replaced": 6.0, "planned": 2.0}
LAWS = Weibull(2.5, 1), Gamma(4, 0.25), Lognormal(0, 0.3), Normal(1, 0.3).positive()


def lives_of(truth, positions, seed, end=4.0):
    rng, lives = np.random.default_rng(seed), []
    for _ in range(positions):
        fitted, repairs = 0.0, []
        for use, what in [*truth.run(end, rng), (end, "running")]:
            if what == "repaired":
                repairs.append(use - fitted)
                continue
            ending = "failure" if what == "replaced" else what
            lives.append(Life(1, 1, None, None, 0.0, use - fitted, ending, False, fitted, repairs))
            fitted, repairs = use, []
    return lives


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.family)
@pytest.mark.parametrize("replaced", [0.2, 0.7])
def test_the_cost_of_each_interval_is_that_of_simulated_parts(law, replaced):
    truth = Truth(lambda age: -law.log_survival(age), share(replaced))
    plans = np.array([0.5, 1.0, 2.0])
    per_replacement = COSTS["replaced"] + COSTS["repaired"] * (1 - replaced) / replaced
    found = age_cost(until_replaced(law, replaced), per_replacement, COSTS["planned"], plans)
    assert found.total == pytest.approx(truth.cost_rates(COSTS, plans, lives=8000), rel=0.02)


def test_with_next_to_no_replacements_the_best_age_is_that_of_minimal_repair():
    life = until_replaced(Weibull(2.5, 1000), 1e-5)
    assert best_age(life, 5 / 1e-5, 1).interval == pytest.approx(446.658, rel=1e-4)


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.family)
def test_many_laws_at_once_give_what_each_gives_alone(law):
    laws = [law, law.rescaled(1.3)]
    for together, each in zip(all_until_replaced(laws, 0.4), laws, strict=True):
        assert together.survival(1.2) == pytest.approx(each.survival(1.2) ** 0.4, rel=1e-3)


@pytest.mark.parametrize("replaced", [0, -1, 1.5, float("nan")])
def test_an_impossible_share_is_refused(replaced):
    with pytest.raises(InvalidInput, match="replaced_share"):
        until_replaced(Weibull(2, 1), replaced)


def test_the_fits_find_the_first_failure_of_parts_that_are_mostly_repaired():
    sample = sample_of(lives_of(Truth(weibull(2.5), share(0.05)), 40, seed=1))
    found = fit(sample, "weibull").distribution
    assert (found.shape, found.scale) == pytest.approx((2.5, 1), rel=0.1)
    # By this age a part has failed 15 times, which no shape of a single life would allow.
    model = average_models(sample, Knowledge(replaced_share=0.05)).law
    assert -model.log_survival([1.5, 3]) == pytest.approx([1.5**2.5, 3**2.5], rel=0.1)


@pytest.mark.slow
def test_the_bootstrap_of_a_mixed_history_holds_the_true_shape_as_often_as_it_says():
    held = []
    for seed in range(150):
        sample = sample_of(lives_of(Truth(weibull(2.5), share(0.3)), 6, seed))
        laws = bootstrap(sample, fit(sample, "weibull").distribution, 200).plausible
        low, high = np.quantile([each.shape for each in laws], [0.05, 0.95])
        held.append(low < 2.5 < high)
    assert 0.84 <= np.mean(held) <= 0.96


@pytest.mark.parametrize("burst", [1, 6])
def test_a_steady_rate_is_seldom_said_to_have_changed_even_if_failures_come_in_bursts(burst):
    rng, exposures = np.random.default_rng(1), np.linspace(1, 3, 12)
    counts = burst * rng.poisson(10 * exposures, (600, 12)).astype(float)
    assert np.mean([compare_halves(each, exposures).p_value < 0.05 for each in counts]) < 0.07
    doubled = compare_halves(np.repeat([20.0, 40.0], 6) * exposures, exposures)
    assert (doubled.ratio, doubled.p_value < 0.001) == (pytest.approx(2), True)
