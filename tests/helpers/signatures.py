"""The public Python interface as text. After a release, record it:

python tests/helpers/signatures.py > tests/released/VERSION.json
"""

import inspect
import json

import concestor as cc
import concestor.dask
import concestor.polars

PROTOCOLS = {"__len__", "__contains__", "__reduce__", "__iter__"}


def shown(default):
    """Python 3.11 reads `('a',)` in a compiled signature as `'a'`, so here every version does."""
    return repr(default[0] if isinstance(default, tuple) and len(default) == 1 else default)


def parameters(function):
    """Each parameter's name, kind and default, with `self` left out."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else shown(p.default)]
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]


def describe_class(name, cls):
    entry = {"bases": [base.__name__ for base in cls.__mro__ if base.__name__[0] != "_"]}
    if cls.__text_signature__ or issubclass(cls, tuple):
        entry["parameters"] = parameters(cls)
    yield name, entry
    own = [base for base in cls.__mro__ if base.__module__.startswith("concestor")]
    for member in sorted({member for base in own for member in vars(base)}):
        if member in PROTOCOLS:
            yield f"{name}.{member}", {}
        elif member[0] != "_":
            value = getattr(cls, member)
            yield f"{name}.{member}", {"parameters": parameters(value)} if callable(value) else {}


def interface():
    """What there is to know of each public name, by its dotted path."""
    found = {"__version__": {}} if hasattr(cc, "__version__") else {}
    names = [(name, getattr(cc, name)) for name in [*cc.__all__, "_from_bytes"]]
    for prefix, module in (("dask", concestor.dask), ("polars", concestor.polars)):
        names += [(f"{prefix}.{name}", getattr(module, name)) for name in module.__all__]
    for name, value in names:
        if isinstance(value, type):
            found.update(describe_class(name, value))
        else:
            found[name] = {"parameters": parameters(value)}
    return found


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in interface().items())
    print("{\n" + ",\n".join(lines) + "\n}")
