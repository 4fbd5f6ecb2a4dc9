"""`import_sheet` as a real process that is killed or raced, on both databases."""

import signal
import time
from datetime import date, timedelta

import pytest

from tests.services import wait_for
from tests.system import faults
from tests.system.installation import Installation

ROWS = "vehicle,date,event,component,position\n" + "".join(
    f"{{0}},{date(2000, 1, 1) + timedelta(at)},failure,{{0}},{at % 4 + 1}\n" for at in range(2500)
)
LOWER_COUNT = (
    "from fleet.models import Component; from fleet.services.records import save_record; "
    "part = Component.objects.get(name='raced'); part.count = 2; save_record(part, None)"
)


@pytest.fixture(scope="module", params=["SQLite", "PostgreSQL"])
def site(request, tmp_path_factory):
    url = request.getfixturevalue("new_database")() if request.param == "PostgreSQL" else ""
    with Installation(tmp_path_factory.mktemp("site"), DATABASE_URL=url, **faults.TRAPS) as found:
        found.resurs("migrate")
        yield found


def arguments(site, name):
    """Of an import that adds a type, a vehicle and a component, all of this name."""
    (file := site.folder / f"{name}.csv").write_text(ROWS.format(name))
    return "import_sheet", "events", str(file), "--create=vehicle,component", f"--type={name}"


def held(site, trap_name, *command):
    trap = faults.lay_trap(site, trap_name)
    process = site.start("tests.system.trapped_command", *command, stop=signal.SIGKILL)
    wait_for(lambda: trap.read_text() == "held", "the trap")
    return process, trap


def stored(site, name):
    """How many vehicles and events there are, hidden or not."""
    vehicles = f"FROM fleet_vehicle WHERE number = '{name}'"
    events = f"SELECT COUNT(*) FROM fleet_event WHERE vehicle_id IN (SELECT id {vehicles})"
    return site.rows(f"SELECT (SELECT COUNT(*) {vehicles}), ({events})")[0]


def states(site, name):
    return site.rows(f"SELECT state FROM fleet_import WHERE file_name = '{name}.csv' ORDER BY id")


def end_half_way(site, name, how):
    process, trap = held(site, "command.hold", *arguments(site, name))
    assert stored(site, name) == (1, 2000)
    process.send_signal(how)
    assert process.wait(60)
    trap.unlink()


def test_a_terminated_command_leaves_nothing(site):
    end_half_way(site, "ended", signal.SIGTERM)
    assert (stored(site, "ended"), states(site, "ended")) == ((0, 0), [])
    assert "Stopped." in site.log() and "Traceback" not in site.log()


def test_a_killed_command_is_listed_and_can_be_undone_at_once(site):
    end_half_way(site, "killed", signal.SIGKILL)
    newest = site.resurs("undo_import").splitlines()[0]
    assert newest.endswith("killed.csv  (unfinished)")
    assert "nothing was imported" in site.resurs("undo_import", newest.split()[0])
    assert (stored(site, "killed"), states(site, "killed")) == ((0, 0), [("undone",)])


def test_the_next_command_clears_up_after_a_killed_one(site):
    end_half_way(site, "again", signal.SIGKILL)
    time.sleep(float(faults.TRAPS["RESURS_ABANDON_SECONDS"]))
    assert "New: vehicle 1" in site.resurs(*arguments(site, "again")).replace(
        "vehicle_type 1, ", ""
    )
    assert (stored(site, "again"), states(site, "again")) == ((1, 2500), [("undone",), ("done",)])


def test_a_command_that_is_undone_while_it_runs_says_so(site):
    process, trap = held(site, "command.hold", *arguments(site, "undone"))
    site.resurs("undo_import", site.resurs("undo_import").split()[0])
    trap.unlink()
    assert process.wait(60) == 1 and "undone before it finished" in site.log()
    assert stored(site, "undone") == (0, 0)


def test_an_edit_that_is_under_way_at_the_commit_is_waited_for(site):
    command, its_trap = held(site, "command.hold", *arguments(site, "raced"))
    edit, trap = held(site, "save.hold", "shell", "-c", LOWER_COUNT)
    its_trap.unlink()
    if site.environment["DATABASE_URL"]:
        waits = "SELECT 1 FROM pg_locks WHERE NOT granted"
        wait_for(lambda: site.rows(waits) or command.poll() is not None, "the commit")
    trap.unlink()
    assert (edit.wait(60), command.wait(60)) == (0, 1)
    assert stored(site, "raced") == (0, 0)


def test_a_worker_spares_a_living_command_and_clears_up_after_a_killed_one(embedded):
    embedded.environment |= faults.TRAPS
    embedded.serve()
    process, _trap = held(embedded, "command.hold", *arguments(embedded, "swept"))
    time.sleep(2 * float(faults.TRAPS["RESURS_ABANDON_SECONDS"]))
    assert stored(embedded, "swept") == (1, 2000)
    process.kill()
    wait_for(lambda: states(embedded, "swept") == [("undone",)], "the worker")
    assert stored(embedded, "swept") == (0, 0)
