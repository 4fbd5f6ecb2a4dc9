from datetime import timedelta

import pytest
import vobject

from planning.services import decisions
from resurs import jobs
from resurs.models import Company
from tests.records import START


@pytest.fixture
def on_day(monkeypatch):
    """Sets today, in days from the start of the test's log."""

    def set_today(number):
        monkeypatch.setattr(Company, "today", lambda _company: START + timedelta(number))

    set_today(300)
    return set_today


@pytest.fixture
def typed(depot, on_day):
    def adopt(component, **terms):
        return decisions.adopt(component.type, {component.pk: terms}, "typed", None)

    return adopt


@pytest.fixture
def due(api, on_day):
    def items(vehicle, *fields, **filters):
        found = api.get("/api/v1/due/", {"vehicle": vehicle.number, **filters}).json()["results"]
        found.sort(key=lambda each: (each["component"], each["position"]))
        return [
            tuple(each[name] for name in fields) if fields[1:] else each[fields[0]]
            for each in found
        ]

    return items


@pytest.fixture
def solved(api, on_day):
    def solve(**settings):
        assert api.post("/api/v1/schedule/", {"weeks": 4} | settings).json()["solving"]
        jobs.finish_all()
        return api.get("/api/v1/schedule/").json()["result"]

    return solve


@pytest.fixture
def calendar(pages):
    """Each entry's day and summary, once the worker is done."""
    address = pages.post("/account/calendars/").context["address"]

    def entries():
        jobs.finish_all()
        events = vobject.readOne(pages.get(address).text).contents.get("vevent", [])
        return [(each.dtstart.value, each.summary.value) for each in events]

    return entries
