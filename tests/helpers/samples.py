"""Runs the code samples of a Markdown page: python samples.py PAGE. It needs only the package."""

import doctest
import re
import sys
from pathlib import Path


def run(text, name, **names):
    """How many samples there are in `text`. Every one must give the output shown."""
    test = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert not failed, f"{failed} samples in {name} are wrong"
    return tried


def run_page(path):
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", path.read_text("utf-8"), re.M | re.S)
    assert {language for language, _ in blocks} <= {"pycon", "sh"}, "only pycon samples are run"
    return run("\n".join(code for language, code in blocks if language == "pycon"), path.name)


if __name__ == "__main__":
    assert run_page(Path(sys.argv[1])) > 0
