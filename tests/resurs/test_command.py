import tomllib
from pathlib import Path

from resurs import cli


def test_the_version_is_ours_and_not_djangos(monkeypatch, capsys):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    monkeypatch.setattr("sys.argv", ["resurs", "--version"])
    cli.main()
    assert capsys.readouterr().out == f"{project['version']}\n"
