"""Installs each kind of package into a clean environment outside the checkout, and runs the README.

python tests/check_packages.py [PYTHON ...]

The git URL installs the last commit. The wheel goes on each interpreter, by default all from 3.11
that are on the path or under pyenv, with the oldest NumPy built for it and with the newest.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OLDEST_NUMPY = {11: "1.24.0", 12: "1.26.0", 13: "2.1.0", 14: "2.3.2"}
"""By Python's minor version."""


def run(*command, **options):
    subprocess.run(command, check=True, **options)


def interpreters():
    """One for each minor version."""
    folders = [*map(Path, os.get_exec_path()), *Path.home().glob(".pyenv/versions/*/bin")]
    found = [path for folder in folders for path in folder.glob("python3.1[0-9]")]
    by_minor = {}
    for python in sys.argv[1:] or found:
        asked = [python, "-c", "import sys; print(sys.version_info.minor)"]
        minor = subprocess.run(asked, capture_output=True, text=True, check=bool(sys.argv[1:]))
        if minor.returncode == 0 and int(minor.stdout) >= 11:
            by_minor.setdefault(int(minor.stdout), python)
    return sorted(by_minor.items())


def check(what, python, *requirements):
    with tempfile.TemporaryDirectory() as folder:
        run(python, "-m", "venv", folder)
        inside = Path(folder, "bin", "python")
        run(inside, "-m", "pip", "install", "-q", "--disable-pip-version-check", *requirements)
        run(inside, ROOT / "tests" / "helpers" / "samples.py", ROOT / "README.md", cwd=folder)
    print(f"ok: {what}", flush=True)


packaging = ["cargo", "package", "--locked", "--allow-dirty"]
said = subprocess.run(packaging, cwd=ROOT, stderr=subprocess.PIPE, text=True)
# The project has no web address yet, which is the one thing that cargo may warn of.
warnings = [line for line in said.stderr.splitlines() if "warning" in line]
assert said.returncode == 0 and all("homepage" in line for line in warnings), said.stderr
with tempfile.TemporaryDirectory() as dist:
    run("maturin", "build", "--release", "--locked", "--quiet", "--out", dist, cwd=ROOT)
    run("maturin", "sdist", "--out", dist, cwd=ROOT)
    (wheel,), (sdist,) = Path(dist).glob("*.whl"), Path(dist).glob("*.tar.gz")
    for minor, python in interpreters():
        oldest = [f"numpy=={OLDEST_NUMPY[minor]}"] if minor in OLDEST_NUMPY else []
        for numpy in [*oldest, "numpy"]:
            check(f"the wheel on Python 3.{minor} with {numpy}", python, wheel, numpy)
    check("the sdist", sys.executable, sdist)
check("a git URL", sys.executable, f"git+{ROOT.as_uri()}")
