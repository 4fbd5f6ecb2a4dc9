from typing import Any

from django.core.management import CommandError, CommandParser

from fleet.models import VehicleType
from fleet.services.changes import ANALYSIS, failed_types, mark_changed
from optimization.models import Verdict, all_advice
from optimization.text import advice as advice_text
from optimization.text.confidence import confidence_sentences
from resurs import jobs
from resurs.management.base import DatabaseCommand


class Command(DatabaseCommand):
    help = "Bring every result up to date, and print the recommendations. Needs no worker."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--all", action="store_true", help="recompute fresh results too")

    def handle(self, *args: Any, verbosity: int, **options: Any) -> None:
        types = VehicleType.objects.in_bulk()
        mark_changed(types if options["all"] else failed_types())
        jobs.finish_all(ANALYSIS)

        results = list(all_advice())
        if verbosity:
            for advice in results:
                component = advice.analysis.component
                self.say(f"{component.type}, {component}: {advice_text.summary(advice)}")
                if advice.grade:
                    self.say(
                        f"  {advice.get_grade_display()}. {' '.join(confidence_sentences(advice))}"
                    )
                for caution in advice_text.cautions(advice):
                    self.say(f"  Note: {caution['message']}")
            if not results:
                self.say("There are no components to analyse. Add them with: resurs import_sheet")

        failures = [f"{types.get(pk, pk)}: {error}" for pk, error in failed_types().items()]
        failures += [
            f"{advice.analysis.component.type}, {advice.analysis}: {advice.analysis.error}"
            for advice in results
            if advice.verdict == Verdict.FAILED
        ]
        if failures and verbosity:
            raise CommandError("\n".join(["Some analyses failed.", *failures]))

    def say(self, line: str) -> None:
        self.stdout.write(line.replace("\N{NO-BREAK SPACE}", " "))
