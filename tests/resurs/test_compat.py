"""Release 0.1.0's paths and names give the very objects that their new ones do."""

import subprocess
import sys
from importlib import import_module

import pytest

from resurs.compat.moved import MOVED


def test_every_entry_of_the_table_gives_the_same_object():
    for old, new in MOVED.items():
        module, _, name = old.partition(":")
        home = MOVED.get(module, module)
        if name:
            path, _, new_name = new.rpartition(":")
            found = getattr(import_module(module), name)
            assert found is getattr(import_module(path or home), new_name), old
        elif not new.startswith(f"{old}."):  # else the old path is now a package
            assert import_module(old) is import_module(new), old


def test_an_old_program_runs_in_a_new_process_and_without_django():
    program = (
        "import sys, reliability.numerics.goodness\n"
        "from planning.numerics import schedule\n"
        "from planning.numerics.forecast_laws import Laws\n"
        "assert reliability.numerics.goodness.kolmogorov and schedule.solve and Laws\n"
        "assert 'django' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_what_never_existed_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        import_module("fleet.pages.nothing")
    with pytest.raises(AttributeError):
        _ = import_module("fleet.odometer").nothing
