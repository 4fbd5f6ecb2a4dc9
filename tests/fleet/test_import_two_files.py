"""A zip of one sheet, and a second file that explains the codes."""

import io
import json
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from fleet.importer import services
from fleet.importer.errors import Refused
from fleet.importer.files import limits
from fleet.models import Import, ImportChunk
from resurs import jobs
from tests.sheets import load, logged, xlsx

pytestmark = pytest.mark.django_db
NEW = {"create": ["vehicle", "component", "cause"], "vehicle_type": "Bus"}
ROWS = [["vehicle", "date", "event"], [7, "2020-06-03", "failure"]]
SHEET = "vehicle,date,event\n7,2020-06-03,failure\n"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(content := io.BytesIO(), "w", method) as archive:
        for name, each in files.items():
            archive.writestr(name, each)
    return content.getvalue()


@pytest.mark.parametrize(
    "files",
    [
        {"log.txt": SHEET},
        {"a/": "", "a/log.CSV": SHEET, "__MACOSX/a/._log.CSV": "\0", "README.txt": "Hello"},
        {"../../log.xlsx": xlsx(Log=ROWS)},
    ],
)
def test_a_zip_gives_what_its_sheet_gives(files):
    load(zipped(files), **NEW)
    assert logged("vehicle__number", "code__code") == [("7", "failure")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"a.csv": SHEET, "b.csv": SHEET}), "several files: a.csv, b.csv"),
        (zipped({}), "zip is empty"),
        (zipped({"a.csv": SHEET}, zipfile.ZIP_BZIP2), "Unpack it first"),
        (zipped({"a.csv": SHEET}, zipfile.ZIP_STORED).replace(b"fail", b"fall"), "damaged"),
        (zipped({"a.csv": SHEET * 30_000}), "over the limit of 1 MB"),
        (zipped({"a.zip": zipped({"a.csv": SHEET})}), "cannot be read"),
    ],
    ids=["several", "empty", "bzip2", "damaged", "large", "nested"],
)
def test_a_zip_that_will_not_do_is_refused_with_the_cause(content, cause, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", limits.MEGABYTE)
    with pytest.raises(Refused, match=cause):
        load(content, **NEW)


LOG = "vehicle,date,event,component,cause\n7,2020-06-03,UR,13,1\n7,2020-06-04,PM,1,2\n"
MEANT = [("Unplanned repair", "Brakes", "Wear"), ("Preventive work", "Cab", "Ice")]
LISTS = {
    "event": [["UR", "Unplanned repair"], ["PM", "Preventive work"], ["XX", "Not used"]],
    "component": [["001", "Cab"], ["013", "Brakes"]],
    "cause": [[1, "Wear"], [2, "Ice"]],
}


@pytest.mark.parametrize(
    "legend",
    [
        xlsx(**{f"Sheet{at}": rows for at, rows in enumerate(LISTS.values())}),
        xlsx(
            Codes=[["Codes"], ["No", "Field", "Meaning", "Code"]]
            + [
                [at, name, row[1], row[0]]
                for name in LISTS
                for at, row in enumerate(LISTS[name], 1)
            ]
        ),
        b"Job code;Description;;System code;Description;Cause code;Description\n"
        b"UR;Unplanned repair;;001;Cab;1;Wear\nPM;Preventive work;;013;Brakes;2;Ice\n",
    ],
    ids=["a sheet for each list", "a column names the list", "side by side"],
)
def test_a_legend_gives_codes_their_meanings_and_components_their_names(api, legend):
    files = {"file": SimpleUploadedFile("log", LOG.encode())}
    files |= {"legend": SimpleUploadedFile("codes", legend), "options": json.dumps(NEW)}
    pk = api.post("/api/v1/imports/", files, "multipart").json()["id"]
    jobs.finish_all(services.JOB)
    names = [e for e in Import.objects.get().report["names"] if e["column"] == "event"]
    kinds = {each["name"]: each["guess"] for each in names}
    assert kinds == {"UR": "failure", "PM": "planned"}
    api.post(f"/api/v1/imports/{pk}/commit/", {"new_codes": kinds})
    jobs.finish_all(services.JOB)
    assert logged("code__name", "component__name", "cause__name") == MEANT
    assert not ImportChunk.objects.exists()
    load(LOG.replace("2020", "2021"))
    assert logged("component__name")[2:] == ["Brakes", "Cab"]


def test_the_command_takes_a_legend_and_uses_no_meaning_that_is_in_doubt(tmp_path):
    (log := tmp_path / "log.csv").write_text(LOG)
    flags = "--create", "vehicle,component,cause", "--type", "Bus", "--new-code", "*=failure"
    command = "import_sheet", "events", log, *flags, "--legend", (legend := tmp_path / "codes.csv")
    with pytest.raises(CommandError, match=r"Cannot read .*codes\.csv"):
        call_command(*command)
    legend.write_bytes(b"%PDF-1.4")
    with pytest.raises(CommandError, match="In the list of codes: This is a web page, XML or PDF"):
        call_command(*command)
    legend.write_text("UR,Unplanned repair\nPM,Preventive work\nPM,Afternoon\n")
    call_command(*command, stdout=(said := io.StringIO()))
    assert logged("code__name") == ["Unplanned repair", ""]
    assert "one meaning for 1 of the file's 6 codes" in said.getvalue()
