"""No name or signature of a release is removed or narrowed."""

import json

import pytest
import signatures
from places import ROOT

RELEASES = sorted(ROOT.glob("tests/released/*.json"))
BY_POSITION = {"POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"}
BY_NAME = {"POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY"}


def narrowings(old, new):
    """The ways in which a call that fits the parameters `old` could fail or change under `new`."""
    named = {name: (at, kind, default) for at, (name, kind, default) in enumerate(new)}
    for at, (name, kind, default) in enumerate(old):
        if name not in named:
            yield f"{name} is gone"
            continue
        new_at, new_kind, new_default = named.pop(name)
        if kind in BY_POSITION and (new_kind not in BY_POSITION or new_at != at):
            yield f"{name} is no longer at position {at}"
        if kind in BY_NAME and new_kind not in BY_NAME:
            yield f"{name} is no longer a keyword"
        # `...` stood for "not passed", which may be shown in any way.
        if (
            default is not None
            and new_default != default
            and not (default == "Ellipsis" and new_default)
        ):
            yield f"the default of {name} is no longer {default}"
    for name, (_, kind, default) in named.items():
        if default is None and not kind.startswith("VAR_"):
            yield f"{name} is new and required"


def breaks(released, current):
    for name, old in released.items():
        new = current.get(name)
        if new is None or old.keys() - new.keys():
            yield f"{name} is gone"
            continue
        for base in set(old.get("bases", [])) - set(new.get("bases", [])):
            yield f"{name} is no longer a {base}"
        if "parameters" in old:
            yield from (
                f"{name}: {how}" for how in narrowings(old["parameters"], new["parameters"])
            )


def test_every_released_name_and_signature_still_holds():
    current = signatures.interface()
    assert RELEASES
    for path in RELEASES:
        assert list(breaks(json.loads(path.read_text("utf-8")), current)) == [], path.name


@pytest.mark.parametrize(
    ("changed", "allowed"),
    [
        (lambda a, b=1, *, c=2: 0, True),
        (lambda a=0, b=1, c=2, *, d=3: 0, True),
        (lambda a, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, /, b=1, *, c=2: 0, False),
        (lambda a, d=0, b=1, *, c=2: 0, False),
        (lambda a, b, *, c=2: 0, False),
        (lambda a, b=1, *, c=3: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
    ],
)
def test_the_comparison_allows_only_widening(changed, allowed):
    old = {"f": {"parameters": signatures.parameters(lambda a, b=1, *, c=2: 0)}}
    new = {"f": {"parameters": signatures.parameters(changed)}}
    assert (list(breaks(old, new)) == []) == allowed
    assert list(breaks(old, {})) == ["f is gone"]
