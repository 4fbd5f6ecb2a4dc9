"""The page's choices for untidy files, and its refusal of a file that is too large."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fleet.importer import services
from fleet.importer.files import limits
from fleet.importer.forms.mapping import MappingForm
from fleet.models import Import
from resurs import jobs
from tests.records import text_of
from tests.sheets import logged, xlsx

HEAD, ROW = ["vehicle", "date", "event"], [101, "2020-06-03", "failure"]


@pytest.fixture(autouse=True)
def bus(depot):
    return depot.vehicle("101")


def upload(pages, content):
    given = {"kind": "events", "file": SimpleUploadedFile("log", content)}
    response = pages.post("/imports/new/", given)
    jobs.finish_all(services.JOB)
    return response


def submit(pages, **changes):
    batch = Import.objects.first()
    text_of(pages.get(batch.get_absolute_url()))
    form = MappingForm(batch)
    shown = {e.name: e.initial for e in form if e.initial not in (None, False)}
    assert changes.keys() - {"import"} <= form.fields.keys()
    pages.post(f"/imports/{batch.pk}/edit/", shown | changes | {"seen": form.version})
    jobs.finish_all(services.JOB)


@pytest.mark.parametrize(
    ("sheets", "choice", "days"),
    [
        ({"Log": [HEAD, ROW, ["", "", "other"]]}, {"fill_down": ["vehicle", "date"]}, [3, 3]),
        ({"101": [HEAD[1:], ROW[1:]], "Notes": [["None"]]}, {"vehicle_per_sheet": "on"}, [3]),
        ({"May": [HEAD, ROW], "June": [ROW]}, {"sheets": ["May"]}, [3]),
        ({"Log": [[*HEAD, "Date"], [*ROW, "2020-06-09"]]}, {"column3": ""}, [3]),
        (
            {
                "Log": [
                    HEAD,
                    *(
                        [101, e, "other"]
                        for e in (date(2020, 3, 6), date(2020, 4, 6), "23.06.2020")
                    ),
                ]
            },
            {"dates.date": "swapped"},
            [3, 4, 23],
        ),
    ],
)
def test_what_the_command_settles_with_an_option_the_page_offers(pages, sheets, choice, days):
    upload(pages, xlsx(**sheets))
    submit(pages, **choice)
    submit(pages, **{"import": ""})
    assert logged("date") == [date(2020, 6, day) for day in days]


def test_the_page_offers_each_position_of_a_component(pages):
    upload(pages, xlsx(Log=[[*HEAD, "component"], [*ROW, "wheel 2"], [*ROW, "Rear left"]]))
    assert "wheel, position 4" in text_of(pages.get(Import.objects.get().get_absolute_url()))
    submit(pages, name0="use:wheel, position 3")
    submit(pages, **{"import": ""})
    assert logged("component__name", "position") == [("wheel", 2), ("wheel", 3)]


def test_the_page_asks_which_of_two_likely_columns_is_meant(pages):
    upload(pages, xlsx(Log=[["vehicle", "Date in", "event", "Date out"], [*ROW, "2020-06-09"]]))
    page = text_of(pages.get(Import.objects.get().get_absolute_url()))
    assert "Several columns could hold the date: “Date in”, “Date out”." in page
    submit(pages, column3="date")
    submit(pages, **{"import": ""})
    assert logged("date") == [date(2020, 6, 9)]


def test_a_file_past_a_limit_is_refused_on_the_page_and_over_rest(pages, api, monkeypatch):
    content = b"vehicle,date,event\n" + b"101,2020-06-03,failure\n" * 100_000
    monkeypatch.setattr(limits, "MOST_BYTES", limits.MEGABYTE)
    assert "over the limit of 1 MB. Split" in text_of(upload(pages, content))
    sent = api.post("/api/v1/imports/", {"file": SimpleUploadedFile("log", content)}, "multipart")
    assert "over the limit of 1 MB" in sent.json()["file"][0]
    assert not Import.objects.exists()
    monkeypatch.setattr(limits, "MOST_ROWS", 10)
    assert "over the limit of 10 rows" in text_of(pages.get(upload(pages, content[:1000]).url))


def test_the_page_takes_every_rule_and_shows_them_again_for_the_next_file(pages):
    log = "vehicle,date,component,Status\n101,2020-06-0{0},engine/wheel,\n7,2020-06-0{0},,\n"
    log += "101,2020-06-0{0},engine,Void\n"
    upload(pages, log.format(1).encode())
    submit(
        pages,
        every_event="failure",
        **{"every0": "repaired", "every_value0": "yes", "split0": "component", "split_sign0": "/"},
        **{"filter0": "Status", "filter_values0": "Void\r\nOpen"},
        **{"range_lines": "100-199 = Bus\r\n200: Van", "only_ranges": "on"},
    )
    submit(pages, **{"import": ""})
    upload(pages, log.format(2).encode())
    assert "Skipped 2" in text_of(pages.get(Import.objects.first().get_absolute_url()))
    submit(pages, filter_values0="Void\r\nOpen", **{"import": ""})
    expected = [("failure", "engine", True), ("failure", "wheel", True)]
    assert logged("code__code", "component__name", "repaired") == expected * 2


def test_the_page_joins_the_lines_of_a_job_unless_told_not_to(pages):
    upload(pages, xlsx(Log=[[*HEAD, "reference", "cost"], [*ROW, 7, 10], [*ROW, 7, 20]]))
    page = text_of(pages.get(Import.objects.first().get_absolute_url()))
    assert "Lines that were joined: 2. Events that they make: 1." in page
    assert "Keep the lines of an order apart" in page
    submit(pages, lines_apart="on")
    submit(pages, **{"import": ""})
    assert logged("cost") == [10, 20]


def test_all_the_rest_follow_one_choice_which_can_be_changed(pages):
    upload(pages, xlsx(Log=[HEAD, *([*ROW[:2], e] for e in ("Breakdown", "Fog", "Ice"))]))
    submit(pages, rest_event="new:inspection")
    submit(pages, rest_event="use:other")
    submit(pages, **{"import": ""})
    assert logged("code__kind") == ["failure", "other", "other"]


def test_a_bad_rule_is_named_on_the_page_and_what_was_typed_stays(pages):
    upload(pages, xlsx(Log=[HEAD, ROW]))
    batch = Import.objects.get()
    for typed, cause in (
        ({"range_lines": "9-1 = Tram"}, "“9-1” is not a range"),
        ({"range_lines": "1-9 = Tram", "every0": "cause"}, "Give the value"),
    ):
        sent = typed | {"seen": MappingForm(batch).version}
        page = text_of(pages.post(f"/imports/{batch.pk}/edit/", sent))
        assert cause in page
        assert typed["range_lines"] in page


def test_a_new_code_may_be_a_failure_that_is_repaired_or_one_that_is_replaced(pages):
    upload(pages, xlsx(Log=[HEAD, *([*ROW[:2], e] for e in ("PM01", "PM02"))]))
    submit(pages, name0="new:repaired", name1="new:replaced")
    submit(pages, **{"import": ""})
    assert logged("code__kind", "code__repaired") == [("failure", True), ("failure", False)]
