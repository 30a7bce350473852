"""The README, the docs, the docstrings and the examples."""

import inspect
import re
import shutil
import subprocess
import sys

import copy_docstrings
import matplotlib
import pytest
import samples
from places import ROOT

import concestor as cc

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
matplotlib.use("agg")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_samples_and_links(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8")
    assert samples.run_page(page) == text.count(">>> ")
    for link in re.findall(r"\]\((?!https:)([^)#]+)", text):
        assert (page.parent / link).exists(), link


def test_docstring_samples(monkeypatch):
    monkeypatch.chdir(ROOT)
    members = [("concestor", cc), *copy_docstrings.public_names()]
    assert sum(samples.run(inspect.getdoc(value), name, cc=cc) for name, value in members) > 20


@pytest.mark.parametrize(
    ("example", "prints"),
    [
        ("first_look.py", "1,000,000 steps: 1,000,000 ranges in"),
        (
            "assign_reads.py",
            "read1\tfamily\tEnterobacteriaceae\nread2\tsubfamily\tHomininae\n"
            "read3\tspecies\tEscherichia coli\nread4\tunassigned\n",
        ),
        ("target_or_stop.py", "target first\t19713\nstop first\t54422\n"),
        ("tip_distances.py", "human\tchimpanzee\t12\nchimpanzee\thuman\t12\ngorilla\thuman\t16\n"),
    ],
)
def test_examples(example, prints):
    assert prints in subprocess.check_output(
        [sys.executable, ROOT / "examples" / example], text=True
    )
