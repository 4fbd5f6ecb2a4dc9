from typing import Any

from django.core.management import CommandParser

from resurs.management.base import DatabaseCommand
from resurs.models import Role, User
from resurs.services import accounts


class Command(DatabaseCommand):
    help = "Add an account, and print its generated password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", required=True, choices=Role.values)

    def handle(self, *args: Any, name: str, role: str, **options: Any) -> None:
        self.stdout.write(accounts.reset_password(User(username=name, role=role)))
