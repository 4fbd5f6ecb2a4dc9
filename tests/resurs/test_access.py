import io
import re

import pytest
from django.core.management import CommandError, call_command
from django.urls import URLResolver, get_resolver

from resurs import accounts
from resurs.models import ApiToken, User
from tests.records import text_of


def routes(patterns=None, prefix="/"):
    """An address for each of the project's routes."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        path = re.sub(r"\(\?P<.*?\)|<.*?>", "1", str(pattern.pattern)).strip("^$")
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, prefix + path)
        elif "(" not in path:
            yield prefix + path


def command(*arguments):
    output = io.StringIO()
    call_command(*arguments, stdout=output)
    return output.getvalue().strip()


def test_only_the_log_in_page_and_the_health_check_are_open(client, db):
    answers = {path: client.get(path) for path in routes()}
    assert len(answers) > 60
    assert {path for path, got in answers.items() if got.status_code == 200} == {
        "/login/",
        "/healthz",
    }
    for path, got in answers.items():
        assert got.status_code in (200, 401) or "/calendar/" in path or got.url.startswith("/login/"), path
    assert answers["/calendar/1.ics"].status_code == 404  # its address is its key
    assert client.get("/static/resurs/style.css").status_code == 200


@pytest.mark.parametrize(
    ("path", "least"),
    [("/events/new/", "operator"), ("/vehicles/new/", "planner"), ("/users/new/", "admin")],
)
def test_each_form_needs_its_role(pages_as, path, least):
    roles = ["viewer", "operator", "planner", "admin"]
    for role in roles:
        expected = 200 if roles.index(role) >= roles.index(least) else 403
        client = pages_as(role)
        assert (client.get(path).status_code, client.post(path).status_code) == (expected,) * 2


def test_a_viewer_can_write_through_no_route(depot, pages_as):
    viewer = pages_as("viewer")
    own = ("/login/", "/logout/", "/account/", "/api/v1/calculators/")
    writers = [
        path
        for path in routes()
        if re.search(
            r"new|edit|void|restore|confirm|distinct|undo|adopt|/complete|cancel|solve|pin|delete|settings|company|users|api", path
        )
        and not path.startswith(own)
    ]
    assert {viewer.post(path).status_code for path in writers} == {403}


def test_a_new_account_logs_in_with_its_generated_password(client, db):
    password = command("adduser", "anna", "--role", "operator")
    answer = client.post("/login/", {"username": "Anna", "password": password})
    assert answer.url == "/events/new/"
    with pytest.raises(CommandError, match="exists"):
        command("adduser", "ANNA", "--role", "viewer")


def test_guessing_passwords_is_locked_out(client, account):
    password = accounts.reset_password(account("viewer"))
    for _guess in range(10):
        client.post("/login/", {"username": "viewer", "password": "wrong"})
    assert client.post("/login/", {"username": "viewer", "password": password}).status_code == 429


def test_a_token_is_stored_only_as_a_digest_and_can_be_revoked(client, pages_as):
    owner = pages_as("viewer")
    token = command("token", "viewer")
    assert token not in str(list(ApiToken.objects.values()))
    bearer = {"Authorization": f"Bearer {token}"}
    assert client.get("/api/v1/results/", headers=bearer).status_code == 200
    revoke = f"/account/tokens/{ApiToken.objects.get().pk}/revoke/"
    assert pages_as("planner").post(revoke).status_code == 404
    owner.post(revoke)
    assert client.get("/api/v1/results/", headers=bearer).status_code == 401


def test_a_switched_off_account_loses_its_tokens(api_as):
    api = api_as("viewer")
    User.objects.update(is_active=False)
    assert api.get("/api/v1/results/").status_code == 401


def test_an_administrator_adds_an_account_but_cannot_remove_the_last_one(pages_as, account):
    admin = pages_as("admin")
    page = admin.post("/users/new/", {"username": "bo", "role": "planner", "is_active": "on"})
    password = re.search(r'class="secret">(.*?)<', page.text)[1]
    assert User.objects.get(username="bo").check_password(password)
    demoted = {"username": "admin", "role": "viewer", "is_active": "on"}
    assert "last administrator" in text_of(admin.post(f"/users/{account('admin').pk}/", demoted))
