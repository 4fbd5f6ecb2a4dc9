"""The `resurs` command, which is Django's command line with our settings."""

import io
import os
import sys
from importlib.metadata import version

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "resurs.settings")
    for stream in (sys.stdout, sys.stderr):  # a terminal may lack the letters of a name
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = sys.argv[1:]
    if arguments in (["--version"], ["version"]):  # Django would give its own
        print(version("resurs"))
        return
    # The demo has a database of its own, so the flag must be known before settings are read.
    if "--demo" in arguments:
        arguments.remove("--demo")
        os.environ["RESURS_DEMO"] = "true"
    if arguments[:1] != ["serve"]:  # other commands print their outcome themselves
        os.environ.setdefault("RESURS_LOG_LEVEL", "warning")
    try:
        execute_from_command_line(["resurs", *arguments])
    except ImproperlyConfigured as error:
        sys.exit(f"resurs: {error}")
