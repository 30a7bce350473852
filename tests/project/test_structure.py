"""What docs/architecture.md says of the crate's layers and of the binding."""

import graphlib
import re

from places import ROOT

import concestor as cc

BINDING = ROOT / "python" / "src"
SOURCES = {path: path.read_text("utf-8") for path in BINDING.rglob("*.rs")}


def test_every_adapter_resolves():
    table = re.findall(r'= "(concestor[\w.]*)", "(\w+)";', SOURCES[BINDING / "adapters.rs"])
    adapters = cc._core._adapters()
    assert len(adapters) == len(table) > 0
    assert all(map(callable, adapters))


def test_only_the_table_of_adapters_imports_the_package():
    importing = re.compile(r'import\((py, )?"concestor')
    assert [path.name for path, source in SOURCES.items() if importing.search(source)] == []


def imports(folder):
    """The other top-level modules that each one of a crate names, outside its tests."""

    def top(path):
        return path.relative_to(folder).parts[0].removesuffix(".rs")

    paths = [path for path in folder.rglob("*.rs") if path.stem not in ("lib", "tests")]
    needs = {top(path): set() for path in paths}
    for path in paths:
        code = re.sub(
            r"//.*", "", path.read_text("utf-8").partition("#[cfg(test)]\nmod tests {")[0]
        )
        groups = re.findall(r"crate::\{([^;]*)\};|crate::(\w+)", code)
        named = {name for group in groups for name in re.findall(r"\w+", " ".join(group))}
        needs[top(path)].update(named & needs.keys() - {top(path)})
    return needs


def test_the_modules_of_the_binding_import_no_cycle():
    needs = imports(BINDING)
    assert "array" in needs["output"]
    graphlib.TopologicalSorter(needs).prepare()


def test_each_layer_of_the_crate_imports_only_from_those_below_it():
    """The layers are the rows of the manual's table."""
    rows = re.findall(
        r"^\| (`src/.*?) \|", (ROOT / "docs/architecture.md").read_text("utf-8"), re.M
    )
    depth = {name: at for at, row in enumerate(rows) for name in re.findall(r"`src/(\w+)", row)}
    needs = imports(ROOT / "src")
    assert needs.keys() == depth.keys()
    assert "rmq" in needs["lca"]
    upward = [
        (name, other) for name in needs for other in needs[name] if depth[other] < depth[name]
    ]
    assert upward == []


def test_the_core_gives_no_advice_in_python():
    python = re.compile(
        r"\b[a-z_]+=(True|False|[ ,)]|\\\"|\{)|read_trees?\b[^(<]|\b[A-Z][a-z]+\.from_[a-z]+[^(\w]"
    )
    for path in (ROOT / "src").rglob("*.rs"):
        code = re.sub(r"(?m)^\s*//.*", "", path.read_text("utf-8").partition("#[cfg(test)]")[0])
        # These two spell out a file's own syntax.
        code = code.replace("{{key=", "").replace(",next=", "")
        assert not (found := python.search(code)), f"{path.name}: {found[0]}"
