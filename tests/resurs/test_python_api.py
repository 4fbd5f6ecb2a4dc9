"""The Python API is what docs/python.md lists, and all of its examples run."""

import doctest
import pkgutil
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from optimization.advice.from_lives import Terms, advise_on_lives

PAGE = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
PACKAGES = ["reliability.numerics", "optimization.numerics", "planning.numerics"]
PUBLIC = [(package, name) for package in PACKAGES for name in import_module(package).__all__]


def run_examples(text, name):
    """Run them with nothing imported, as a reader would, and return the variables they set."""
    examples, report = doctest.DocTestParser().get_doctest(text, {}, name, None, 0), []
    result = doctest.DocTestRunner(verbose=False).run(
        examples, out=report.append, clear_globs=False
    )
    assert result.attempted, f"{name} has no example"
    assert not result.failed, "".join(report)
    return examples.globs


@pytest.mark.parametrize(("package", "name"), PUBLIC)
def test_each_public_name_has_an_example_that_runs(package, name):
    run_examples(getattr(import_module(package), name).__doc__ or "", name)


def test_the_guide_runs_and_comes_to_the_same_interval_as_the_application():
    guide = run_examples(PAGE, "python.md")
    terms = Terms(guide["cost_failure"], guide["cost_planned"], current_interval=60_000)
    advice = advise_on_lives(guide["lives"], terms)
    assert advice.step
    assert advice.interval == pytest.approx(guide["advised"].interval)
    assert not advice.saving_share


@pytest.mark.parametrize("package", PACKAGES)
def test_the_guide_lists_exactly_the_public_names(package):
    table = PAGE.split(f"### `{package}`")[1].split("\n#")[0]
    first_column = " ".join(re.findall(r"^\|(.*?)\|", table, re.MULTILINE))
    assert sorted(re.findall(r"`(\w+)`", first_column)) == sorted(import_module(package).__all__)


@pytest.mark.parametrize("package", PACKAGES)
def test_no_public_name_hides_a_submodule(package):
    module = import_module(package)
    assert not {each.name for each in pkgutil.iter_modules(module.__path__)} & set(module.__all__)


def test_public_names_are_offered_at_once_but_imported_only_when_used_and_without_django():
    program = (
        f"import sys, {', '.join(PACKAGES)}\n"
        "assert 'best_age' in dir(optimization.numerics)\n"
        "assert not hasattr(reliability.numerics, 'floats')\n"
        "assert 'numpy' not in sys.modules\n"
        + "".join(f"from {package} import *\n" for package in PACKAGES)
        + "assert Weibull and best_age and solve and 'django' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
