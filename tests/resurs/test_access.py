"""Every route, by every method, with every role and with none, against who_may.txt."""

import pytest
from django.db import connection, transaction
from django.template.backends.django import Template
from django.test import Client
from drf_spectacular.generators import SchemaGenerator

from optimization.what_if.inputs import Sheet
from resurs.api.authentication import is_calculator
from resurs.api.mixins import ETagMixin, IdempotencyMixin
from resurs.middleware import POLICY
from resurs.models import Role
from resurs.services import accounts
from tests.routes import ANY_OTHER, TABLE, is_rest, routes

RANKS = ["anyone", *Role.values]
METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"]
LET_IN, REFUSED, UNKNOWN, NO_METHOD = "let in", "refused", "asked to log in", "no such method"


def expected(route, method, role):
    rule = TABLE[route]
    if role == "anyone" and "anyone" not in rule.values():
        return {UNKNOWN}
    if method in rule:
        return {LET_IN if RANKS.index(role) >= RANKS.index(rule[method]) else REFUSED}
    if is_rest(route) or "GET" not in rule:
        return {REFUSED, NO_METHOD}
    # A page may show itself whatever the method, but only to those who may see it.
    return expected(route, "GET", role) | {NO_METHOD}


def outcome(response):
    if response.status_code == 401 or response.get("Location", "").startswith("/login/?next="):
        return UNKNOWN
    return {403: REFUSED, 405: NO_METHOD}.get(response.status_code, LET_IN)


def ask(client, route, method):
    """The answer, and whether anything was written. No record has the id that is asked for."""
    writes = []

    def watch(execute, sql, *arguments):
        writes.append(sql.startswith(("INSERT", "UPDATE", "DELETE")))
        return execute(sql, *arguments)

    address = route.replace("<>", "987654").replace("*", "nothing/")
    cookies = client.cookies.output(header="", attrs=[])
    with transaction.atomic(), connection.execute_wrapper(watch):
        response = client.generic(method, address)
        transaction.set_rollback(True)
    client.cookies.load(cookies)  # logging out is among the routes
    return response, any(writes)


@pytest.fixture
def quickly(monkeypatch):
    """Only who gets in matters here, so nothing is drawn or worked out."""
    monkeypatch.setattr(Template, "render", lambda *_arguments, **_options: "")
    monkeypatch.setattr(Sheet, "answer", lambda _sheet: None)
    monkeypatch.setattr(SchemaGenerator, "get_schema", lambda *_arguments, **_options: {})


def bearer(user, **terms):
    return Client(headers={"Authorization": f"Bearer {accounts.issue_token(user, **terms)}"})


def test_the_table_has_every_route_and_no_other():
    assert sorted(route for route, _view in routes()) == sorted(TABLE)


@pytest.mark.parametrize("role", RANKS)
def test_each_role_gets_in_just_where_the_table_says(db, quickly, account, pages_as, role):
    browser = Client() if role == "anyone" else pages_as(role)
    program = Client() if role == "anyone" else bearer(account(role))
    wrong = []
    for route, rule in TABLE.items():
        client = program if is_rest(route) and route != "/api/v1/docs/" else browser
        for method in METHODS:
            allowed = expected(route, method, role)
            if LET_IN in allowed and method not in rule and (method, role) != ("POST", "viewer"):
                continue  # any answer would do
            response, wrote = ask(client, route, method)
            if outcome(response) not in allowed:
                wrong.append((method, route, outcome(response)))
            if wrote and (outcome(response) != LET_IN or method not in rule):
                wrong.append((method, route, "wrote"))
            assert response["Content-Security-Policy"] == POLICY, route
    assert wrong == []


def test_a_read_only_token_reads_and_calculates_and_opens_no_page(quickly, account):
    client = bearer(account("admin"), read_only=True)
    for route, rule in TABLE.items():
        for method, least in rule.items():
            if is_rest(route) and route != "/api/v1/docs/":
                wanted = LET_IN if least == "viewer" else REFUSED
            else:
                wanted = LET_IN if least == "anyone" else UNKNOWN
            assert outcome(ask(client, route, method)[0]) == wanted, (method, route)


def test_every_rest_write_takes_a_key_and_every_edit_a_version():
    for route, view in routes():
        methods = set(TABLE[route]) - {"GET"}
        if is_rest(route) and methods and route != ANY_OTHER and not is_calculator(view.cls):
            assert issubclass(view.cls, ETagMixin if "PATCH" in methods else IdempotencyMixin), (
                route
            )


def test_a_session_writes_over_rest_only_with_its_csrf_token(account):
    client = Client(enforce_csrf_checks=True)
    client.force_login(account("planner"), "django.contrib.auth.backends.ModelBackend")
    assert client.get("/api/v1/depots/").status_code == 200
    assert client.post("/api/v1/depots/", {"name": "A"}, "application/json").status_code == 403
    assert client.post("/depots/new/", {"name": "A"}).status_code == 403


def test_static_files_need_no_log_in(client):
    assert client.get("/static/resurs/style.css").status_code == 200
