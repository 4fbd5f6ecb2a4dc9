"""The limits on a body in chunks. tests/system/test_gunicorn.py sends some to a real server."""

import io

from fleet.importer.files import limits

CHUNKED = {"CONTENT_LENGTH": "", "HTTP_TRANSFER_ENCODING": "chunked"}


def test_reading_stops_at_the_limit_of_an_upload(api, settings):
    assert settings.RESURS_MOST_UPLOAD_BYTES == limits.MOST_BYTES + limits.MEGABYTE
    settings.RESURS_MOST_UPLOAD_BYTES = 3 * limits.MEGABYTE
    body = io.BytesIO(bytes(9 * limits.MEGABYTE))
    server = {"wsgi.input": body, "wsgi.input_terminated": True}
    form = {"content_type": "multipart/form-data; boundary=mark"}
    answer = api.generic("POST", "/api/v1/imports/", "-", **CHUNKED, **server, **form)
    assert answer.status_code == 400
    assert answer.json() == {"detail": "The request is over the limit of 3 MB."}
    assert body.tell() < 4 * limits.MEGABYTE


def test_chunks_are_refused_where_the_server_cannot_tell_their_end(api):
    assert api.post("/api/v1/depots/", {"name": "North"}, **CHUNKED).status_code == 411
