import numpy as np
import pytest

from reliability.selectors.downtime import Stops


@pytest.mark.parametrize("seed", range(5))
def test_hours_out_of_service_are_those_that_an_hour_by_hour_count_finds(seed):
    rng, today = np.random.default_rng(seed), 738_000
    firsts = today + rng.integers(0, 40, 30)
    lasts = firsts + rng.integers(-1, 40, 30)
    places = sorted(zip(rng.integers(0, 30, 200), today + rng.integers(0, 70, 200), strict=True))
    hours = rng.choice([np.nan, 0, 1, 5, 24, 30, 100, 2000], 200, p=[0.14] * 7 + [0.02])

    stood = [set() for _vehicle in firsts]
    for (vehicle, day), length in zip(places, np.nan_to_num(hours), strict=True):
        stood[vehicle].update(range(24 * day, 24 * day + int(length)))
    counted = [
        len(own.intersection(range(24 * first, 24 * (last + 1))))
        for own, first, last in zip(stood, firsts, lasts, strict=True)
    ]
    assert any(counted)
    assert Stops(*np.transpose(places), hours).hours_within(firsts, lasts).tolist() == counted
