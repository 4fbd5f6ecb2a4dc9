"""A whole installation, driven as its administrator and other systems drive it."""

import gzip
import json
import re
import signal
import sqlite3
import subprocess
import sys
import urllib.error
import urllib.request
from contextlib import ExitStack, closing
from pathlib import Path

import psycopg

from tests import services

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
ROOT = Path(__file__).resolve().parents[2]
STORED = ROOT / "tests" / "stored"


def releases():
    """The names of the stored databases, oldest first."""
    names = [path.stem for path in STORED.glob("release-*.backup")]
    return sorted(names, key=lambda name: [int(part) for part in re.findall(r"\d+", name)])


class Installation(ExitStack):
    def __init__(self, folder, **environment):
        super().__init__()
        self.folder, self.data = folder, folder / "data"
        self.environment = services.without_installation() | environment
        self.environment["RESURS_DATA_DIR"] = str(self.data)

    def python(self, *arguments, **options):
        command = [sys.executable, "-m", *map(str, arguments)]
        return subprocess.run(command, env=self.environment, capture_output=True, **options)

    def resurs(self, *arguments):
        done = self.python("resurs", *arguments, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def refusal(self, *arguments):
        done = self.python("resurs", *arguments, text=True)
        assert done.returncode == 1 and "Traceback" not in done.stderr, done.stderr
        return done.stderr

    def start(self, module, *arguments, stop=signal.SIGTERM):
        return self.launch(module, [sys.executable, "-m", module, *arguments], stop)

    def launch(self, name, command, stop=signal.SIGTERM, **options):
        log = self.enter_context((self.folder / f"{name}.log").open("w"))
        options |= {"env": self.environment, "stdout": log, "stderr": subprocess.STDOUT}
        return self.enter_context(services.running(command, stop, **options))

    def log(self):
        return "".join(path.read_text() for path in sorted(self.folder.glob("*.log")))

    def serve(self, *arguments, program=(sys.executable, "-m", "resurs"), **options):
        command = [*program, "serve", "--port", "0", *arguments]
        self.server = self.launch("resurs", command, signal.SIGINT, **options)
        log = self.folder / "resurs.log"
        services.wait_for(
            lambda: "Ctrl-C" in log.read_text() or self.server.poll(), "the server", 300
        )
        self.greeting = log.read_text()
        assert "Ctrl-C" in self.greeting, self.greeting
        self.address = re.search(r"http://[\d.:]+", self.greeting)[0]

    def serve_with_gunicorn(self):
        """With no worker for jobs."""
        options = "--bind=127.0.0.1:0", "--threads=4", "--no-control-socket"
        self.server = self.start("gunicorn", "resurs.wsgi", *options, stop=signal.SIGINT)
        listening = services.wait_for(lambda: re.search(r"http://[\d.:]+", self.log()), "gunicorn")
        self.address = listening[0]

    def take_database_of(self, release):
        self.data.mkdir(parents=True)
        packed = (STORED / f"{release}.sqlite3.gz").read_bytes()
        (self.data / "resurs.sqlite3").write_bytes(gzip.decompress(packed))

    def rows(self, query):
        """Straight from the database, with whatever the application hides."""
        url = self.environment.get("DATABASE_URL")
        opened = psycopg.connect(url) if url else sqlite3.connect(self.data / "resurs.sqlite3", 60)
        with closing(opened):
            return opened.execute(query).fetchall()

    def import_madison(self, public_data):
        for kind in ("vehicles", "components", "events"):
            self.resurs("import_sheet", kind, public_data / "madison" / f"{kind}.csv")
        self.passwords = {
            role: self.resurs("adduser", role, "--role", role) for role in ("operator", "planner")
        }
        self.token = self.resurs("token", "planner")

    def api(self, route, body=None):
        return self._ask(route, body and json.dumps(body).encode(), "application/json")

    def upload(self, text):
        """Asks for an import of these events."""
        part = "--mark\r\nContent-Disposition: form-data; name={}\r\n\r\n{}\r\n".format
        form = part('"commit"', "true") + part('"file"; filename="log.csv"', text) + "--mark--\r\n"
        return self._ask("imports/", form.encode(), "multipart/form-data; boundary=mark")["id"]

    def _ask(self, route, data, content_type):
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": content_type}
        request = urllib.request.Request(f"{self.address}/api/v1/{route}", data, headers)
        with DIRECT.open(request, timeout=60) as answer:
            return json.load(answer)

    def fresh_results(self):
        def results():
            found = self.api("results/")["results"]
            return not any(result["stale"] for result in found) and found

        return {each["vehicle_type"]: each for each in services.wait_for(results, "the worker")}
