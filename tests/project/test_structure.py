"""What docs/architecture.md says of the binding."""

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


def test_the_modules_of_the_binding_import_no_cycle():
    def top(path):
        return path.relative_to(BINDING).parts[0].removesuffix(".rs")

    modules = {top(path) for path in SOURCES} - {"lib"}
    needs = {module: set() for module in modules}
    for path, source in SOURCES.items():
        code = re.sub(r"//.*", "", source)
        groups = re.findall(r"crate::\{([^;]*)\};|crate::(\w+)", code)
        named = {name for group in groups for name in re.findall(r"\w+", " ".join(group))}
        needs.get(top(path), set()).update(named & modules - {top(path)})
    assert "array" in needs["output"]
    graphlib.TopologicalSorter(needs).prepare()
