"""Chromium through a proxy that ends real TLS, set up as docs/operating.md says."""

import http.client
import re
import shutil
import ssl
import subprocess
import threading
from contextlib import closing, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect, sync_playwright

from fleet.views.labels import _code
from tests.system.conftest import QUIET
from tests.system.installation import Installation

HOST = "fleet.test"  # not a loopback name, which browsers trust even without TLS


class Forwarding(BaseHTTPRequestHandler):
    def forward(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        added = {"X-Forwarded-Proto": "https", "X-Forwarded-For": self.client_address[0]}
        with closing(http.client.HTTPConnection(self.server.behind, timeout=60)) as behind:
            behind.request(self.command, self.path, body, dict(self.headers) | added)
            answer = behind.getresponse()
            content = answer.read()
        self.send_response_only(answer.status)
        for name, value in answer.getheaders():
            if name.lower() not in ("connection", "transfer-encoding"):
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    do_GET = do_POST = forward


@contextmanager
def tls_proxy(site):
    """Yields the address at which browsers reach the site."""
    key, certificate = site.folder / "key.pem", site.folder / "certificate.pem"
    command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", f"/CN={HOST}"]
    subprocess.run([*command, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    with ThreadingHTTPServer(("127.0.0.1", 0), Forwarding) as proxy:
        # Each connection shakes hands in its own thread, so an idle one holds up no other.
        proxy.socket = tls.wrap_socket(
            proxy.socket, server_side=True, do_handshake_on_connect=False
        )
        proxy.behind = site.address.removeprefix("http://")
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield f"https://{HOST}:{proxy.server_port}"
        finally:
            proxy.shutdown()


@pytest.fixture
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (chromium and shutil.which("openssl")):
        pytest.skip("Chromium and OpenSSL are not both installed")
    arguments = [*QUIET, f"--host-resolver-rules=MAP {HOST} 127.0.0.1, MAP * ~NOTFOUND"]
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=chromium, args=arguments)) as opened,
    ):
        yield opened


@pytest.fixture
def site(tmp_path):
    proxied = {"RESURS_HTTPS": "true", "RESURS_HOSTS": HOST, "RESURS_PROXIES": "1"}
    with Installation(tmp_path, **proxied) as installation:
        installation.serve("--no-worker")
        (tmp_path / "vehicles.csv").write_text("vehicle,type\n1,Bus\n2,Bus\n")
        installation.resurs("import_sheet", "vehicles", tmp_path / "vehicles.csv")
        installation.public = installation.enter_context(tls_proxy(installation))
        yield installation


@pytest.mark.slow
def test_cookies_forms_and_absolute_links_hold_through_tls(browser, site):
    def window():
        page = browser.new_context(base_url=site.public, ignore_https_errors=True).new_page()
        page.set_default_timeout(60_000)
        return page

    def fetch(page, address):
        return page.evaluate("address => fetch(address).then(answer => answer.text())", address)

    page = window()
    page.goto("/account/calendars")
    page.get_by_label("User name").fill("admin")
    page.get_by_label("Password").fill(re.search(r"Password: (\S+)", site.greeting)[1])
    page.get_by_role("button", name="Log in").click()
    page.wait_for_url(f"{site.public}/account/calendars/")
    secure = {cookie["name"]: cookie["secure"] for cookie in page.context.cookies()}
    assert secure == {"resurs_session": True, "csrftoken": True}

    page.get_by_role("button", name="Make an address").click()
    feed = page.locator(".secret").inner_text()
    assert feed.startswith(f"{site.public}/calendar/")
    page.reload()
    assert page.get_by_role("button", name="Revoke").count() == 1
    visitor = window()
    visitor.goto("/login/")
    assert fetch(visitor, feed).startswith("BEGIN:VCALENDAR")

    following = re.search('"next":"(.*?)"', fetch(page, "/api/v1/vehicles/?page_size=1"))[1]
    assert following.startswith(f"{site.public}/api/v1/vehicles/?")
    assert '"vehicle":"2"' in fetch(page, following)

    assert _code(f"{site.public}/events/new/?vehicle=1") in fetch(page, "/vehicles/labels/")
    page.goto("/vehicles/labels/")
    expect(page.get_by_text("which a phone cannot reach")).to_have_count(0)
    assert "Traceback" not in site.log()
