"""The very commands of docker-compose.yml, with no containers, and faults in that mode."""

import json
import os
import re
import shlex
import signal
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import redis
import yaml

from tests import services
from tests.stored.check import TOKEN
from tests.system import faults
from tests.system.installation import ROOT, STORED, Installation, releases

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
OURS = {name: service for name, service in SERVICES.items() if "build" in service}
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def words_of(command, address):
    """Only the web server's address is changed, to a free one on loopback."""
    words = shlex.split(command) if isinstance(command, str) else command
    return [re.sub(r"(0\.0\.0\.0|127\.0\.0\.1):8000", address, word) for word in words]


def is_healthy(site, name):
    test = OURS[name]["healthcheck"]["test"]
    command = ["sh", "-c", test.replace("$$", "$")] if isinstance(test, str) else test[1:]
    options = {"env": site.environment, "cwd": site.data, "capture_output": True}
    return not subprocess.run(words_of(command, site.bind), **options).returncode


@pytest.fixture(scope="module")
def site(tmp_path_factory, new_database):
    defaults = OURS["web"]["environment"].items()
    environment = {name: re.sub(r"\$\{\w+:-(.*)\}", r"\1", value) for name, value in defaults}
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment["no_proxy"] = "127.0.0.1"
    with Installation(tmp_path_factory.mktemp("compose"), **environment | faults.TRAPS) as found:
        url, found.redis = found.enter_context(services.redis())
        found.environment |= {"DATABASE_URL": new_database(), "REDIS_URL": url}
        found.bind, found.token = f"127.0.0.1:{services.free_port()}", TOKEN
        found.address = f"http://{found.bind}"
        found.data.mkdir()

        def start(name, stop=signal.SIGTERM):
            default = json.loads(re.search(r"^CMD (.*)", DOCKERFILE, re.MULTILINE)[1])
            command = words_of(OURS[name].get("command", default), found.bind)
            return found.launch(name, command, stop, cwd=found.data)

        assert start("migrate").wait() == 0, found.log()
        backup = (STORED / f"{releases()[-1]}.backup").read_bytes()
        restored = found.python("resurs", "restore", "-", input=backup)
        assert restored.returncode == 0, restored.stderr
        found.processes = {name: start(name) for name in OURS.keys() - {"migrate"}}
        alive = "SELECT name FROM resurs_worker"
        services.wait_for(lambda: len(found.rows(alive)) == 2, "the workers")
        services.wait_for(lambda: is_healthy(found, "web"), "the web server")
        yield found
        for process in found.processes.values():  # together, since each takes a while
            process.terminate()
        for process in found.processes.values():
            process.wait(60)


def test_the_file_keeps_its_promises():
    assert {name for name in SERVICES if "healthcheck" not in SERVICES[name]} == {"migrate"}
    for name in OURS.keys() - {"migrate"}:
        assert OURS[name]["depends_on"]["migrate"]["condition"] == "service_completed_successfully"
    assert {name for name in SERVICES if "ports" in SERVICES[name]} == {"web"}
    assert SERVICES["postgres"]["volumes"] and SERVICES["web"]["volumes"]
    assert "${POSTGRES_PASSWORD:?" in SERVICES["postgres"]["environment"]["POSTGRES_PASSWORD"]
    assert "${POSTGRES_PASSWORD:?" in OURS["web"]["environment"]["DATABASE_URL"]
    graceful = int(re.search(r"--graceful-timeout=(\d+)", DOCKERFILE)[1])
    for service in OURS.values():
        assert int(service["stop_grace_period"].removesuffix("s")) > graceful
    assert {"stop_grace_period", "shm_size"} <= set(SERVICES["postgres"])
    assert re.findall(r"^USER (.*)", DOCKERFILE, re.MULTILINE) == ["resurs"]


def test_the_image_gets_all_that_a_wheel_holds():
    build = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    let_in = (ROOT / ".dockerignore").read_text().split()
    assert {f"!{name}" for name in build["targets"]["wheel"]["only-include"]} <= set(let_in)


def test_every_service_becomes_healthy(site):
    def await_health(name):
        return services.wait_for(lambda: is_healthy(site, name), name)

    with ThreadPoolExecutor() as pool:
        assert all(pool.map(await_health, site.processes))
    swept = "SELECT 1 FROM resurs_worker WHERE swept_at IS NOT NULL"
    services.wait_for(lambda: site.rows(swept), "the scheduler's sweep")


def test_a_worker_killed_in_mid_analysis_is_replaced_and_finishes(site):
    faults.survives_a_death_in_mid_analysis(site)


def test_a_worker_killed_in_mid_import_leaves_nothing_doubled(site):
    faults.survives_a_death_in_mid_import(site)


def test_a_long_import_keeps_no_result_stale(site):
    faults.analyses_during_an_import(site)


def test_logging_answers_while_redis_is_frozen_and_results_catch_up(site):
    before, complaints = faults.failures(site), site.log().count("Could not wake")
    site.redis.send_signal(signal.SIGSTOP)
    try:
        assert faults.log_a_failure(site) < 3
        services.wait_for(lambda: site.log().count("Could not wake") > complaints, "a time-out")
    finally:
        site.redis.send_signal(signal.SIGCONT)
    assert faults.failures(site) == before + 1


def test_results_catch_up_when_redis_is_flushed_with_their_message_in_it(site):
    before, workers = faults.failures(site), [site.processes[e] for e in ("worker", "analyst")]
    with redis.Redis.from_url(site.environment["REDIS_URL"]) as server:
        server.flushall()  # first under the workers' feet
        assert faults.log_a_failure(site) < 3
        assert faults.failures(site) == before + 1
        try:
            for worker in workers:
                worker.send_signal(signal.SIGSTOP)
            services.wait_for(lambda: not server.info()["blocked_clients"], "nobody to listen")
            assert faults.log_a_failure(site) < 3
            services.wait_for(
                lambda: b"run_job" in b"".join(server.lrange("analysis", 0, -1)), "it"
            )
            server.flushall()
        finally:
            for worker in workers:
                worker.send_signal(signal.SIGCONT)
    assert faults.failures(site) == before + 2


def test_logging_answers_while_redis_is_stopped_and_results_catch_up(site):
    before = faults.failures(site)
    site.redis.kill()
    site.redis.wait()
    assert faults.log_a_failure(site) < 3
    assert site.api("results/?component=engine")["results"][0]["stale"]
    port = urlsplit(site.environment["REDIS_URL"]).port
    _url, site.redis = site.enter_context(services.redis(port))
    assert faults.failures(site) == before + 1
