"""A whole installation, driven as its administrator and other systems drive it."""

import json
import re
import signal
import subprocess
import sys
import urllib.error
import urllib.request
from contextlib import ExitStack

from tests import services

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Installation(ExitStack):
    def __init__(self, folder, **environment):
        super().__init__()
        self.folder = folder
        self.environment = services.without_installation() | environment
        self.environment["RESURS_DATA_DIR"] = str(folder / "data")

    def resurs(self, *arguments):
        done = subprocess.run(
            [sys.executable, "-m", "resurs", *map(str, arguments)],
            env=self.environment,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def start(self, module, *arguments, stop=signal.SIGTERM):
        log = self.enter_context((self.folder / f"{module}.log").open("w"))
        command = [sys.executable, "-m", module, *arguments]
        options = {"env": self.environment, "stdout": log, "stderr": subprocess.STDOUT}
        return self.enter_context(services.running(command, stop, **options))

    def serve(self, *arguments):
        self.server = self.start("resurs", "serve", "--port", "0", *arguments, stop=signal.SIGINT)
        log = self.folder / "resurs.log"
        services.wait_for(lambda: "Ctrl-C" in log.read_text() or self.server.poll(), "the server")
        self.greeting = log.read_text()
        assert "Ctrl-C" in self.greeting, self.greeting
        self.address = re.search(r"http://[\d.:]+", self.greeting)[0]

    def import_madison(self, public_data):
        for kind in ("vehicles", "components", "events"):
            self.resurs("import_sheet", kind, public_data / "madison" / f"{kind}.csv")
        self.passwords = {
            role: self.resurs("adduser", role, "--role", role) for role in ("operator", "planner")
        }
        self.token = self.resurs("token", "planner")

    def api(self, route, body=None):
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        data = body and json.dumps(body).encode()
        request = urllib.request.Request(f"{self.address}/api/v1/{route}", data, headers)
        with DIRECT.open(request, timeout=60) as answer:
            return json.load(answer)

    def fresh_results(self):
        def results():
            found = self.api("results/")["results"]
            return not any(result["stale"] for result in found) and found

        return {each["vehicle_type"]: each for each in services.wait_for(results, "the worker")}
