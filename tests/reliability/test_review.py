import csv
from datetime import date

import pytest

from fleet.models import Event, Import
from fleet.selectors.history import revisions
from resurs import jobs
from tests.filling import code, hidden_in
from tests.records import Depot, change, day, text_of

UNCODED = "/review/?reason=uncoded"


@pytest.fixture
def uncoded(depot):
    bus, tram = depot.vehicle("101"), Depot("Tram").vehicle("201")
    for days, words in enumerate(["Engine smokes", "engine smokes ", "engine seized", "horn"], 1):
        depot.log(bus, 100 * days, None, 10_000 * days, description=words)
    depot.log(tram, 100, None, 10_000, description="engine smokes")
    jobs.finish_all()
    return list(Event.objects.order_by("id"))


def send(pages, query="", **values):
    opened = pages.get(UNCODED + query)
    values = hidden_in(opened) | {"code": code("failure"), "component": "engine"} | values
    return pages.post(f"/review/code/?reason=uncoded{query}", values, follow=True)


def coded():
    return [event.description for event in Event.objects.exclude(code=None).order_by("id")]


def file_of(pages, address):
    text = b"".join(pages.get(f"{address}&export=csv")).decode("utf-8-sig")
    return list(csv.DictReader(text.splitlines()))


def test_like_events_are_coded_together_and_then_count(depot, pages, uncoded):
    assert [group["size"] for _e, group in pages.get(UNCODED).context["groups"]] == [2, 1, 1, 1]
    page = send(pages, ticked=uncoded[0].pk)
    assert "Coded 2 events." in text_of(page)
    assert coded() == ["Engine smokes", "engine smokes "]
    assert dict(page.context["reasons"]) == {"uncoded": 3}  # before any analysis
    assert depot.advice().analysis.failures == 2


def test_one_event_of_a_group_can_be_coded_alone(pages, uncoded):
    send(pages, f"&like={uncoded[0].pk}", ticked=uncoded[1].pk)
    assert coded() == ["engine smokes "]


def test_all_that_a_search_finds_get_their_own_types_component(depot, pages, uncoded):
    upto = hidden_in(pages.get(UNCODED))["upto"]
    depot.log(uncoded[0].vehicle, 500, None, description="engine washed")
    jobs.finish_all()
    send(pages, "&search=ENGINE", all="", upto=upto)
    parts = [event.component.type.name for event in Event.objects.exclude(code=None).order_by("id")]
    assert parts == ["Bus", "Bus", "Bus", "Tram"]


def test_what_cannot_be_coded_is_left_with_its_reason(depot, pages, pages_as, uncoded):
    assert "Tick the events" in text_of(send(pages))
    assert "Choose an event code" in text_of(send(pages, all="", code=""))
    assert pages_as("operator").post("/review/code/").status_code == 403
    change(uncoded[0], odometer=None)
    page = text_of(send(pages, ticked=uncoded[0].pk, code=code("reading"), component=""))
    assert "Coded 1 event. 1 event was not changed. A reading needs its odometer" in page
    depot.component("horn")
    page = text_of(send(pages, ticked=[uncoded[3].pk, uncoded[4].pk], component="horn"))
    assert "1 event was not changed. The type Tram has no such component." in page


def test_a_coding_is_undone_except_where_it_was_changed_since(pages, uncoded):
    page = send(pages, all="")
    change(Event.objects.get(description="horn"), cost=5)
    undone = text_of(pages.post("/review/code/undo/", hidden_in(page), follow=True))
    assert "4 events are as they were. 1 event was not changed." in undone
    assert coded() == ["horn"]
    assert Event.objects.exclude(component=None).count() == 1


def test_an_imports_events_are_coded_in_few_queries_and_keep_their_history(
    depot, pages, django_assert_max_num_queries
):
    bus = depot.vehicle(in_service=date(2010, 1, 1))
    batch = Import.objects.create(file_name="old.csv", committed=True)
    Event.objects.bulk_create(
        Event(vehicle=bus, date=day(-n), description="washed", batch=batch) for n in range(1200)
    )
    jobs.finish_all()
    with django_assert_max_num_queries(200):
        assert "Coded 1,200 events." in text_of(send(pages, all="", code=code("other")))
    coding, imported = revisions(Event.objects.first())
    assert (coding.user, [each.new for each in coding.changes]) == ("planner", ["other", "engine"])
    assert imported.reason == "Imported from old.csv"


def test_a_component_and_then_a_position_are_given_in_place(depot, pages):
    event = depot.log(depot.vehicle(), 100, "failure", 10_000)
    jobs.finish_all()
    typed = hidden_in(pages.get("/review/")) | {"component": "wheel", "ticked": event.pk}
    pages.post("/review/code/?reason=no_component", typed)
    jobs.finish_all()
    assert "Position, 1 to 4" in text_of(pages.get("/review/"))
    place = f"/events/{event.pk}/position/?next=/review/"
    assert "highest position" in text_of(pages.post(place, {"position": "5"}, follow=True))
    assert "Nothing needs a look" in text_of(pages.post(place, {"position": "3"}, follow=True))
    assert depot.advice(depot.wheel).analysis.failures == 1


def test_a_contradictory_reading_is_shown_between_its_neighbours(depot, pages):
    bus = depot.vehicle("101")
    for days, kind, km in [(100, "reading", 10_000), (110, "other", 9_500), (120, "reading", 12e3)]:
        depot.log(bus, days, kind, km, description="=1+1")
    jobs.finish_all()
    page = text_of(pages.get("/review/"))
    assert "9,500 km Before it: 10,000 km on 2020-04-10 After it: 12,000 km on 2020-04-30" in page
    (row,) = file_of(pages, "/review/?reason=contradictory")
    assert (row["odometer"], row["date_before"]) == ("9500", "2020-04-10")
    assert (row["description"], float(row["odometer_after"])) == ("'=1+1", 12_000)


def test_once_the_earlier_twin_is_voided_the_later_is_not_offered_for_voiding(depot, pages):
    bus = depot.vehicle()
    first, _second = (depot.log(bus, days, "failure", 9_000, depot.engine) for days in (90, 91))
    jobs.finish_all()
    assert "Keep only this one" in text_of(pages.get("/review/"))
    pages.post(f"/events/{first.pk}/void/", {"reason": "Logged twice"})
    assert "Keep only this one" not in text_of(pages.get("/review/"))


def test_lives_that_were_left_out_lead_to_their_fix(depot, pages):
    old = depot.vehicle("101", log_start=day(100), log_start_odometer=10_000)
    depot.log(old, 200, "reading", 20_000)
    unplaced = depot.log(depot.vehicle("102", in_service=None), 50, "failure", None, depot.engine)
    jobs.finish_all()
    address = "/review/?reason=left_out"
    page = pages.get(address)
    assert "101 engine ; wheel 1, 2, 3, 4 2020-04-10 Change the vehicle" in text_of(page)
    assert f"/vehicles/{old.pk}/edit/" in page.text
    assert f"/events/{unplaced.pk}/edit/" in pages.get(f"{address}&why=no_odometer").text
    assert sum(row["vehicle"] == "101" for row in file_of(pages, address)) == 5

    change(old, original_parts=True)
    change(unplaced, odometer=5_000)
    depot.log(unplaced.vehicle, 60, "reading", 6_000)
    jobs.finish_all()
    assert "Parts not used in the analysis" not in text_of(pages.get(address))
