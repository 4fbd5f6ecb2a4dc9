"""Passwords, lock-out, tokens and rate limits."""

import io
import re
import signal
import time
from datetime import timedelta

import pytest
from django.core.cache import cache, caches
from django.core.management import CommandError, call_command
from django.utils import timezone

from resurs.api import throttling
from resurs.models import ApiToken, User
from resurs.services import accounts
from tests import services
from tests.records import text_of

DEPOTS = "/api/v1/depots/"
CALCULATOR = "/api/v1/calculators/fleet-availability/"
FLEET = {"vehicles": 1, "required": 1, "failure_rate": 1, "repair_rate": 3}


def command(*arguments):
    output = io.StringIO()
    call_command(*arguments, stdout=output)
    return output.getvalue().strip()


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def test_a_new_account_logs_in_with_its_generated_password(client, db):
    password = command("adduser", "anna", "--role", "operator")
    answer = client.post("/login/", {"username": "Anna", "password": password})
    assert answer.url == "/events/new/"
    with pytest.raises(CommandError, match="exists"):
        command("adduser", "ANNA", "--role", "viewer")


def test_an_administrator_adds_an_account_but_cannot_remove_the_last_one(pages_as, account):
    admin = pages_as("admin")
    page = admin.post("/users/new/", {"username": "bo", "role": "planner", "is_active": "on"})
    password = re.search(r'class="secret">(.*?)<', page.text)[1]
    assert User.objects.get(username="bo").check_password(password)
    demoted = {"username": "admin", "role": "viewer", "is_active": "on"}
    assert "last administrator" in text_of(admin.post(f"/users/{account('admin').pk}/", demoted))


@pytest.fixture
def log_in(client, account):
    right = accounts.reset_password(account("viewer"))

    def status(name="viewer", password=right, through=""):
        sent = {"username": name, "password": password}
        return client.post("/login/", sent, headers={"X-Forwarded-For": through}).status_code

    return status


def test_ten_wrong_passwords_lock_out_however_the_name_is_spelt(log_in):
    for name in ["viewer", "Viewer", "VIEWER", " viewer ", "ｖiewer"] * 2:
        log_in(name, "wrong")
    assert (log_in(), log_in("vieweR")) == (429, 429)


def lock_out(log_in):
    assert [log_in(password="wrong") for _guess in range(10)][-1] == 429


def test_tries_during_a_lock_out_do_not_lengthen_it(log_in, pages_as, monkeypatch):
    lock_out(log_in)
    began = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: began + timedelta(minutes=14))
    monkeypatch.setattr("axes.handlers.proxy.now", timezone.now)
    assert (log_in(password="wrong"), log_in()) == (429, 429)
    began += timedelta(minutes=2)
    assert "Locked out" not in text_of(pages_as("admin").get("/users/"))
    assert log_in() == 302


def test_a_new_password_lifts_only_that_account_s_lock_out(log_in, account, monkeypatch):
    lock_out(log_in)
    accounts.reset_password(account("operator"))
    account("viewer").save()
    assert log_in() == 429
    assert log_in(password=accounts.reset_password(account("viewer"))) == 302
    lock_out(log_in)
    monkeypatch.setattr("getpass.getpass", lambda prompt: "a long new password")
    command("changepassword", "viewer")
    assert log_in(password="a long new password") == 302


def test_an_administrator_sees_a_lock_out_and_lifts_it(log_in, pages_as, account):
    admin, page = pages_as("admin"), f"/users/{account('viewer').pk}/"
    assert "Lift its lock-out" not in text_of(admin.get(page))
    lock_out(log_in)
    assert "reads everything Locked out" in text_of(admin.get("/users/"))
    assert "Lift its lock-out" in text_of(admin.get(page))
    unchanged = {"username": "viewer", "role": "viewer", "is_active": "on"}
    admin.post(page, unchanged)
    assert log_in() == 429
    admin.post(page, unchanged | {"lift_lockout": "on"})
    assert log_in() == 302


@pytest.mark.parametrize(("name", "typed"), [("łukasz", "Łukasz"), ("weiß", "WEISS")])
def test_a_name_ignores_case_in_any_alphabet(log_in, name, typed):
    assert log_in(typed, command("adduser", name, "--role", "viewer")) == 302
    with pytest.raises(CommandError, match="exists"):
        command("adduser", typed, "--role", "viewer")


def test_stored_names_that_differ_only_in_case_both_keep_working(log_in, pages_as):
    pair = User.objects.bulk_create([User(username="Łukasz"), User(username="łukasz")])
    big, small = map(accounts.reset_password, pair)
    assert (log_in("Łukasz", big), log_in("łukasz", small)) == (302, 302)
    assert (log_in("Łukasz", small), log_in("ŁUKASZ", big)) == (200, 200)
    assert accounts.find_token(command("token", "łukasz")).user == pair[1]

    admin, page = pages_as("admin"), f"/users/{pair[1].pk}/"
    assert "differ only in case: Łukasz, łukasz" in text_of(admin.get("/users/"))
    assert admin.post(page, {"username": "łukasz", "role": "planner"}).status_code == 302
    assert "exists" in text_of(admin.post(page, {"username": "ŁUKASZ", "role": "planner"}))
    assert admin.post(page, {"username": "łukasz.k", "role": "planner"}).status_code == 302
    assert "differ only in case" not in text_of(admin.get("/users/"))
    assert log_in("ŁUKASZ", big) == 302


def test_without_a_proxy_a_forwarded_address_is_not_believed(log_in):
    for number in range(10):
        log_in(password="wrong", through=f"192.0.2.{number}")
    assert log_in(through="192.0.2.99") == 429


def test_behind_a_proxy_only_the_guesser_is_locked_out(log_in, settings):
    settings.RESURS_PROXIES = 1
    for number in range(10):
        log_in(password="wrong", through=f"198.51.100.{number}, 192.0.2.1")
    assert log_in(through="192.0.2.2, 192.0.2.1") == 429
    assert log_in(through="192.0.2.1, 192.0.2.2") == 302


@pytest.mark.parametrize("name", ["", "a\0b", "x" * 1000])
def test_an_odd_name_or_address_is_only_refused(log_in, settings, name):
    settings.RESURS_PROXIES = 2
    assert log_in(name, through="unknown, fe80::1%eth0") == 200


def test_a_token_is_stored_only_as_a_digest_and_its_owner_revokes_it(client, pages_as):
    owner = pages_as("viewer")
    token = command("token", "viewer")
    assert re.fullmatch("resurs_[0-9a-f]{48}", token)
    assert token not in str(list(ApiToken.objects.values()))
    assert client.get(DEPOTS, headers=bearer(token)).status_code == 200
    revoke = f"/account/tokens/{ApiToken.objects.get().pk}/revoke/"
    assert pages_as("planner").post(revoke).status_code == 404
    owner.post(revoke)
    assert client.get(DEPOTS, headers=bearer(token)).status_code == 401


def test_a_switched_off_account_loses_its_tokens(api):
    User.objects.update(is_active=False)
    assert api.get(DEPOTS).status_code == 401


def test_tokens_expire_when_they_were_told_to(client, account, monkeypatch):
    account("viewer")
    tokens = [command("token", "viewer", *days) for days in (["--days=2"], [], ["--days=0"])]
    today = timezone.now()
    for days, working in ((1, 3), (3, 2), (366, 1)):
        monkeypatch.setattr(timezone, "now", lambda days=days: today + timedelta(days))
        answers = [client.get(DEPOTS, headers=bearer(token)) for token in tokens]
        assert [e.status_code for e in answers] == [401] * (3 - working) + [200] * working
    assert "expired" in answers[0].json()["detail"]


def test_the_account_page_makes_a_read_only_token(client, pages):
    page = pages.post("/account/", {"label": "Wall screen", "days": 30, "read_only": "on"})
    until = (ApiToken.objects.get().created_at + timedelta(30)).date()
    assert re.search(f"Wall screen Made .*; read-only, until {until}", text_of(page))
    headers = bearer(re.search(r'class="secret">(.*?)<', page.text)[1])
    refusal = client.post(DEPOTS, {"name": "A"}, "application/json", headers=headers)
    assert (refusal.status_code, refusal.json()["detail"]) == (403, "This token is read-only.")
    answer = client.post(CALCULATOR, FLEET, "application/json", headers=headers)
    assert answer.json()["availability"] == pytest.approx(0.75)


def test_the_command_lists_and_revokes_only_the_named_account_s_tokens(account):
    foreign = accounts.issue_token(account("admin"))
    account("viewer")
    first = command("token", "viewer")
    command("token", "viewer")
    last = command("token", "viewer", "--read-only", "--days=0", "--label=ERP")
    number, *described = command("token", "viewer", "--list").splitlines()[0].split("\t")
    assert described == [f"…{last[-4:]}", "read-only, never expires", "ERP"]
    for wrong in (f"--revoke={foreign}", "--revoke=", "--days=-1", "--label=" + "x" * 101):
        with pytest.raises(CommandError):
            command("token", "viewer", wrong)
    for which in (number, first, "all"):
        assert command("token", "viewer", "--revoke", which) == "Revoked: 1"
    assert ApiToken.objects.get() == accounts.find_token(foreign)


@pytest.fixture
def clock(monkeypatch, settings):
    """Three requests a minute, at a time that the test sets."""

    class Clock:
        now = 6_000_020
        monotonic = time.monotonic

        @classmethod
        def time(cls):
            return cls.now

    settings.RESURS_RATES = {"api": 3, "calculators": 1}
    monkeypatch.setattr(throttling, "time", Clock)
    monkeypatch.setattr(throttling.AccountThrottle, "redis_rests_until", 0)
    cache.clear()
    return Clock


def test_an_account_is_limited_over_all_its_tokens_until_the_minute_ends(api_as, clock, settings):
    answers = [api_as("viewer").get(DEPOTS) for _request in range(4)]
    assert [each.status_code for each in answers] == [200, 200, 200, 429]
    assert answers[-1]["Retry-After"] == "40"
    assert api_as("planner").get(DEPOTS).status_code == 200
    viewer = api_as("viewer")
    assert [viewer.post(CALCULATOR, FLEET).status_code for _request in range(2)] == [200, 429]
    settings.RESURS_RATES = {"api": 3, "calculators": 0}
    assert viewer.post(CALCULATOR, FLEET).status_code == 200
    clock.now += 40
    assert viewer.get(DEPOTS).status_code == 200


def test_redis_counts_for_all_processes_and_is_done_without_when_frozen(api, clock, settings):
    with services.redis() as (url, server):
        options = {"socket_timeout": 0.5}
        backend = "django.core.cache.backends.redis.RedisCache"
        shared = {"BACKEND": backend, "LOCATION": url, "OPTIONS": options}
        settings.CACHES = settings.CACHES | {"shared": shared}
        statuses = []
        for _process in range(4):
            caches["default"].clear()
            statuses.append(api.get(DEPOTS).status_code)
        assert statuses == [200, 200, 200, 429]
        server.send_signal(signal.SIGSTOP)
        assert [api.get(DEPOTS).status_code for _request in range(4)] == statuses
