from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.db.models import Max

from fleet.models import Event
from planning import demo
from planning.forecasting.jobs import ask_for_demo
from planning.models import Decision, Schedule, Workshop
from planning.scheduling import jobs
from resurs.management.base import DatabaseCommand
from resurs.models import Company


class Command(DatabaseCommand):
    help = "Give the demo its decisions, work orders and schedule. `serve --demo` does this."

    def handle(self, *args: Any, **options: Any) -> None:
        last_day = Event.objects.aggregate(last=Max("date"))["last"]
        if not (settings.DEMO and last_day):
            raise CommandError("This follows load_demo, in the demo's database. Add --demo.")
        if not Decision.objects.exists():
            demo.decide_in_the_past(last_day)
            demo.start_trials(last_day)
        if not Workshop.objects.exists():
            demo.plan_ahead(Company.current().today())
            jobs.request_schedule(Schedule(seconds=10))
            ask_for_demo()
