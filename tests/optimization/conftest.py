import pytest

from tests.records import WORN, change


@pytest.fixture
def together(depot):
    """An engine and a pump that are cheapest to renew in one visit."""
    change(depot.type, withdrawal_cost_failure=4000, withdrawal_cost_planned=4000)
    change(depot.engine, cost_failure=20_000)
    depot.pump = depot.component("pump", cost_failure=5000, cost_planned=100)
    for failure in depot.engines_fail_at(*WORN):
        km = int(failure.odometer) - 1000
        depot.log(failure.vehicle, km // 100, "failure", km, depot.pump)
    assert depot.advice().strategy == "3.3"
    return depot
