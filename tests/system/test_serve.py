import signal
import subprocess

import pytest

from tests.services import wait_for
from tests.system.installation import DIRECT, releases


def living():
    """The ids of living processes, each with its parent's."""
    table = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,stat="], text=True)
    rows = [line.split() for line in table.splitlines()]
    return {int(pid): int(parent) for pid, parent, state in rows if not state.startswith("Z")}


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_process_outlives_the_server(embedded, ending):
    if ending != signal.SIGINT:  # one start from nothing is enough
        embedded.take_database_of(releases()[-1])
    embedded.serve()
    assert DIRECT.open(f"{embedded.address}/healthz").status == 200
    server = embedded.server

    def both_workers():
        children = {pid for pid, parent in living().items() if parent == server.pid}
        return len(children) == 2 and children

    workers = wait_for(both_workers, "the workers")
    server.send_signal(ending)
    assert server.wait(60) == (-ending if ending == signal.SIGKILL else 0)
    assert wait_for(lambda: not workers & set(living()), "the workers' end")
