"""A what-if page with nothing changed gives the figures of the page that it came from."""

import hypothesis
import numpy as np
import pytest
from django.db import transaction
from hypothesis import strategies as st
from pytest import approx

from optimization.models import Scenario
from planning.services import decisions
from tests.optimization.test_what_if import PART, typed
from tests.records import WORN, Depot, change, text_of

PLANS = st.sampled_from([None, 20_000, 45_000, 90_000])
PARTS = st.fixed_dictionaries(
    {
        "shape": st.sampled_from([1, 2, 4]),
        "followed": PLANS,
        "current_interval": PLANS,
        "longest_interval": st.sampled_from([None, None, 30_000]),
        "family": st.sampled_from(["", "", "weibull"]),
        "cost_failure": st.sampled_from([800, 5000, 20_000]),
    }
)


def calculated_again(pages, slug, source):
    opened = pages.get(f"/what-if/{slug}/?from={source.pk}")
    return opened, pages.post(f"/what-if/{slug}/", typed(opened))


@pytest.mark.slow
def test_on_any_fleet_and_under_any_programme(pages):
    @hypothesis.settings(max_examples=20, derandomize=True, database=None, deadline=None)
    @hypothesis.given(
        PARTS,
        PARTS,
        st.sampled_from([0, 3000]),
        st.sampled_from([None, "3.1", "3.2", "3.3", "3.4", "3.5", "3.7", "3.8"]),
    )
    def check(engine, wheel, withdrawal, adopted):
        with transaction.atomic():
            depot = Depot(withdrawal_cost_failure=withdrawal, withdrawal_cost_planned=withdrawal)
            fleet, rng = [depot.vehicle() for _ in range(6)], np.random.default_rng(1)
            for part, values in (depot.engine, dict(engine)), (depot.wheel, dict(wheel)):
                lives = iter(60_000 * rng.weibull(values.pop("shape"), 1000))
                plan = values.pop("followed") or np.inf
                for vehicle in fleet:
                    depot.drive_on(vehicle, part, lambda *_, e=lives: next(e), 0, 240_000, plan)
                change(part, **values)
            if adopted:
                terms = {"strategy": adopted, "every_use": 25_000}
                decisions.adopt(
                    depot.type, {e.pk: terms for e in depot.type.components.all()}, "typed", None
                )
            for part in depot.engine, depot.wheel:
                check_part(pages, part, depot.advice(part))
            check_vehicle(pages, depot.type)
            transaction.set_rollback(True)

    check()


def check_part(pages, part, advice):
    if advice.status != "ok" or advice.strategy:
        return
    for page in calculated_again(pages, "replacement", part):
        found = page.context
        assert (found["interval"], found["step"]) == (advice.rounded_interval, advice.step)
        if advice.saving_share is None:
            assert found["saving"] is None
        else:
            assert max(found["saving"], 0) == approx(max(advice.saving_share, 0), abs=1e-4)


def check_vehicle(pages, kind):
    own = pages.get(kind.get_absolute_url()).context
    for slug, option in (("strategies", "best"), ("cycle", "rounded")) * ("best" in own):
        for page in calculated_again(pages, slug, kind):
            found = page.context[option]
            assert found.get("id") == own[option].get("id")
            assert found["cost_rate"] == approx(own[option]["cost_rate"], rel=1e-4)
            assert found["saving_share"] == approx(own[option]["saving_share"], abs=1e-4)


def test_calculating_and_saving_keep_the_source_and_its_warnings(depot, pages):
    for each in depot, (tram := Depot("Tram")):
        failures = each.engines_fail_at(*WORN)
    tram.log(failures[0].vehicle, 410, "failure", 41_010, tram.engine)
    depot.advice()
    opened = pages.get(f"/what-if/strategies/?from={tram.type.pk}")
    hidden = {name: opened.context[name] for name in ("source", "opening_note")}
    again = pages.post("/what-if/strategies/", typed(opened) | hidden)
    assert f'<option value="{tram.type.pk}" selected>' in again.text
    saving = {"save": "", "scenario_name": "Mine"}
    saved = pages.post("/what-if/strategies/", typed(opened) | hidden | saving, follow=True)
    for page in opened, again, saved:
        assert "results for Tram" in text_of(page)
        assert "Engine: 1 event may be logged twice" in text_of(page)


def test_a_point_before_three_digits_is_asked_about_where_it_could_mean_thousands(pages):
    def page(query):
        return text_of(pages.get(f"/what-if/replacement/?{PART}&{query}"))

    assert "Type 20000 or 20." in page("scale=20.000")
    assert "Type 1234 or 1.2340." in page("scale=1.234")
    assert "Replace it every 0.61." in page("scale=1.2340")
    assert "Replace it every 490,000." in page("scale=1.000.000&shape=2.500")
    inputs = dict(pair.split("=") for pair in PART.split("&")) | {"scale": "1.234"}
    stored = change(Scenario(name="Old", study="replacement", inputs=inputs))
    assert "Replace it every 0.61." in text_of(pages.get(stored.get_absolute_url()))
