"""Review and the operator's form suggest codes, and only a person's choice changes an event."""

import html
import re
from datetime import timedelta

import pytest
from django.utils import timezone

from fleet.models import CauseCode, Component, Event, EventCode, Import
from fleet.selectors.history import revisions
from fleet.services.changes import mark_changed
from reliability.models import Learning, Suggestion, Target
from reliability.suggestions import services
from reliability.suggestions.selectors import coded_events
from resurs import jobs
from resurs.models import Job
from tests.descriptions import descriptions
from tests.records import Depot, change, day, text_of

PAGE, APPLY = "/review/suggestions/", "/review/suggestions/apply/"


def log(depot, pairs, coded=False, **values):
    vehicle, parts = depot.vehicle(), {e.name: e for e in depot.type.components.all()}
    values["batch"] = Import.objects.create(state=Import.State.DONE, committed=True)
    values = {"code": EventCode.objects.get(code="failure"), "vehicle": vehicle} | values
    events = Event.objects.bulk_create(
        Event(date=day(at), description=said, component=parts[part] if coded else None, **values)
        for at, (said, part) in enumerate(pairs)
    )
    mark_changed([depot.type.pk])
    return events


@pytest.fixture
def taught(depot):
    for name in ("door", "brake", "pantograph"):
        depot.component(name)
    log(depot, descriptions(150), coded=True)
    return depot


def learnt(pages, query=""):
    pages.get(PAGE + query)
    jobs.finish_all("suggestions")
    return pages.get(PAGE + query)


def sure_form(page):
    codes = re.findall(r'name="accept" value="(.*?)"', page.text)
    return {"accept": codes, "seen_at": re.search(r'name="seen_at" value="(.*?)"', page.text)[1]}


def send(pages, query, data):
    return text_of(pages.post(APPLY + query, data, follow=True))


def parts_of(events):
    found = Event.objects.in_bulk([each.pk for each in events])
    return [getattr(found[each.pk].component, "name", None) for each in events]


def test_sure_suggestions_are_accepted_in_bulk_and_can_be_undone(taught, pages):
    pairs = descriptions(40, seed=1)
    events = log(taught, [*pairs, ("mirror cracked", None)])
    page = learnt(pages)
    assert parts_of(events) == [None] * 41
    sure = int(re.search(r"(\d+) events have a sure suggestion", text_of(page))[1])
    assert sure > 30

    assert f"Coded {sure} events." in send(pages, "?show=sure", sure_form(page))
    *coded, mirror = parts_of(events)
    assert all(part in (None, true) for part, (_said, true) in zip(coded, pairs, strict=True))
    assert mirror is None and len(list(filter(None, coded))) == sure

    undo = {"at": pages.session["last_coding"]["at"]}
    assert pages.post(f"/review/code/undo/?next={PAGE}", undo).url == PAGE
    assert parts_of(events) == [None] * 41


def test_the_history_says_who_accepted_a_suggestion(taught, pages):
    event = taught.log(taught.vehicle(), 9, "failure", description="door noisy left again")
    send(pages, "?show=sure", sure_form(learnt(pages)))
    latest = revisions(event)[0]
    assert (latest.user, latest.reason) == ("planner", "Sure suggestion, accepted in bulk")
    assert [(each.field, each.new) for each in latest.changes] == [("component", "door")]


def test_accepted_suggestions_are_not_learnt_from_until_someone_corrects_one(taught, pages):
    events = log(taught, descriptions(60, seed=1))
    page = learnt(pages)
    before = Learning.objects.get().summary
    send(pages, "?show=sure", sure_form(page))
    learnt(pages)
    after = Learning.objects.get().summary
    assert (after["examples"], after["test"]) == (before["examples"], before["test"])

    accepted = Event.objects.filter(pk__in=[e.pk for e in events], component__name="door").first()
    change(accepted, component=taught.wheel)
    learnt(pages)
    assert Learning.objects.get().summary["examples"] == before["examples"] + 1


def test_accepted_suggestions_stay_unlearnt_when_their_component_is_merged(taught, pages):
    log(taught, [("door noisy left again", None), ("door hot check right", None)])
    send(pages, "?show=sure", sure_form(learnt(pages)))
    door = Component.objects.get(name="door")
    Event.objects.filter(component=door).update(component=taught.component("doors"))
    door.delete()
    assert coded_events(Target.COMPONENT).filter(way="suggestion").count() == 2


def test_only_what_the_planner_saw_and_ticked_is_accepted(taught, pages):
    said = ["door noisy left again", "door hot check right", "brake noisy left again"]
    kept, reworded, unticked = log(taught, [(each, None) for each in said])
    form = sure_form(learnt(pages))
    change(reworded, description="mirror cracked")
    (later,) = log(taught, [("doors loose driver reports", None)])
    learnt(pages)
    assert Suggestion.objects.get(description=later.description).sure_since
    send(pages, "?show=sure", form | {"accept": ["door"]})
    assert parts_of([kept, reworded, unticked, later]) == ["door", None, None, None]


def test_an_event_that_changed_before_the_worker_noticed_is_left_alone(taught, pages):
    reworded, coded = log(taught, [("door noisy left again", None)] * 2)
    form = sure_form(learnt(pages))
    change(reworded, description="mirror cracked")
    change(coded, component=taught.wheel)
    said = send(pages, "?show=sure", form)
    assert "It has been changed since." in said and "It is coded already." in said
    assert parts_of([reworded, coded]) == [None, "wheel"]


def test_no_more_than_the_limit_is_coded_at_once(taught, pages, monkeypatch):
    monkeypatch.setattr(services, "MOST_AT_ONCE", 3)
    log(taught, [("door noisy left again", None)] * 5)
    assert "again for the other 2" in send(pages, "?show=sure", sure_form(learnt(pages)))
    assert "2 events have a sure suggestion" in text_of(learnt(pages))


def test_a_type_learns_from_others_but_gets_only_its_own_components(taught, pages):
    bus = Depot("Coach")
    door = bus.component("DOOR")
    events = log(bus, [("door noisy left again", None), ("pantograph noisy left again", None)])
    send(pages, "?show=sure", sure_form(learnt(pages)))
    assert [Event.objects.get(pk=each.pk).component for each in events] == [door, None]
    assert "pantograph" not in Suggestion.objects.values_list("code", flat=True)


def test_an_answer_codes_its_whole_group_and_is_learnt_from(taught, pages):
    events = log(taught, [("Tyre flat", None), ("tyre  FLAT!", None), ("horn", None)])
    page = learnt(pages, "?show=questions")
    first = re.search(r'name="other-(\w+)"', page.text)[1]
    assert text_of(pages.get(f"{PAGE}events/?group={first}")).lower().count("tyre") == 2
    send(pages, "?show=questions", {f"yes-{first}": "door", f"other-{first}": "wheel"})
    assert parts_of(events) == ["wheel", "wheel", None]
    log(taught, [("rear tyre flat", None)])
    learnt(pages)
    assert Suggestion.objects.get(description="rear tyre flat").code == "wheel"


def test_causes_are_suggested_for_failures_only(depot, pages):
    wear, dirt = (change(CauseCode(code=code)) for code in ("WEAR", "DIRT"))
    log(depot, [(f"{said} worn", None) for said, _part in descriptions(60)], cause=wear)
    log(depot, [(f"{said} muddy", None) for said, _part in descriptions(60, seed=1)], cause=dirt)
    said = [("worn door hot left check", None)]
    (failure,) = log(depot, said)
    (planned,) = log(depot, said, code=EventCode.objects.get(code="planned"))
    send(pages, "?field=cause&show=sure", sure_form(learnt(pages, "?field=cause")))
    assert [Event.objects.get(pk=each.pk).cause for each in (failure, planned)] == [wear, None]
    pages.post("/review/code/undo/", {"at": pages.session["last_coding"]["at"]})
    assert Event.objects.get(pk=failure.pk).cause is None


def test_with_nothing_coded_a_frequent_word_becomes_a_component_in_one_step(depot, pages):
    said = ["Drzwi zacięte", "awaria: DRZWI", "drzwi i hamulec", "hamulec", "hamulec grzeje", "luz"]
    events = log(depot, [(each, None) for each in said])
    page = learnt(pages)
    assert "Nothing is coded yet" in text_of(page)
    assert re.findall(r'name="word" value="(.*?)"', page.text) in (
        ["drzwi", "hamulec"],
        ["hamulec", "drzwi"],
    )
    form = {"word": ["drzwi", "hamulec"], "name-drzwi": "Drzwi", "name-hamulec": " WHEEL "}
    assert "names more than one of these components" in send(pages, "?show=words", form)
    assert parts_of(events) == ["Drzwi", "Drzwi", None, "wheel", "wheel", None]
    assert Component.objects.count() == 3


def test_events_coded_by_a_search_are_not_tested_on(depot, pages):
    events = log(depot, descriptions(30, parts=["engine"]))
    jobs.finish_all()
    form = {"component": "engine", "all": "", "upto": events[-1].pk}
    pages.post("/review/code/?reason=no_component&search=engine", form)
    learnt(pages)
    summary = Learning.objects.get().summary
    assert (summary["codes"], summary["examples"]) == (1, 0)


@pytest.mark.parametrize(
    ("query", "data", "complaint"),
    [
        ("?show=sure", {}, "Tick the suggestions"),
        ("?show=sure", {"accept": "door", "seen_at": "soon"}, "valid date"),
        ("?show=questions", {"other-1": ""}, "Tick a suggestion or choose"),
        ("?show=questions", {"other-1": "door"}, "no longer on the list"),
        ("?show=questions", {"other-\0": "door"}, "Null characters"),
        ("?show=words", {"name-door": "Door"}, "Tick the words"),
        ("?show=words", {"word": "door", "name-door": " "}, "needs a name"),
        ("?show=words", {"word": "door", "name-door": "d" * 101}, "at most 100"),
    ],
)
def test_bad_input_is_refused_with_its_reason(depot, pages, query, data, complaint):
    events = log(depot, [("door", None)] * 3)
    learnt(pages)
    assert complaint in send(pages, query, data)
    assert parts_of(events) == [None] * 3 and Component.objects.count() == 2


def test_descriptions_and_names_stay_text(taught, pages):
    markup = '"><script>x</script>'
    change(Component.objects.get(name="door"), name=markup)
    log(taught, [(f"{said} {markup}", None) for said in ("a", "b", "c")])
    log(taught, [("door noisy left again", None)])
    for show in ("sure", "questions", "words"):
        page = learnt(pages, f"?show={show}").text
        assert markup not in page and html.escape(markup) in page


def test_the_list_is_exported(taught, pages):
    log(taught, [("door noisy left again", None)] * 2)
    learnt(pages)
    _headings, row = pages.get(f"{PAGE}?export=csv").getvalue().decode().splitlines()
    assert re.fullmatch(r"door noisy left again,Bus,2,door,0\.9\d*,yes", row)


def test_nothing_is_learnt_until_somebody_looks_and_only_once(taught, pages):
    log(taught, descriptions(5, seed=1))
    jobs.finish_all()
    pages.get("/review/")
    assert not Job.objects.filter(kind="suggestions")
    mark = re.search(r"seen=(\w+)", pages.get(PAGE).text)[1]
    assert not Suggestion.objects.exists()
    assert "HX-Trigger" not in pages.get(f"{PAGE}?seen={mark}")
    assert "is learning" not in text_of(learnt(pages))
    assert "results-changed" in pages.get(f"{PAGE}?seen={mark}")["HX-Trigger"]
    assert Job.objects.get(kind="suggestions").requested == 1


def test_a_failed_job_is_shown_and_waits_for_a_change(taught, pages, monkeypatch):
    monkeypatch.setattr("reliability.suggestions.jobs.train", lambda *_: 1 / 0)
    assert "learning failed" in text_of(learnt(pages))
    monkeypatch.undo()
    taught.vehicle()
    assert "nothing to suggest" in text_of(learnt(pages))


def test_the_operator_is_offered_the_vehicles_own_component(taught, pages_as):
    operator, bus = pages_as("operator"), Depot("Coach")
    door, number = bus.component("door"), bus.vehicle().number

    def ask(description, vehicle=number):
        return operator.get("/events/suggest/", {"vehicle": vehicle, "description": description})

    assert ask("door").status_code == 204
    jobs.finish_all("suggestions")
    assert ask("left door is loose").json() == {"component": str(door.pk)}
    for nothing in (ask("pantograph is loose"), ask("zzz"), ask(""), ask("door", vehicle="?")):
        assert nothing.json() == {}

    ask("door")
    taught.vehicle()
    ask("door")
    assert not Job.objects.behind().filter(kind="suggestions")
    Learning.objects.update(computed_at=timezone.now() - timedelta(hours=2))
    ask("door")
    assert Job.objects.behind().get(kind="suggestions").subject == Target.COMPONENT
