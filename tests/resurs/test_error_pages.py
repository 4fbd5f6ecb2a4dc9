"""Each refusal is one of our own pages, and its title says which."""

import re

from django.test import Client
from django.views.defaults import server_error


def title_of(answer):
    return answer.status_code, re.search("<title>(.*) · Resurs<", answer.content.decode())[1]


def test_each_refusal_has_a_title_of_its_own(pages_as, rf, settings):
    viewer, visitor = pages_as("viewer"), Client()
    assert title_of(viewer.get("/forecast/?months=99")) == (400, "Not understood")
    assert title_of(viewer.get("/users/")) == (403, "Not allowed")
    assert title_of(viewer.get("/nowhere/")) == (404, "No such page")
    assert title_of(Client(enforce_csrf_checks=True).post("/login/")) == (403, "Form expired")
    assert title_of(server_error(rf.get("/"))) == (500, "Server error")
    for _guess in range(settings.AXES_FAILURE_LIMIT):
        answer = visitor.post("/login/", {"username": "viewer", "password": "wrong"})
    assert title_of(answer) == (429, "Locked out")


def test_an_unknown_host_is_told_which_setting_lacks_it(client):
    """With no database, since any caller can bring this page about."""
    answer = client.get("/login/", headers={"Host": "fleet.test"})
    assert title_of(answer) == (400, "Not understood")
    assert "RESURS_HOSTS" in answer.text
    assert "fleet.test" not in answer.text


def test_an_unknown_host_is_logged_in_one_line_that_names_our_setting(client, caplog):
    client.get("/login/", headers={"Host": "fleet.test"})
    (line,) = (each for each in caplog.records if each.name.endswith("DisallowedHost"))
    assert "add 'fleet.test' to RESURS_HOSTS" in line.getMessage()
    assert not line.exc_info
