"""Faults in the embedded mode. test_compose.py has those of the scaled-out mode."""

from collections import Counter

import pytest

from tests.services import wait_for
from tests.stored.check import TOKEN
from tests.system import faults
from tests.system.installation import Installation, releases


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("faults"), **faults.TRAPS) as found:
        found.take_database_of(releases()[-1])
        found.token = TOKEN
        found.serve()
        yield found


def test_a_worker_killed_in_mid_analysis_is_replaced_and_finishes(site):
    faults.survives_a_death_in_mid_analysis(site)
    assert "Job lost its worker, on attempt 1 of 3: analysis" in site.log()


def test_a_worker_killed_in_mid_import_leaves_nothing_doubled(site):
    faults.survives_a_death_in_mid_import(site)
    wait_for(lambda: "'log.csv' done" in site.log(), "the import's line in the log")


def test_a_long_import_keeps_no_result_stale(site):
    faults.analyses_during_an_import(site)


def test_a_job_that_kills_three_workers_is_given_up_and_others_go_on(site):
    trap = faults.lay_trap(site, "import.die", times=10)
    batch = faults.start_import(site, 10)
    error = wait_for(lambda: site.api(f"imports/{batch}/")["error"], "the job to be given up")
    assert error == "The worker stopped before it finished."
    site.api("backtests/", {"vehicle_type": "Bus", "fitted_until": "2021-08-31"})
    behind = "SELECT kind FROM resurs_job WHERE requested > completed"
    wait_for(lambda: site.rows(behind) == [("import",)], "a later job of the same queue")
    assert trap.read_text() == "7"
    trap.unlink()


def test_operators_log_during_a_large_import(site):
    batch = faults.start_import(site, 40_000)
    hidden = f"SELECT 1 FROM fleet_event WHERE batch_id = {batch} LIMIT 1"
    wait_for(lambda: site.rows(hidden), "the import's first rows", 300)
    with faults.writing(site, clients=3) as acknowledged:
        assert faults.imported(site, batch) == {40_000}
    assert set(acknowledged) <= set(faults.notes(site))
    assert "locked" not in site.log()
    # Ids are given out in order, so they show whether anyone got a turn between its batches.
    own = f"(SELECT {{}}(id) FROM fleet_event WHERE batch_id = {batch})".format
    between = f"batch_id IS NULL AND id BETWEEN {own('MIN')} AND {own('MAX')}"
    assert site.rows(f"SELECT 1 FROM fleet_event WHERE {between}")


def test_a_killed_server_loses_no_acknowledged_event_and_no_import(site):
    trap = faults.lay_trap(site, "import.hold")
    batch = faults.start_import(site, 10)
    wait_for(lambda: trap.read_text() == "held", "the import's first rows")
    with faults.writing(site, clients=20, may_vanish=True) as acknowledged:
        wait_for(lambda: len(acknowledged) >= 60, "some events")
        site.server.kill()
    assert "locked" not in site.log()
    trap.unlink()
    site.serve()
    stored = Counter(faults.notes(site))
    assert set(acknowledged) <= set(stored) and set(stored.values()) == {1}
    histories = site.rows("SELECT description FROM fleet_historicalevent")
    assert Counter(note for (note,) in histories if note in stored) == stored
    assert site.rows("PRAGMA integrity_check") == [("ok",)]
    assert faults.imported(site, batch) == {10}
    assert site.fresh_results()
