import numpy as np
import pytest
from pytest import approx
from scipy import stats

from optimization.text import advice as advice_text
from reliability.numerics.repairable import History, plausible_processes, power_law
from reliability.numerics.sample import Sample
from reliability.numerics.trend import laplace, renewal_trend
from tests.records import change, text_of


def test_laplaces_statistic_by_hand():
    # (80 + 90 + 95 − 3 × 50) + (45 − 40), over √(3 × 100²/12 + 40²/12)
    found = laplace([History(0, 100, (80, 90, 95)), History(20, 60, (45,)), History(0, 9, ())])
    assert found.statistic == approx(120 / np.sqrt(2500 + 1600 / 12))
    assert found.p_value == approx(2 * stats.norm.sf(found.statistic))


def test_the_power_law_follows_crows_closed_form_and_its_bootstrap_the_chi_square():
    ages = 100 * np.random.default_rng(1).random(60) ** (1 / 2.5)
    histories = [History(0, 100, tuple(part)) for part in np.split(ages, 4)]
    profile = power_law(histories)
    process = profile.at_shape(profile.best_shape())
    shape = 60 / np.log(100 / ages).sum()
    assert (process.shape, process.scale) == approx((shape, 100 / 15 ** (1 / shape)))
    shapes = [each.shape for each in plausible_processes(histories, process)]
    exact = shape * stats.chi2.ppf([0.05, 0.95], 120) / 120
    assert np.quantile(shapes, [0.05, 0.95]) == approx(exact, rel=0.04)


def test_with_two_groups_the_renewal_test_is_the_log_rank_test():
    rng = np.random.default_rng(2)
    first, later = 100 * rng.weibull(3, 30), 80 * rng.weibull(3, 25)
    found = renewal_trend(Sample.of([*first, *later], [True] * 55), np.repeat([0.0, 9.0], [30, 25]))
    assert found.statistic == approx(stats.logrank(later, first).statistic)


def test_parts_that_wear_out_and_are_renewed_perfectly_raise_few_alarms():
    rng, alarms = np.random.default_rng(3), []
    for _fleet in range(400):
        lives = 100 * rng.weibull(4, (25, 8))
        fitted_at = lives.cumsum(axis=1) - lives
        left = rng.uniform(120, 350, (25, 1)) - fitted_at
        sample = Sample.of(np.minimum(lives, left)[left > 0], (lives <= left)[left > 0])
        alarms.append(renewal_trend(sample, fitted_at[left > 0]).p_value < 0.05)
    assert 0.025 < np.mean(alarms) < 0.08


def fail_ever_faster(depot, component, vehicles=6):
    """A power law of shape 2.5 and scale 20,000 km, watched to 60,000 km."""
    rng = np.random.default_rng(4)
    for _ in range(vehicles):
        bus = depot.vehicle()
        for age in np.sort(60_000 * rng.random(rng.poisson(3**2.5)) ** (1 / 2.5)).round():
            depot.log(bus, int(age // 100), "failure", int(age), component)
        depot.log(bus, 600, "reading", 60_000)


def test_a_trend_contradicts_as_good_as_new_until_the_part_is_marked_as_repaired(depot, pages):
    fail_ever_faster(depot, depot.engine)
    assert "fit repairs far better" in str(advice_text.cautions(depot.advice()))

    pages.post(f"/components/{depot.engine.pk}/settings/", {"part-repaired": "on"})
    advice = depot.advice()
    process = advice.analysis.details["power_law"]
    assert (process["shape"], process["scale"]) == approx((2.5, 20_000), rel=0.15)
    assert advice.recommendation == {
        "policy": "minimal_repair",
        "step": False,
        "interval": approx(
            process["scale"] * (1 / 5 / (process["shape"] - 1)) ** (1 / process["shape"])
        ),
    }
    low, high = advice.certainty["interval"]
    assert low < 0.446658 * 20_000 < high
    page = pages.get(depot.engine.get_absolute_url())
    assert "Overhaul the engine every" in text_of(page)
    assert "failures come faster with age" in text_of(page)
    assert [chart.name for chart in page.context["charts"]] == ["cost", "cumulative", "hazard"]


def test_an_overhaul_restarts_a_repaired_parts_age(depot, api):
    change(depot.engine, repaired=True)
    bus = depot.vehicle()
    for days, kind in [(100, "failure"), (150, "failure"), (200, "planned"), (230, "failure")]:
        depot.log(bus, days, kind, 100 * days, depot.engine)
    lives = depot.advice().analysis.lives
    assert [(life.age, life.repairs) for life in lives] == [
        (20_000, [10_000, 15_000]),
        (3000, [3000]),
    ]
    points = api.get(f"/api/v1/results/{depot.engine.pk}/").json()["mean_cumulative"]
    assert [point["mean"] for point in points] == [0.5, 1.5, 2.5]


def test_a_repaired_set_with_no_positions_is_overhauled_and_priced_as_one(depot):
    change(depot.wheel, repaired=True)
    change(depot.type, withdrawal_cost_planned=30)
    fail_ever_faster(depot, depot.wheel, vehicles=3)
    advice = depot.advice(depot.wheel)
    assert (advice.verdict, advice.cost_planned) == ("overhaul", 4 * 100 + 30)
    gain = advice.current_cost_rate - advice.cost_rate
    assert advice.saving_per_year == approx(gain * advice.yearly_use)


@pytest.mark.parametrize(
    ("current", "verdict"), [(None, "no_wear_evidence"), (200_000, "cannot_tell")]
)
def test_a_repaired_part_that_does_not_age_gets_no_new_overhaul(depot, current, verdict):
    change(depot.engine, repaired=True, current_interval=current)
    bus = depot.vehicle()
    for days in range(50, 1000, 100):
        depot.log(bus, days, "failure", 100 * days, depot.engine)
    advice = depot.advice()
    assert (advice.verdict, advice.interval) == (verdict, current)
    assert not advice.saving_share


def test_replacements_that_last_less_than_the_first_part_are_pointed_out(depot):
    rng = np.random.default_rng(5)
    for _ in range(20):
        bus = depot.vehicle()
        for age in (rng.weibull(4, 3) * [30_000, 20_000, 12_000]).cumsum().round():
            depot.log(bus, int(age // 100), "failure", int(age), depot.engine, repaired=False)
    assert "not as good as new" in str(advice_text.cautions(depot.advice()))
