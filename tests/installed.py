"""Install Resurs outside the checkout, and look at its demo there.

`python -m tests.installed` builds a wheel, and lends it this environment's dependencies. With
`--fresh` it installs those anew too, and with `--git` it installs the last commit and not a wheel.
"""

import argparse
import re
import subprocess
import sys
import sysconfig
import tempfile
import urllib.request
from pathlib import Path
from urllib.parse import urlencode

from tests.system.installation import ROOT, Installation

SHIPPED = ("resurs", "fleet", "reliability", "optimization", "planning", "templates", "static")


def install(folder, fresh, git):
    """Returns the new environment's folder of packages."""
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "env"], check=True)
    source = f"git+{ROOT.as_uri()}"
    if not git:
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
        (source,) = folder.glob("*.whl")
    into = [*pip, "--python", folder / "env" / "bin" / "python", "install", "--no-compile"]
    subprocess.run([*into, *([] if fresh else ["--no-deps"]), source], check=True)
    (packages,) = folder.glob("env/lib/python*/site-packages")
    if not fresh:  # a plain path, so the link from there to the checkout is not followed
        (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return packages


def check_files(packages, git):
    listing = ["ls-tree", "-r", "--name-only", "HEAD"] if git else ["ls-files"]
    names = subprocess.check_output(["git", *listing, *SHIPPED], cwd=ROOT, text=True).splitlines()
    places = [re.sub(r"^(?=templates/|static/)", "resurs/", name) for name in names]
    missing = [place for place in places if not (packages / place).is_file()]
    assert not missing, f"Not installed: {missing}"
    return [name for name in names if name.startswith("static/")]


def check_demo(site, assets):
    """Every page that the overview links to, and every file that those load."""
    handlers = urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
    browser = urllib.request.build_opener(*handlers)

    def fetch(path, form=None):
        with browser.open(site.address + path, form and urlencode(form).encode(), 120) as answer:
            return answer.read().decode(errors="replace")

    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', fetch("/login/"))[1]
    password = re.search(r"Password: (\S+)", site.greeting)[1]
    form = {"username": "admin", "password": password, "csrfmiddlewaretoken": token}
    overview = fetch("/login/", form)
    assert "Demo Transit" in overview
    pages = set(re.findall(r'<a [^>]*href="(/[^"?#]*)"', overview))
    files = {f"/{name}" for name in assets}
    for page in pages:
        files.update(re.findall(r'"(/static/[^"]+)"', fetch(page)))
    assert all(map(fetch, files))
    assert "Traceback" not in site.log(), site.log()
    print(f"The installed demo serves {len(pages)} pages and {len(files)} static files.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fresh", action="store_true")
    parser.add_argument("--git", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="resurs-installed-") as name:
        folder = Path(name)
        assets = check_files(install(folder, options.fresh, options.git), options.git)
        with Installation(folder, PYTHONPATH="") as site:
            site.serve("--demo", program=[folder / "env" / "bin" / "resurs"], cwd=folder)
            check_demo(site, assets)


if __name__ == "__main__":
    main()
