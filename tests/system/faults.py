"""What the fault tests do to an installation that holds a stored release's fleet."""

import http.client
import itertools
import threading
import time
import urllib.error
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date, timedelta

from tests.services import wait_for
from tests.system.installation import ROOT

TRAPS = {
    "DJANGO_SETTINGS_MODULE": "tests.system.traps",
    "PYTHONPATH": str(ROOT),
    "RESURS_ABANDON_SECONDS": "4",
    "RESURS_API_RATE": "0",
}

_numbers = itertools.count(1)


def lay_trap(site, name, times=1):
    (trap := site.data / name).write_text(str(times))
    return trap


def failures(site):
    """As the results count them, once they are fresh."""
    site.fresh_results()
    return site.api("results/?component=engine")["results"][0]["failures"]


def log_a_failure(site):
    """Of the engine of a vehicle that has had none. Returns the seconds that the answer took."""
    number = f"N{next(_numbers)}"
    site.api("vehicles/", {"vehicle": number, "type": "Bus", "in_service": "2020-01-01"})
    event = {"vehicle": number, "date": "2021-06-01", "odometer": 50_000, "event": "failure"}
    began = time.monotonic()
    site.api("events/", event | {"component": "engine"})
    return time.monotonic() - began


def start_import(site, rows):
    """Of a type of its own, so that the others' analyses stay small."""
    name = f"Import {next(_numbers)}"
    site.api("vehicles/", {"vehicle": name, "type": name, "unit": "days"})
    days = (date(1860, 1, 1) + timedelta(row) for row in range(rows))
    return site.upload("vehicle,date,event\n" + "".join(f"{name},{day},other\n" for day in days))


def imported(site, batch):
    """Once it is done: how many rows it says it added, has stored, and has stored distinctly."""

    def ended():
        found = site.api(f"imports/{batch}/")
        return (found["error"] or not found["busy"]) and found

    found = wait_for(ended, "the import", 300)
    assert (found["state"], found["error"]) == ("done", "")
    counts = f"SELECT COUNT(*), COUNT(DISTINCT date) FROM fleet_event WHERE batch_id = {batch}"
    return {found["report"]["added"], *site.rows(counts)[0]}


@contextmanager
def writing(site, clients, may_vanish=False):
    """Yields a growing dictionary of acknowledged events' descriptions, and the seconds waited."""
    acknowledged, done = {}, threading.Event()

    def write():
        while not done.is_set():
            note, began = f"note {next(_numbers)}", time.monotonic()
            try:
                site.api("events/", {"vehicle": "104", "date": "2020-03-01", "description": note})
            except urllib.error.HTTPError:
                raise
            except (OSError, http.client.HTTPException, ValueError):
                if may_vanish:
                    return
                raise
            acknowledged[note] = time.monotonic() - began

    with ThreadPoolExecutor(clients) as pool:
        writers = [pool.submit(write) for _client in range(clients)]
        try:
            yield acknowledged
        finally:
            done.set()
            for writer in writers:
                writer.result()


def notes(site):
    query = "SELECT description FROM fleet_event WHERE description LIKE 'note %'"
    return [note for (note,) in site.rows(query)]


def survives_a_death_in_mid_analysis(site):
    before = failures(site)
    trap = lay_trap(site, "analysis.die")
    log_a_failure(site)
    assert failures(site) == before + 1 and not trap.exists()
    doubled = "SELECT 1 FROM planning_dueitem GROUP BY vehicle_id, component_id, position "
    assert site.rows(doubled + "HAVING COUNT(*) > 1") == []


def survives_a_death_in_mid_import(site):
    trap = lay_trap(site, "import.die")
    assert imported(site, start_import(site, 2500)) == {2500} and not trap.exists()


def analyses_during_an_import(site):
    before = failures(site)
    trap = lay_trap(site, "import.hold")
    try:
        batch = start_import(site, 10)
        wait_for(lambda: trap.read_text() == "held", "the import's first rows")
        log_a_failure(site)
        assert failures(site) == before + 1
        assert site.api(f"imports/{batch}/")["busy"]
    finally:
        trap.unlink()
    assert imported(site, batch) == {10}
