"""Tests never see the installation's data, database or broker."""

import atexit
import os
import shutil
import tempfile

from tests.services import without_installation

_environment = without_installation()
os.environ.clear()
os.environ.update(_environment, RESURS_DATA_DIR=tempfile.mkdtemp(prefix="resurs-test-"))
atexit.register(shutil.rmtree, os.environ["RESURS_DATA_DIR"], ignore_errors=True)
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")

from resurs.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # for speed
WHITENOISE_AUTOREFRESH = True  # otherwise each test's client lists every static file
if not os.environ["DATABASE_URL"]:  # pytest-django does not know our engine for SQLite's
    DATABASES["default"]["TEST"] = {"NAME": ":memory:"}  # noqa: F405
