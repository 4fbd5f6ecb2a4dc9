"""A saving or an interval is shown with what it depends on, to every reader."""

import pytest

from fleet import models
from fleet.services.records import save_record
from reliability.models import Assumptions
from tests.records import WORN, change, day, text_of

SHARED = "only if the parts that share its visits change too"


def test_a_shared_saving_is_never_shown_without_its_condition(together, pages_as, api):
    for role in "viewer", "planner":
        for address in (
            "/",
            together.engine.get_absolute_url(),
            f"/vehicle-types/{together.type.pk}/report/",
        ):
            assert SHARED in text_of(pages_as(role).get(address)), address
    assert text_of(pages_as("planner").get(together.engine.get_absolute_url())).count(SHARED) == 1
    assert SHARED in api.get(f"/api/v1/results/{together.engine.pk}/").json()["summary"]


def test_a_limit_that_binds_a_group_is_named_on_each_page(together, pages):
    assert "The limit of" not in text_of(pages.get(together.engine.get_absolute_url()))
    change(together.pump, longest_interval=30_000)
    assert together.advice().interval == pytest.approx(30_000)
    for part in together.engine, together.pump:
        assert "The limit of the pump sets" in text_of(pages.get(part.get_absolute_url()))


def test_one_depots_saving_is_not_called_the_fleets(depot, pages):
    north = change(models.Depot(name="North"))
    for failure in depot.engines_fail_at(*WORN):
        change(failure.vehicle, depot=north)
    save_record(Assumptions(component=depot.engine, depot=north), None)
    depot.advice()
    page = text_of(pages.get(depot.engine.get_absolute_url()))
    assert "On the vehicles of North it saves" in page
    assert "fleet" not in page
    assert "For the vehicles of North only" in text_of(pages.get("/"))


def test_a_retired_type_has_nothing_to_adopt(depot, pages, api):
    for failure in depot.engines_fail_at(*WORN):
        change(failure.vehicle, retired=day(800))
    depot.advice()
    for record in depot.engine, depot.type:
        page = text_of(pages.get(record.get_absolute_url()))
        assert "nothing to adopt" in page
        assert "Adopt" not in page
    for given in {"source": "advice", "component": "engine"}, {"source": "cycle"}:
        answer = api.post("/api/v1/decisions/", {"vehicle_type": "Bus", **given})
        assert (answer.status_code, "retired" in answer.text) == (400, True)
