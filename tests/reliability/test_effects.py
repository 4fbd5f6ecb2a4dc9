"""What makes a part fail sooner is reported where it is so, and seldom otherwise."""

import numpy as np
import pytest
from pytest import approx

from fleet import models
from reliability.numerics.effects import find_effects
from reliability.numerics.sample import Sample
from tests.records import change, day, text_of


@pytest.fixture
def life():
    rng = np.random.default_rng(1)
    return lambda share=1.0: share * 60_000 * rng.weibull(3)


@pytest.fixture
def effects(depot, api):
    def found():
        depot.advice()
        return api.get("/api/v1/results/?component=wheel").json()["results"][0]["effects"]

    return found


def test_few_fleets_with_no_effect_are_told_of_one():
    rng, told = np.random.default_rng(1), []
    for _ in range(200):
        ages, ends = rng.weibull(2.5, 120), rng.uniform(0.3, 3, 120)
        vehicles = rng.integers(0, 20, 120)
        factors = {"vehicle": vehicles, "depot": vehicles % 3, "position": np.arange(120) % 4}
        factors["fitted"] = rng.integers(0, 2000, 120)
        told.append(bool(find_effects(Sample.of(np.minimum(ages, ends), ages < ends), factors)))
    assert np.mean(told) <= 0.06


def test_a_position_that_lasts_less(depot, life, effects, pages):
    depot.drive(depot.wheel, lambda at, _km: life(0.65 if at == 1 else 1), 12, 250_000)
    (found,) = effects()
    assert (found["factor"], found["group"]) == ("position", "1")
    assert found["lower"] < 0.65 < found["upper"]
    assert "Parts at position 1 last 3" in text_of(pages.get(depot.wheel.get_absolute_url()))


def test_a_depot_is_blamed_and_not_its_vehicles(depot, life, effects):
    for name, share in ("North", 0.6), ("South", 1), ("West", 1):
        home = change(models.Depot(name=name))
        depot.drive(depot.wheel, lambda *_, s=share: life(s), 4, 200_000, depot=home)
    assert [(each["factor"], each["group"]) for each in effects()] == [("depot", "North")]


def test_one_bad_vehicle_is_named(depot, life, effects):
    depot.drive(depot.wheel, lambda *_: life(), 10, 200_000)
    depot.drive(depot.wheel, lambda *_: life(0.45), 1, 200_000, number="666")
    assert [(each["factor"], each["group"]) for each in effects()] == [("vehicle", "666")]


def test_a_part_that_changed_is_offered_the_setting_that_fits(depot, life, effects, pages, api):
    depot.drive(depot.wheel, lambda _at, km: life(0.6 if km > 120_000 else 1), 12, 240_000)
    (found,) = effects()
    assert found["factor"] == "fitted"
    assert str(day(1050)) < found["group"] < str(day(1350))
    advice = depot.advice(depot.wheel)
    assert advice.analysis.is_cautioned("changed")
    assert advice.grade != "strong"
    assert f"?fitted_from={found['group']}" in pages.get(depot.wheel.get_absolute_url()).text

    api.patch(f"/api/v1/components/{depot.wheel.pk}/settings/", {"fitted_from": found["group"]})
    assert effects() == []
    assert depot.advice(depot.wheel).analysis.law.mean_life == approx(0.6 * 53_579, rel=0.08)
