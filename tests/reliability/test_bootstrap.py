import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reliability.numerics.bootstrap import bootstrap
from reliability.numerics.distributions import FAMILIES, stacked
from reliability.numerics.fitting import estimate
from reliability.numerics.goodness_of_fit import distance, kolmogorov
from reliability.numerics.resampling import Design
from reliability.numerics.sample import Sample


def watched(rng, how, size=60):
    """Weibull 2.5, 100."""
    entries = rng.uniform(0, 80, size) * (how == "truncated") * (rng.random(size) < 0.7)
    ages = 100 * ((entries / 100) ** 2.5 + rng.exponential(size=size)) ** (1 / 2.5)
    limits = np.full(size, 90.0) if how == "cut off" else entries + rng.uniform(0, 200, size)
    if how == "inspected":
        closes, limits = np.ceil(ages / 25) * 25, np.ceil(limits / 25) * 25
        ends = np.minimum(closes, limits)
        return Sample.of(ends, closes <= limits, last_good=ends - 25)
    return Sample.of(np.minimum(ages, limits), ages <= limits, entries)


@pytest.mark.parametrize("how", ["censored", "cut off", "truncated", "inspected"])
def test_simulated_distances_are_those_of_real_samples_watched_the_same_way(how):
    rng = np.random.default_rng(5)
    real = [watched(rng, how) for _ in range(400)]
    truth = np.quantile([distance(each, estimate(each, "weibull")) for each in real], [0.5, 0.95])
    simulated = [bootstrap(each, estimate(each, "weibull"), 40).distances for each in real[:15]]
    assert np.quantile(np.concatenate(simulated), [0.5, 0.95]) == approx(truth, rel=0.15)


def test_simulated_lives_keep_the_entries_and_the_cut_off():
    rng = np.random.default_rng(1)
    sample = Sample.of([50, 70, 80, 90], [1, 1, 1, 0], entries=[0, 40, 60, 10], counts=[1, 1, 1, 9])
    design = Design(sample.merged())
    for _ in range(50):
        drawn = design.draw(estimate(sample, "weibull"), rng)
        assert sorted(np.repeat(drawn.entries, drawn.counts.astype(int))) == [0, *[10] * 9, 40, 60]
        assert (drawn.ages > drawn.entries).all()
        assert (drawn.ages <= 90).all()


def test_two_kinds_of_failure_fail_the_test_that_the_table_would_pass():
    rng = np.random.default_rng(3)
    sample = Sample.of(np.append(rng.normal(45, 13, 15), rng.normal(100, 13, 15)), [True] * 30)
    law = estimate(sample, "weibull")
    test = kolmogorov(sample, law, bootstrap(sample, law).distances)
    assert test.statistic == approx(stats.kstest(sample.ages, law.failure_probability).statistic)
    assert test.p_value < 0.05 < test.classic_p_value


@pytest.mark.parametrize("size", [8, 20_000])
def test_plausible_means_of_normal_lives_follow_students_t(size):
    ages = np.random.default_rng(2).normal(100, 10, size)
    sample = Sample.of(ages, [True] * size)
    means = [law.mean for law in bootstrap(sample, estimate(sample, "normal")).plausible]
    low, high = stats.t.interval(0.9, size - 1, ages.mean(), stats.sem(ages))
    assert np.quantile(means, [0.05, 0.95]) == approx([low, high], abs=0.1 * (high - low))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", [1, 4, 9])
def test_a_batch_gives_the_fits_and_distances_of_its_samples_one_by_one(family, seed):
    rng = np.random.default_rng(seed)
    entries = np.where(rng.random(40) < 0.3 * (seed > 1), rng.uniform(0, 400, 40), 0)
    lives, watches = entries + 900 * rng.weibull(2.5, 40), entries + rng.uniform(100, 2000, 40)
    sample = Sample.of(np.minimum(lives, watches), lives <= watches, entries).merged()
    law = estimate(sample, family)
    with np.errstate(all="ignore"):
        batch = Design(sample).draw_batch(law, rng, 20)
    refits = {at: each for at, each in enumerate(batch.refits(law)) if each}
    assert len(refits) >= 17
    distances = batch.rows(np.isin(range(20), list(refits))).distances(
        stacked(list(refits.values()))
    )
    for (at, refit), found in zip(refits.items(), distances, strict=True):
        assert vars(refit) == approx(vars(estimate(batch.sample(at), family)), rel=2e-3)
        assert found == approx(distance(batch.sample(at), refit), abs=1e-9)
