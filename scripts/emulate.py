"""Tests other platforms from x86-64 Debian: python scripts/emulate.py [arm] [windows]

For ARM it runs the Rust tests under qemu, and the README's examples on the wheel in dist/. That
needs the packages qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross. For Windows it runs
the Rust tests under Wine, which needs wine, wine64 and gcc-mingw-w64-x86-64-win32.
"""

import subprocess
import sys
from pathlib import Path

import toolchain

WORK = toolchain.ROOT / "target" / "cross"


def run(*command: object, **options: object) -> None:
    subprocess.run([*map(str, command)], check=True, cwd=toolchain.ROOT, **options)


def rust_tests(target: str, compiler: str, runner: str, **variables: str) -> None:
    prefix = f"CARGO_TARGET_{target.upper().replace('-', '_')}"
    environment = toolchain.environment(target) | variables
    environment |= {f"{prefix}_LINKER": compiler, f"{prefix}_RUNNER": runner}
    cargo = environment["CARGO"]
    run(cargo, "test", "--locked", "--tests", "--target", target, env=environment)


def arm_python() -> Path:
    """Unpacks Debian's ARM build of Python into a folder, and changes nothing outside it."""
    root, state = WORK / "arm64", WORK / "apt"
    if not (root / "usr/bin/python3").exists():
        for folder in (state / "lists/partial", state / "archives/partial", root):
            folder.mkdir(parents=True, exist_ok=True)
        (state / "status").touch()
        settings = {"APT::Architecture": "arm64", "APT::Architectures": "arm64"}
        settings |= {"Dir::State": state, "Dir::State::status": state / "status"}
        settings |= {"Dir::Cache": state, "Dir::Cache::archives": state / "archives"}
        apt = ["apt-get", "-qq", *(f"-o{name}={value}" for name, value in settings.items())]
        run(*apt, "update")
        run(*apt, "install", "--download-only", "--no-install-recommends", "python3", "libstdc++6")
        for package in state.glob("archives/*.deb"):
            run("dpkg-deb", "--extract", package, root)
    return root


def arm() -> None:
    qemu = "qemu-aarch64 -L /usr/aarch64-linux-gnu"
    rust_tests("aarch64-unknown-linux-gnu", "aarch64-linux-gnu-gcc", qemu)
    root, (wheel,) = arm_python(), toolchain.ROOT.glob("dist/*manylinux*aarch64.whl")
    python = ["qemu-aarch64", "-L", root, root / "usr/bin/python3"]
    version = (root / "usr/bin/python3").readlink().name.removeprefix("python")
    site = WORK / "arm64-site"
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--upgrade", "--target", site]
    install += ["--platform", "manylinux2014_aarch64", "--python-version", version]
    run(*install, "--only-binary", ":all:", wheel)
    run(*python, "tests/helpers/samples.py", "README.md", env={"PYTHONPATH": str(site)})
    run(*python, "examples/first_look.py", env={"PYTHONPATH": str(site)})


PROCESS_PRNG = """
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL ProcessPrng(BYTE *out, SIZE_T len) { return RtlGenRandom(out, len); }
"""
"""Rust takes its random numbers from this function, which Wine 8 lacks."""


def windows() -> None:
    gcc, shims = "x86_64-w64-mingw32-gcc", WORK / "wine-shims"
    shims.mkdir(parents=True, exist_ok=True)
    dll = shims / "bcryptprimitives.dll"
    run(gcc, "-shared", "-o", dll, "-x", "c", "-", input=PROCESS_PRNG, text=True)
    wine = {"WINEPREFIX": str(WORK / "wine"), "WINEPATH": str(shims), "WINEDEBUG": "-all"}
    rust_tests("x86_64-pc-windows-gnu", gcc, "wine", **wine)


if __name__ == "__main__":
    for platform in sys.argv[1:] or ["arm", "windows"]:
        {"arm": arm, "windows": windows}[platform]()
        print(f"ok: {platform}", flush=True)
