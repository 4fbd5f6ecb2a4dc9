"""Earlier results keep what the page said, and say what had changed."""

import pytest

from optimization.models import PastResult
from tests.records import WORN, change, text_of


@pytest.fixture
def history(depot, pages):
    def text(component=None):
        depot.advice()
        return text_of(pages.get(f"/components/{(component or depot.engine).pk}/results/"))

    return text


def intervals(component):
    return list(PastResult.objects.filter(component=component).values_list("interval", flat=True))


def test_a_corrected_failure_adds_a_row_and_a_reading_does_not(depot, history):
    failures = depot.engines_fail_at(*WORN)
    depot.log(failures[0].vehicle, 450, "reading", 45_000)
    depot.advice()
    depot.log(failures[0].vehicle, 900, "reading", 90_000)
    first = depot.advice().interval
    assert intervals(depot.engine) == [first]
    change(failures[3], odometer=45_000)
    assert "A failure or renewal was corrected" in history()
    assert intervals(depot.engine) == [depot.advice().interval, first]


def test_advice_that_another_component_has_moved_is_kept(together, history):
    engine, pump = together.engine, together.pump
    found = [together.advice().interval]
    for values in {"cost_failure": 9000}, {"longest_interval": 20_000}:
        change(pump, **values)
        found.insert(0, together.advice().interval)
    assert intervals(engine) == found
    assert len(set(found)) == 3
    assert history().count("its other components bear on too") == 2
    assert "Longest interval: from none to 20,000 km" in history(pump)
    assert "Cost of a failure: from 9,000 to 13,000" in history(pump)


def test_it_names_the_setting_that_changed(depot, history, api):
    depot.engines_fail_at(*WORN)
    depot.advice()
    maker = {"family": "weibull", "shape": 3, "scale": 90_000}
    change(depot.engine, family="gamma", least_reliability_percent=99)
    api.patch(f"/api/v1/components/{depot.engine.pk}/settings/", {"distribution": maker})
    text = history()
    assert "Lifetime model: from none to Gamma" in text
    assert "Least reliability: from none to 99%" in text
    assert "maker's model: from none to Weibull, 3, 90,000" in text


def test_it_says_to_keep_the_interval_only_where_the_page_did(depot, history, pages, api):
    def keeps_practice():
        results = api.get(f"/api/v1/results/{depot.engine.pk}/history/").json()["results"]
        return results[0]["keeps_practice"]

    depot.engines_fail_at(*WORN)
    change(depot.engine, current_interval=round(depot.advice().interval, -3))
    kept = f"{depot.advice().current_interval:,.0f} km"
    page = depot.engine.get_absolute_url()
    assert f"Keep replacing the engine every {kept}" in text_of(pages.get(page))
    assert f"Keep {kept}" in history()
    assert keeps_practice()

    depot.engines_fail_at(3)
    change(depot.engine, family="exponential", current_interval=40_000)
    depot.advice()
    assert "Cannot tell yet whether 40,000 km is right" in text_of(pages.get(page))
    assert "Cannot tell yet" in history()
    assert not keeps_practice()
