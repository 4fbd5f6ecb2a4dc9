"""Request and run the job that solves the schedule, and tell when its result is out of date."""

from copy import copy

from django.db.models import Max, Q
from django.utils import timezone

from fleet.services.changes import Freshness, versions_of
from planning.models import Schedule, WorkOrder, Workshop
from planning.numerics.scheduler.solver import solve
from planning.scheduling.problem import build_problem
from planning.scheduling.results import result_of
from resurs import jobs
from resurs.cache import VersionedCache
from resurs.models import Company, Job

JOB = "schedule"

_LATEST = VersionedCache[int, Schedule](most=1)


def request_schedule(schedule: Schedule | None = None) -> None:
    """Have the schedule solved again, with these settings if they are given."""
    if schedule:
        Schedule.objects.update_or_create(
            pk=Schedule.ONLY, defaults={"weeks": schedule.weeks, "seconds": schedule.seconds}
        )
    jobs.request(JOB, [Schedule.ONLY])


def latest() -> Schedule:
    """Return `Schedule.current` from a cache. Requests share its result, so do not change that."""
    stamp = Schedule.objects.values_list("solved_at", "weeks", "seconds").first()
    return copy(_LATEST.one(Schedule.ONLY, stamp, Schedule.current))


def progress() -> Freshness:
    """Return the schedule's freshness, in which `stale` means that it is being solved."""
    job = Job.objects.filter(kind=JOB, subject=Schedule.ONLY).first() or Job()
    return Freshness(job.is_behind and not job.failed, (job.error,) * job.failed, job.completed)


def inputs(apart_from: Q | None = None) -> str:
    """Differs once anything that the schedule rests on has changed.

    `apart_from` picks changes of work orders, from their history, that are not to count.
    """
    histories = WorkOrder.history.exclude(apart_from or Q()), Workshop.history
    latest = [each.aggregate(last=Max("history_id"))["last"] for each in histories]
    return f"{Company.current().today()} {versions_of().total()} {latest}"


def run_schedule_job(_subject: int) -> jobs.Store:
    schedule, seen = Schedule.current(), inputs()
    problem = build_problem(Company.current().today(), schedule.weeks)
    result = result_of(problem, solve(problem.case, schedule.seconds))

    def store() -> None:
        solved = {"result": result, "inputs": seen, "solved_at": timezone.now()}
        Schedule.objects.update_or_create(pk=Schedule.ONLY, defaults=solved)

    return store
