"""What `help`, an editor and a type checker show."""

import inspect
import pydoc
import re
import subprocess
import sys
import typing

import copy_docstrings
import pytest
from places import ROOT

import concestor as cc

NAMES = dict(copy_docstrings.public_names())


def test_every_public_name_has_a_whole_docstring():
    faults = []
    for name, value in NAMES.items():
        doc = inspect.getdoc(value) or ""
        wanted = [">>> "]
        is_error = isinstance(value, type) and issubclass(value, Exception)
        if callable(value) and not is_error:
            wanted += ["Notes\n-----"]
            if not isinstance(value, type) or value.__text_signature__:
                parameters = set(inspect.signature(value).parameters) - {"self"}
                section = doc.partition("Parameters\n---")[2]
                listed = re.findall(
                    r"\w+", " ".join(re.findall(r"(?m)^\*{0,2}\w[\w, *]*", section))
                )
                faults += [f"{name} lacks {word}" for word in parameters - set(listed)]
        faults += [f"{name} lacks {text!r}" for text in wanted if text not in doc]
    assert len(NAMES) > 150
    assert faults == []


def test_the_stub_and_the_reference_have_the_present_docstrings():
    assert copy_docstrings.STUB.read_text("utf-8") == copy_docstrings.stub(), "run make docstrings"
    assert copy_docstrings.REFERENCE.read_text("utf-8") == copy_docstrings.reference()


def test_help_shows_a_default_that_means_none():
    assert "Ellipsis" not in pydoc.render_doc(cc.RangeMin)
    shown = inspect.signature(cc.RangeMin.min).parameters["default"].default
    with pytest.raises(ValueError, match="the range is empty"):
        cc.RangeMin([1]).min(0, 0, default=shown)


def test_a_type_checker_finds_the_expected_errors_and_no_others(tmp_path):
    usage = ROOT / "tests" / "typing" / "usage.py"
    mypy = [sys.executable, "-m", "mypy", "--strict", "--config-file=", usage]
    done = subprocess.run(mypy, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_type_arguments_work_at_run_time():
    assert typing.get_origin(cc.Tree[str]) is cc.Tree
    assert typing.get_args(cc.Dag[int]) == (int,)


@pytest.mark.parametrize(("alias", "index"), [("Range", cc.RangeMin), ("Tree", cc.Tree)])
def test_the_stub_lists_every_method(alias, index):
    with pytest.raises(ValueError, match="choose from") as error:
        index([-1], method="nonsense")
    literal = re.search(rf"_{alias}Method: [^\]]*", copy_docstrings.STUB.read_text("utf-8"))
    assert re.findall(r'"(\w+)"', literal[0]) == re.findall(r'"(\w+)"', str(error.value))[1:]
