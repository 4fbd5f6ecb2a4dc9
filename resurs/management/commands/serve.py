import signal
from contextlib import nullcontext, suppress
from typing import Any

import waitress
from django.conf import settings
from django.core.management import CommandError, CommandParser, call_command
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connection

from resurs.jobs.supervisor import running_workers
from resurs.management.base import DatabaseCommand
from resurs.models import Role, User
from resurs.services import accounts


class Command(DatabaseCommand):
    help = "Migrate, then serve Resurs with its workers until Ctrl-C."
    upgrades = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes any")
        parser.add_argument(
            "--demo", action="store_true", help="a simulated fleet, in a database of its own"
        )
        parser.add_argument(
            "--no-worker", action="store_true", help="leave jobs to separate Celery workers"
        )

    def handle(self, *args: Any, port: int, no_worker: bool, **options: Any) -> None:
        if not 0 <= port <= 65535:
            raise CommandError("--port must be from 0 to 65535.")
        # The port comes first: a second start must not change the running demo's password.
        try:
            server = waitress.create_server(
                get_internal_wsgi_application(),
                host="127.0.0.1",
                port=port,
                threads=8,
                clear_untrusted_proxy_headers=False,  # Django reads them only with RESURS_HTTPS
            )
        except OSError as error:
            raise CommandError(
                f"Cannot serve on port {port}: {error.strerror}. Choose another with --port."
            ) from error
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.default_int_handler)

        with suppress(KeyboardInterrupt):
            log_in = self.open_demo() if settings.DEMO else self.open_installation()
            connection.close()
            with nullcontext() if no_worker else running_workers():
                self.say(f"Resurs is at http://127.0.0.1:{server.effective_port}/", *log_in)
                self.say("Press Ctrl-C to stop.")
                server.run()

    def open_installation(self) -> list[str]:
        if User.objects.exists():
            return []
        password = accounts.reset_password(User(username="admin", role=Role.ADMIN))
        return ["User: admin", f"Password: {password}", "Keep it: it is shown only this once."]

    def open_demo(self) -> list[str]:
        self.say("Preparing the demo. Its fleet is simulated, and kept apart from your own data.")
        call_command("load_demo")
        call_command("plan_demo")
        call_command("analyze", verbosity=0)
        password = accounts.generate_password()
        for role in Role.values:
            user = User.objects.filter(username=role).first() or User(username=role)
            user.role, user.is_active = role, True
            accounts.reset_password(user, password)
        return [
            "User: planner",
            f"Password: {password}",
            "The users operator, viewer and admin share it. It is new at each start.",
        ]

    def say(self, *lines: str) -> None:
        self.stdout.write("\n".join(lines))
        self.stdout.flush()
