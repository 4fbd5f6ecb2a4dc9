"""Which broker Resurs speaks to, and whether it checks who that is."""

import shutil
import subprocess
import sys

import pytest

from tests import services
from tests.system.installation import Installation

NAME_BROKERS = """
from resurs.celery import app
print(app.connection_for_read().hostname, app.connection_for_write().hostname)
print(type(app.backend).__name__)
"""
SEND = "from resurs.celery import app; app.send_task('resurs.sweep', ignore_result=True)"


def run(folder, code, **environment):
    found = Installation(folder, **environment).environment
    return subprocess.run([sys.executable, "-c", code], env=found, capture_output=True, text=True)


@pytest.mark.parametrize("demo", ["false", "true"])
def test_another_project_s_variables_do_not_replace_the_embedded_broker(tmp_path, demo):
    names = "BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL"
    foreign = {f"CELERY_{name}": "memory://foreign/" for name in names}
    foreign["CELERY_RESULT_BACKEND"] = "cache+memory://"
    said = run(tmp_path, NAME_BROKERS, RESURS_DEMO=demo, **foreign).stdout.split()
    assert said == ["localhost", "localhost", "DisabledBackend"]


@pytest.mark.skipif(
    not (shutil.which("redis-server") and shutil.which("openssl")),
    reason="Redis and OpenSSL are not both installed",
)
def test_a_broker_s_certificate_is_checked(tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=localhost"]
    subprocess.run([*command, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    port = services.free_port()
    tls = ["--port", "0", "--tls-port", str(port), "--tls-auth-clients", "no"]
    with services.redis(port, *tls, "--tls-cert-file", certificate, "--tls-key-file", key):

        def send(host, query=""):
            return run(tmp_path, SEND, REDIS_URL=f"rediss://{host}:{port}/0{query}")

        trusting = f"?ssl_ca_certs={certificate}"
        assert "CERTIFICATE_VERIFY_FAILED" in send("localhost").stderr
        assert "mismatch" in send("127.0.0.1", trusting).stderr
        assert send("localhost", trusting).returncode == 0
        assert send("localhost", "?ssl_cert_reqs=none").returncode == 0
