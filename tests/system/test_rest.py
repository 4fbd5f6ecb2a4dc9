"""A real server behind a TLS proxy's headers: its cookies, and clients that race each other."""

import http.client
import json
import re
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from datetime import UTC, datetime
from http.cookies import SimpleCookie
from urllib.parse import urlencode

import psycopg
import pytest

from resurs.api.sync import CLOCKS_AGREE_WITHIN

HOST = "fleet.example.com"
PROXIED = {"Host": HOST, "X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.1"}
CLIENTS = 6


def send(installation, method, path, body=None, headers=PROXIED):
    server = http.client.HTTPConnection(installation.address.removeprefix("http://"), timeout=60)
    with closing(server):
        server.request(method, path, body, headers)
        answer = server.getresponse()
        answer.text = answer.read().decode()
    return answer


def cookies_of(answer):
    return SimpleCookie("; ".join(answer.headers.get_all("Set-Cookie")))


def log_in(installation, origin):
    form = send(installation, "GET", "/login/")
    password = re.search("Password: (.*)", installation.greeting)[1]
    proof = re.search(r'name="csrfmiddlewaretoken" value="(.*?)"', form.text)[1]
    fields = {"username": "admin", "password": password, "csrfmiddlewaretoken": proof}
    headers = PROXIED | {
        "Cookie": f"csrftoken={cookies_of(form)['csrftoken'].value}",
        "Origin": origin,
        "Content-Type": "application/x-www-form-urlencoded",
    }
    return send(installation, "POST", "/login/", urlencode(fields), headers)


def check_https(installation):
    plain = send(installation, "GET", "/login/", headers={"Host": HOST})
    assert (plain.status, plain.headers["Location"]) == (301, f"https://{HOST}/login/")
    assert send(installation, "GET", "/healthz", headers={}).status == 200
    assert send(installation, "GET", "/login/", headers=PROXIED | {"Host": "x.test"}).status == 400
    assert log_in(installation, "https://x.test").status == 403
    answer = log_in(installation, f"https://{HOST}")
    session, csrf = (cookies_of(answer)[name] for name in ("resurs_session", "csrftoken"))
    assert (answer.status, session["httponly"], session["samesite"]) == (302, True, "Lax")
    assert session["secure"] is csrf["secure"] is True
    assert answer.headers["Strict-Transport-Security"] == "max-age=15552000"
    assert "script-src 'self';" in answer.headers["Content-Security-Policy"]
    assert str(installation.rows("SELECT ip_address FROM axes_accesslog")[0][0]) == "192.0.2.1"


def check_races(api):
    def together(ask):
        with ThreadPoolExecutor(CLIENTS) as pool:
            return list(pool.map(ask, range(CLIENTS)))

    api("POST", "vehicles/", {"vehicle": "1", "type": "Bus", "unit": "km"})
    rows = [{"vehicle": "1", "date": "2020-01-01", "odometer": 5}] * 100
    twins = together(lambda _at: api("POST", "readings/batch/", rows, {"Idempotency-Key": "k"}))
    assert {(each.status, each.text) for each in twins} == {(201, twins[0].text)}
    assert sum("Idempotent-Replayed" in each.headers for each in twins) == CLIENTS - 1
    listed = json.loads(api("GET", "events/?page_size=1").text)
    assert listed["count"] == 100
    assert listed["next"].startswith(f"https://{HOST}/api/v1/events/?")

    event = f"events/{listed['results'][0]['id']}/"
    seen = {"If-Match": api("GET", event).headers["ETag"]}
    edits = together(lambda at: api("PATCH", event, {"cost": at}, seen))
    statuses = [each.status for each in edits]
    assert sorted(statuses) == [200] + [412] * (CLIENTS - 1)
    assert json.loads(api("GET", event).text)["cost"] == statuses.index(200)

    own = [("cost", 9), ("labour_hours", 1), ("downtime_hours", 2), ("notes", "a")]
    own += [("description", "b"), ("odometer", 6)]
    together(lambda at: api("PATCH", event, dict([own[at]])))
    assert json.loads(api("GET", event).text).items() >= dict(own).items()


def check_sync(installation, api):
    """A change that is dated before one sync, but commits after it began, is in it or the next."""

    def sync(since):
        return json.loads(api("GET", f"vehicles/?{urlencode({'modified_since': since})}").text)

    url, start = installation.environment.get("DATABASE_URL"), datetime.now(UTC)
    other = psycopg.connect(url) if url else sqlite3.connect(installation.data / "resurs.sqlite3")
    with closing(other), ThreadPoolExecutor(1) as pool:
        other.execute("UPDATE fleet_vehicle SET original_parts = true")
        dated = datetime.now(UTC)
        written = dated.isoformat() if url else f"{dated:%Y-%m-%d %H:%M:%S.%f}"
        other.execute(f"UPDATE fleet_vehicle SET modified_at = '{written}'")
        time.sleep(CLOCKS_AGREE_WITHIN.total_seconds() if url else 0)
        asking = pool.submit(sync, start.isoformat())
        wait([asking], None if url else 0.5)  # on SQLite, the sync waits for the writer
        other.commit()
    first = asking.result()
    assert first["count"] + sync(first["next_modified_since"])["count"] == 1


@pytest.mark.parametrize("mode", ["embedded", "scaled_out"])
def test_behind_a_tls_proxy_with_clients_that_race(request, mode):
    installation = request.getfixturevalue(mode)
    installation.environment |= {"RESURS_HTTPS": "1", "RESURS_HOSTS": HOST, "RESURS_PROXIES": "1"}
    installation.serve("--no-worker")
    token = installation.resurs("token", "admin")

    def api(method, route, body=None, headers=None):
        own = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        sent = PROXIED | own | (headers or {})
        return send(installation, method, f"/api/v1/{route}", body and json.dumps(body), sent)

    check_https(installation)
    check_races(api)
    check_sync(installation, api)
