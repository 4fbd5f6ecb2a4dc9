from typing import Any

from django.core.management import CommandError, CommandParser

from resurs.management.base import DatabaseCommand, account_named
from resurs.models import User
from resurs.services import accounts


class Command(DatabaseCommand):
    help = "Print a new API token for an account, or list or revoke its tokens."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--label", help="what it is for")
        parser.add_argument(
            "--days", type=int, help=f"until it expires; default {accounts.TOKEN_DAYS}, 0 for never"
        )
        parser.add_argument(
            "--read-only", action="store_true", default=None, help="may only read and calculate"
        )
        other = parser.add_mutually_exclusive_group()
        other.add_argument("--list", action="store_true", help="list its tokens instead")
        other.add_argument("--revoke", metavar="ID", help="an id from --list, a token, or all")

    def handle(self, *args: Any, name: str, revoke: str | None, **options: Any) -> None:
        user = account_named(name)
        terms = {e: options[e] for e in ("label", "days", "read_only") if options[e] is not None}
        if terms and (options["list"] or revoke is not None):
            raise CommandError("--label, --days and --read-only are for a new token.")
        if options["list"]:
            self.list_tokens(user)
        elif revoke is not None:
            self.revoke(user, revoke)
        elif not user.is_active:
            raise CommandError(f"The account {name!r} is switched off.")
        else:
            self.stdout.write(accounts.issue_token(user, **terms))

    def list_tokens(self, user: User) -> None:
        for token in user.tokens.all():
            self.stdout.write(f"{token.pk}\t{token}\t{token.terms}\t{token.label}".rstrip())

    def revoke(self, user: User, which: str) -> None:
        tokens = user.tokens.all()
        if which.isdecimal() and len(which) < 19:
            tokens = tokens.filter(pk=int(which))
        elif which != "all":
            tokens = tokens.filter(digest=accounts.digest_of(which))
        count, _by_model = tokens.delete()
        if not count and which != "all":
            raise CommandError(f"The account {user.username!r} has no such token. See --list.")
        self.stdout.write(f"Revoked: {count}")
