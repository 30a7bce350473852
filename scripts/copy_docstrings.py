"""Copies the binding's docstrings to where they are also needed: python scripts/copy_docstrings.py

They are written once, in python/src. Editors read the stub instead, and docs/reference.md lists
their first lines. Run this on an installed build after changing one; a test fails until you do.
"""

import ast
import inspect
import re
import subprocess
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

import concestor
import concestor.dask
import concestor.polars

ROOT = Path(__file__).resolve().parents[1]
STUB = ROOT / "python" / "concestor" / "_core.pyi"
REFERENCE = ROOT / "docs" / "reference.md"

SUBJECTS = {
    "Trees and taxonomies": "Tree Taxonomy read_tree read_trees read_taxdump EulerTour",
    "DAGs and ontologies": "Dag Similarity read_obo",
    "Ranges": "RangeMin RangeMax DynamicRangeMin DynamicRangeMax cartesian_tree",
    "Rolling windows": "rolling_min rolling_max rolling_argmin rolling_argmax next_greater "
    "next_smaller",
    "Texts": "RangeDistinct SuffixIndex",
    "Saved files and threads": "load get_num_threads set_num_threads",
    "Dask": " ".join(f"dask.{name}" for name in concestor.dask.__all__),
    "polars": " ".join(f"polars.{name}" for name in concestor.polars.__all__),
    "Errors and warnings": "UnknownNodeError AmbiguousNameError ConcestorWarning",
}
"""Every public name, in the order in which the manual and the site list them."""

Definition = ast.ClassDef | ast.FunctionDef


def _documented(body: list[ast.stmt], owner: object) -> Iterator[tuple[Definition, str]]:
    """Each definition that has a docstring at run time, with it. Of overloads, the first."""
    seen = set()
    for node in body:
        if not isinstance(node, Definition) or node.name in seen or node.name.startswith("__"):
            continue
        seen.add(node.name)
        value = getattr(owner, node.name, None)
        if value is None:
            continue
        if value.__doc__:
            yield node, inspect.cleandoc(value.__doc__)
        if isinstance(node, ast.ClassDef):
            yield from _documented(node.body, value)


def stub() -> str:
    """The stub, with today's docstrings."""
    text = STUB.read_text("utf-8")
    lines = text.encode().splitlines(keepends=True)
    # From the end, so that each edit leaves the earlier positions true.
    for node, doc in reversed(list(_documented(ast.parse(text).body, concestor._core))):
        first, indent = node.body[0], " " * (node.col_offset + 4)
        end = '\n"""' if "\n" in doc else '"""'
        literal = textwrap.indent(("r" if "\\" in doc else "") + '"""' + doc + end, indent) + "\n"
        if isinstance(first, ast.Expr):  # An old docstring, or `...`.
            before = lines[first.lineno - 1][: first.col_offset].rstrip()
            lines[first.lineno - 1 : first.end_lineno] = [
                before + b"\n" if before else b"",
                literal.encode(),
            ]
        else:
            lines[node.lineno - 1] += literal.encode()
    ruff = [sys.executable, "-m", "ruff", "format", "--stdin-filename", str(STUB)]
    return subprocess.check_output(ruff, input=b"".join(lines), cwd=ROOT).decode()


def public_names() -> Iterator[tuple[str, object]]:
    """Every public class and function by its dotted name, each class followed by its members."""
    for module, prefix in (
        (concestor, ""),
        (concestor.dask, "dask."),
        (concestor.polars, "polars."),
    ):
        for name in module.__all__:
            yield prefix + name, (value := getattr(module, name))
            if isinstance(value, type) and not issubclass(value, tuple):
                shared = [base for base in value.__mro__[1:] if base.__name__.startswith("_")]
                owners = [value] if value.__base__.__name__ in module.__all__ else [value, *shared]
                for member in sorted({member for owner in owners for member in vars(owner)}):
                    if not member.startswith("_"):
                        yield f"{prefix}{name}.{member}", getattr(value, member)


def reference() -> str:
    """docs/reference.md, with today's list of names."""
    summaries: dict[str, str] = {}
    members: dict[str, list[tuple[bool, str]]] = {}
    for name, value in public_names():
        owner, _, member = name.rpartition(".")
        if owner in summaries:
            members[owner].append((not callable(value), f"`{member}`"))
        else:
            summary = (inspect.getdoc(value) or "").split("\n\n")[0]
            summaries[name], members[name] = " ".join(summary.replace("``", "`").split()), []
    if unlisted := summaries.keys() ^ set(" ".join(SUBJECTS.values()).split()):
        raise LookupError(f"SUBJECTS does not agree with the package about {sorted(unlisted)}")
    lines = []
    for subject, names in SUBJECTS.items():
        lines += [f"### {subject}", "", "| name | what it is | methods, then attributes |"]
        lines += ["| --- | --- | --- |"]
        for name in names.split():
            listed = ", ".join(member for _, member in sorted(members[name]))
            lines += [f"| `{name}` | {summaries[name]} | {listed} |"]
        lines += [""]
    table = "\n".join(lines[:-1])
    marks = re.compile(r"(?<=<!-- names -->\n).*(?=<!-- end -->)", re.S)
    return marks.sub(lambda _: table + "\n", REFERENCE.read_text("utf-8"))


if __name__ == "__main__":
    for path, text in ((STUB, stub()), (REFERENCE, reference())):
        path.write_text(text, "utf-8", newline="\n")
