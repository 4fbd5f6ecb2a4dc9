import pytest
from pytest import approx
from scipy import stats

from reliability.numerics.fleet_availability import fleet_availability

RATES = 0.0026, 0.175
# Tab. 1 of Maciejczyk and Zdziennicki, for 2 to 10 vehicles required.
TABLE = {
    "none": [0.971, 0.957, 0.944, 0.931, 0.918, 0.906, 0.894, 0.882, 0.871],
    "hot": [1, 0.999, 0.998, 0.996, 0.994, 0.992, 0.989, 0.986, 0.983],
    "cold": [1, 0.999, 0.998, 0.997, 0.995, 0.993, 0.990, 0.988, 0.984],
}


def as_in_the_paper(n, reserve):
    """Its n counts the spare vehicle too."""
    return fleet_availability(n, n if reserve == "none" else n - 1, *RATES, reserve)


@pytest.mark.parametrize("reserve", TABLE)
def test_every_cell_of_the_papers_table(reserve):
    assert [round(as_in_the_paper(n, reserve), 3) for n in range(2, 11)] == TABLE[reserve]


def test_ten_vehicles_to_five_places():
    found = [as_in_the_paper(10, reserve) for reserve in TABLE]
    assert found == approx([0.87065, 0.98300, 0.98447], abs=5e-6)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"reserve": "cold", "crews": 2}, 0.998418),
        ({}, 0.975116),
        ({"fails_while_short": True}, 0.950920),
    ],
)
def test_forty_vehicles_of_which_thirty_six_are_required(options, expected):
    assert fleet_availability(40, 36, *RATES, **options) == approx(expected, abs=5e-7)


def test_five_thousand_vehicles_with_a_crew_each_are_binomial():
    found = fleet_availability(5000, 4920, *RATES, crews=5000, fails_while_short=True)
    assert found == approx(stats.binom.cdf(80, 5000, RATES[0] / sum(RATES)), rel=1e-9)
