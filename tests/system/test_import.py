import re

from playwright.sync_api import expect

from tests.records import WORN

LOG = "Spis awarii\n\nWóz;Dzień;Licznik;Rodzaj;Część;Koszt\n" + "".join(
    f"{at:03};0{at}/06/2020;{age // 1000} {age % 1000:03};Awaria;sprzęgło;9,99 zł\n"
    for at, age in enumerate(WORN, 1)
)


def test_a_file_goes_through_the_whole_import_and_is_undone(embedded, visit, tmp_path):
    embedded.serve()
    page = visit(embedded, "admin", re.search(r"Password: (\S+)", embedded.greeting)[1])
    (tmp_path / "log.csv").write_bytes(f"{LOG}009;brak daty;1;Awaria;;\n".encode("cp1250"))
    headline, check = (
        page.get_by_role("heading", level=1),
        page.get_by_text("Apply and check again"),
    )
    page.get_by_role("link", name="Import a file").click()
    page.get_by_label("File").set_input_files(tmp_path / "log.csv")
    page.get_by_role("button", name="Upload and check").click()

    expect(page.get_by_text("lacks these columns: vehicle, date")).to_be_visible()
    expect(page.get_by_label("Encoding")).to_contain_text("Found: Windows-1250")
    expect(page.get_by_label("Separator")).to_contain_text("Found: semicolon")
    for heading, column in {"Wóz": "Vehicle", "Dzień": "Date", "Licznik": "Odometer"}.items():
        page.get_by_label(heading, exact=True).select_option(label=column)
    check.click()
    page.get_by_label("01 June 2020").check()
    check.click()

    expect(page.get_by_label("Awaria")).to_have_value("new:failure")
    page.get_by_label("Add the unknown vehicles").check()
    page.get_by_label("Their vehicle type").fill("Autobus")
    page.get_by_label("Add the unknown components").check()
    check.click()
    expect(headline).to_have_text("Ready to add 8.")
    expect(page.get_by_role("row", name="2020-06-01")).to_contain_text("41,000")

    page.get_by_role("button", name="Import", exact=True).click()
    expect(headline).to_have_text("Nothing was imported, because some rows are bad.")
    page.get_by_label("Set the bad rows aside").check()
    page.get_by_role("button", name="Import", exact=True).click()
    expect(headline).to_have_text("Imported: 8 added.")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download them all").click()
    assert "row 12,Dzień: “brak daty” is not a date" in download.value.path().read_text().replace(
        '"', ""
    )

    done = page.url
    page.get_by_role("link", name="See these events").click()
    expect(page.get_by_role("row", name="2020-06-08")).to_contain_text(
        re.compile(r"008.*9\.99", re.DOTALL)
    )
    page.goto(done)
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Undo this import").click()
    expect(headline).to_have_text("This import was undone.")
    page.goto("/")
    expect(headline).to_have_text("Four steps to your first interval")
