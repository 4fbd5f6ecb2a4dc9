"""Bodies that come in chunks, with no Content-Length, through a real gunicorn."""

import http.client
import json
import socket
from contextlib import closing
from zlib import crc32, decompress

import pytest

from tests.system.installation import Installation

JSON, FORM = "application/json", "multipart/form-data; boundary=mark"
PART = "--mark\r\nContent-Disposition: form-data; name={}\r\n\r\n{}\r\n".format


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("gunicorn")) as found:
        found.resurs("adduser", "planner", "--role", "planner")
        found.token = found.resurs("token", "planner")
        found.serve_with_gunicorn()
        yield found


def connect(site):
    return closing(http.client.HTTPConnection(site.address.removeprefix("http://"), timeout=60))


def in_chunks(site, method, route, text, content_type=JSON):
    body = text.encode()
    size = len(body) // 3 + 1
    chunks = (body[start : start + size] for start in range(0, len(body), size))
    headers = {"Authorization": f"Bearer {site.token}", "Content-Type": content_type}
    with connect(site) as connection:
        connection.request(method, f"/api/v1/{route}", chunks, headers)
        answer = connection.getresponse()
        return answer.status, json.load(answer)


def test_a_change_that_comes_in_chunks_is_saved(site):
    route = f"depots/{site.api('depots/', {'name': 'North'})['id']}/"
    assert in_chunks(site, "PATCH", route, '{"name": "Łódź"}')[0] == 200
    assert site.api(route)["name"] == "Łódź"


def test_a_large_file_and_its_options_may_come_in_chunks(site):
    sheet = "vehicle,type\n" + "1,Bus\n" * 500_000  # over the limit of any other body
    form = PART('"kind"', "vehicles") + PART('"file"; filename="a.csv"', sheet) + "--mark--\r\n"
    status, batch = in_chunks(site, "POST", "imports/", form, FORM)
    assert status == 202
    stored = site.rows("SELECT packed FROM fleet_importchunk ORDER BY id")
    assert crc32(b"".join(decompress(piece) for (piece,) in stored)) == crc32(sheet.encode())
    status, refusal = in_chunks(site, "POST", f"imports/{batch['id']}/commit/", '{"guess": "?"}')
    assert (status, list(refusal)) == (400, ["guess"])


def test_chunks_have_the_limit_of_any_other_body(site):
    body = '{"name": "Wide"}'.ljust(5 * 2**19)
    refusal = {"detail": "The request is over the limit of 2.5 MB."}
    assert in_chunks(site, "POST", "depots/", body + " ") == (400, refusal)
    assert in_chunks(site, "POST", "depots/", body)[0] == 201


@pytest.mark.parametrize("ending", [b"", b"zz\r\n", b"0\r\nno header\r\n\r\n"])
def test_a_body_that_breaks_off_saves_nothing(site, ending):
    with connect(site) as connection:
        connection.putrequest("POST", "/api/v1/depots/")
        connection.putheader("Authorization", f"Bearer {site.token}")
        connection.putheader("Content-Type", JSON)
        connection.putheader("Transfer-Encoding", "chunked")
        connection.endheaders(b'f\r\n{"name": "Cut"}\r\n' + ending)
        connection.sock.shutdown(socket.SHUT_WR)
        answer = connection.getresponse()
        assert (answer.status, "did not arrive whole" in answer.read().decode()) == (400, True)
    assert site.api("depots/?search=cut")["count"] == 0
