"""Running the Criterion benchmarks, and reading what they found."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator

from .harness import Target, cores
from .inputs import SCRATCH

Results = dict[tuple[str, ...], float]
"""By group and the words of a benchmark's id: the median ns an item, or the bytes an element."""


def run() -> Results:
    home, command = SCRATCH / "criterion", ["cargo", "bench", "--locked", "--bench", "criterion"]
    shutil.rmtree(home, ignore_errors=True)
    with cores(2):
        subprocess.run([*command, "--no-run"], check=True)
    results: Results = {}
    environment, group = os.environ | {"CRITERION_HOME": str(home)}, ""
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as bench:
        for line in bench.stdout or ():
            print(line, end="", file=sys.stderr)
            group = line.split("/")[0] if "/build " in line else group
            if line.startswith("bytes "):
                _, method, n, size = line.split()
                results[group, "bytes", method, n] = int(size) / int(n)
    if bench.returncode:
        raise subprocess.CalledProcessError(bench.returncode, command)
    for path in home.glob("*/*/new/benchmark.json"):
        about = json.loads(path.read_text())
        median = json.loads(path.with_name("estimates.json").read_text())["median"]
        key = about["group_id"], *about["function_id"].split()
        results[key] = median["point_estimate"] / about["throughput"]["Elements"]
    return results


def targets(results: Results) -> Iterator[Target]:
    for key, work in (
        ("build", "range build"),
        ("30", "batch `argmin`, widths to 30"),
        ("1000", "batch `argmin`, widths to 1,000"),
        ("4000000", "batch `argmin`, wide ranges"),
    ):
        ours, theirs = (results["rival", key, side] for side in ("ours", "theirs"))
        yield Target(work, "`FastRmq`", ours, theirs, 2)
