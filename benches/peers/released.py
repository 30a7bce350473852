"""Our own releases as peers: `from .released import first, second`.

Two builds of one package cannot share a process. So the first time that a release is needed, its
commit is built, and the wheel is unpacked beside the working copy under another name.
"""

import importlib
import importlib.util
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path
from types import ModuleType

# The name is also compiled into the extension module, so the new one must be just as long.
RELEASES = {"first": ("43c97c9", "concest_1"), "second": ("a032ce0", "concest_2")}


def unpack(wheel: Path, package: str) -> None:
    with zipfile.ZipFile(wheel) as archive:
        for name in archive.namelist():
            if name.startswith("concestor/"):
                path = Path(sysconfig.get_path("platlib"), package, name.partition("/")[2])
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(archive.read(name).replace(b"concestor", package.encode()))
    importlib.invalidate_caches()


def __getattr__(release: str) -> ModuleType:
    if release not in RELEASES:
        raise AttributeError(release)
    commit, package = RELEASES[release]
    if importlib.util.find_spec(package) is None:
        source = f"git+{Path(__file__).resolve().parents[2].as_uri()}@{commit}"
        with tempfile.TemporaryDirectory() as folder:
            pip = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps"]
            subprocess.check_call([*pip, "--wheel-dir", folder, source])
            unpack(next(Path(folder).glob("*.whl")), package)
    module = importlib.import_module(package)
    module.set_num_threads(1)
    return module
