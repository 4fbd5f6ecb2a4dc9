"""The `resurs` command, which is Django's command line with our settings."""

import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "resurs.settings")
    arguments = sys.argv[1:]
    # The demo has a database of its own, so the flag must be known before settings are read.
    if "--demo" in arguments:
        arguments.remove("--demo")
        os.environ["RESURS_DEMO"] = "true"
    try:
        execute_from_command_line(["resurs", *arguments])
    except ImproperlyConfigured as error:
        sys.exit(f"resurs: {error}")
