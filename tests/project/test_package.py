"""What importing the package does and needs."""

from importlib import metadata, resources

import pytest
from twins import run_python

import concestor as cc


def test_importing_and_querying_load_no_extra():
    code = """
        import numpy
        before = set(sys.modules)
        import concestor as cc
        cc.Tree.from_edges(child=("b",), parent=("a",)).lca_groups([["a"]])
        cc.RangeMin([1.5]).min(range(1), 1)
        print(*{name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
    """
    assert set(run_python(code).split()) <= {"concestor", "numpy"}
    assert [need for need in metadata.requires("concestor") if "extra" not in need] == [
        "numpy>=1.24"
    ]


@pytest.mark.parametrize(
    ("module", "use", "extra"),
    [
        ("matplotlib", "cc.Tree([-1]).plot()", "plot"),
        ("dask", "import concestor.dask", "dask"),
        ("polars", "import concestor.polars", "polars"),
    ],
)
def test_a_missing_extra_gives_the_install_command(module, use, extra):
    code = f"""
        sys.modules[{module!r}] = None
        import concestor as cc
        try:
            {use}
        except ImportError as error:
            print(error)
    """
    assert f'pip install "concestor[{extra}]"' in run_python(code)


def test_types_and_version_are_shipped():
    assert {"py.typed", "_core.pyi"} <= {file.name for file in resources.files(cc).iterdir()}
    assert cc.__version__ == metadata.version("concestor")
