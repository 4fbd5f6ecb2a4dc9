"""One measured step in one installation, in a process of its own so that its memory is its own.

    python -m benchmarks.fleet_steps STEP [ARGUMENT]

The last line printed is a JSON object.
"""

import json
import os
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "resurs.settings")
django.setup()

from django.db import connection, transaction  # noqa: E402

from benchmarks.timing import ask_peers  # noqa: E402
from fleet.importer.services import import_file  # noqa: E402
from fleet.models import Event, Kind, VehicleType  # noqa: E402
from fleet.services.changes import ANALYSIS, mark_changed  # noqa: E402
from fleet.services.records import save_record  # noqa: E402
from optimization.models import Advice, Verdict  # noqa: E402
from planning.jobs import analyse_type  # noqa: E402, F401  (a worker has loaded it already)
from reliability.models import Analysis  # noqa: E402
from resurs import jobs  # noqa: E402
from resurs.models import Job  # noqa: E402

found: dict[str, Any] = {}


@contextmanager
def measured() -> Iterator[None]:
    start, cpu = time.time(), time.process_time()
    yield
    end, peak = time.time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    found.update(start=start, end=end, seconds=end - start, cpu=time.process_time() - cpu)
    found["megabytes"] = peak / (2**20 if sys.platform == "darwin" else 2**10)


def load(path: str) -> None:
    with measured():
        import_file("events", Path(path))
    found["events"] = Event.objects.count()


def request() -> None:
    with transaction.atomic():
        mark_changed(VehicleType.objects.values_list("pk", flat=True))


def analyse() -> None:
    with measured():
        jobs.finish_all(ANALYSIS)
    if Job.objects.behind().filter(kind=ANALYSIS) or Advice.objects.filter(verdict=Verdict.FAILED):
        sys.exit("An analysis failed, so its time means nothing.")


def one_event() -> None:
    """A failure of each type in turn, further on than its vehicle was: all its parts have aged."""
    times, types = [], []
    for kind in VehicleType.objects.all():
        failures = Event.objects.filter(vehicle__type=kind, code__kind=Kind.FAILURE, position=None)
        like = failures.latest("date", "pk")
        last = Event.objects.filter(vehicle=like.vehicle).latest("odometer")
        event = Event(vehicle=like.vehicle, code=like.code, component=like.component)
        event.date, event.odometer = last.date, (last.odometer or 0) + 50
        with measured():
            save_record(event, None)
            types.append(Job.objects.behind().filter(kind=ANALYSIS).count())
            jobs.finish_all(ANALYSIS)
        times.append(found["seconds"])
    found.update(seconds=median(times), longest=max(times), types=max(types))


def peers(python: str) -> None:
    components = [
        {
            "ages": [life.age for life in each.lives],
            "failed": [life.ending == "failure" for life in each.lives],
            "failure": float(each.component.cost_failure or 0),
            "planned": float(each.component.cost_planned or 0),
        }
        for each in Analysis.objects.select_related("component").iterator(10)
    ]
    found["seconds"] = ask_peers(python, "fleet", components)


def copy() -> None:
    """The last step, as it empties the table and all that refers to it."""
    table = Event._meta.db_table
    with tempfile.TemporaryFile() as file, connection.cursor() as cursor:
        with cursor.copy(f"COPY {table} TO STDOUT") as rows:
            file.writelines(rows)
        file.seek(0)
        cursor.execute(f"TRUNCATE {table} CASCADE")
        with measured(), transaction.atomic(), cursor.copy(f"COPY {table} FROM STDIN") as rows:
            while piece := file.read(2**20):
                rows.write(piece)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
    print(json.dumps(found))
