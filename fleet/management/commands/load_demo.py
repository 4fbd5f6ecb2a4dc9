from typing import Any

from django.conf import settings
from django.core.management import CommandError

from fleet.demo.loading import load_demo
from fleet.models import Vehicle
from resurs.management.base import DatabaseCommand
from resurs.models import Company


class Command(DatabaseCommand):
    help = "Fill the demo's database, unless it is filled. `serve --demo` does this."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError("Simulated data goes only into the demo's database. Add --demo.")
        if not Vehicle.objects.exists():
            load_demo(Company.current().today())
