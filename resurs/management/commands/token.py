from typing import Any

from django.core.management import CommandError, CommandParser

from resurs import accounts
from resurs.management.base import DatabaseCommand, account_named


class Command(DatabaseCommand):
    help = "Print a new API token for an account."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")

    def handle(self, *args: Any, name: str, **options: Any) -> None:
        user = account_named(name)
        if not user.is_active:
            raise CommandError(f"The account {name!r} is switched off.")
        self.stdout.write(accounts.issue_token(user))
