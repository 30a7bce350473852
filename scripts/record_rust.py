"""Records a crate's public interface as Rust code that uses every item with its types spelled out.

    python scripts/record_rust.py [CHECKOUT] > tests/released/VERSION.rs

`tests/released.rs` compiles each record, so the compiler refuses a change that would break a
program. That check needs only a stable compiler, and it sees items that have since been hidden from
the documentation. Only recording reads rustdoc's JSON, whose format may change after Rust 1.95.
"""

import json
import os
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

UNSTABLE = ("Freeze", "UnsafeUnpin", "StructuralPartialEq")
NO_GENERICS: dict[str, Any] = {"params": [], "where_predicates": []}


class UnnamedError(Exception):
    """A signature has a type that no program can name, so no program spells it out."""


def tagged(value: Any) -> tuple[str, Any]:
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def angled(parts: Iterable[str]) -> str:
    return f"<{text}>" if (text := ", ".join(parts)) else ""


class Speller:
    """Writes rustdoc's types as Rust, with `own` for `Self` and `elided` for a missing lifetime."""

    def __init__(self, crate: Any, public: dict[int, str], own: str = "", elided: str = "") -> None:
        self.crate, self.public, self.own, self.elided = crate, public, own, elided

    def lifetime(self, name: str | None) -> str:
        return (self.elided or "'_") if name in (None, "'_") else str(name)

    def path(self, path: Any) -> str:
        if not (name := self.public.get(path["id"], "")):
            parts = self.crate["paths"].get(str(path["id"]), {"path": [""]})["path"]
            if parts[0] not in ("std", "core", "alloc"):
                raise UnnamedError
            name = f"std::{parts[1]}::{parts[-1]}"
        return name + self.arguments(path["args"])

    def arguments(self, arguments: Any) -> str:
        kind, given = tagged(arguments or "none")
        if kind == "parenthesized":
            output = f" -> {self.type(given['output'])}" if given["output"] else ""
            return f"({', '.join(map(self.type, given['inputs']))}){output}"
        if given is None:
            return ""
        equal = [(c["name"], c["binding"]["equality"]["type"]) for c in given["constraints"]]
        fixed = [f"{key} = {self.type(value)}" for key, value in equal]
        return angled([*map(self.argument, given["args"]), *fixed])

    def argument(self, argument: Any) -> str:
        kind, value = tagged(argument)
        if kind == "const":
            return str(value["expr"])
        return self.lifetime(value) if kind == "lifetime" else self.type(value)

    def bounds(self, bounds: Any) -> str:
        def bound(kind: str, value: Any) -> str:
            if kind == "trait_bound":
                return "?" * (value["modifier"] == "maybe") + self.path(value["trait"])
            return self.lifetime(value) if kind == "outlives" else ""

        return " + ".join(filter(None, (bound(*tagged(each)) for each in bounds)))

    def type(self, given: Any) -> str:
        match tagged(given):
            case "resolved_path", path:
                return self.path(path)
            case "generic" | "primitive", name:
                return self.own if name == "Self" else str(name)
            case "borrowed_ref", to:
                mutable = "mut " * to["is_mutable"]
                return f"&{self.lifetime(to['lifetime'])} {mutable}({self.type(to['type'])})"
            case "tuple", parts:
                return "(" + "".join(f"{self.type(part)}, " for part in parts) + ")"
            case "slice", item:
                return f"[{self.type(item)}]"
            case "array", array:
                return f"[{self.type(array['type'])}; {array['len']}]"
            case "impl_trait", bounds:
                return f"impl {self.bounds(bounds)}"
            case "dyn_trait", traits:
                parts = [self.path(each["trait"]) for each in traits["traits"]]
                return "dyn " + " + ".join(filter(None, [*parts, traits["lifetime"]]))
            case "qualified_path", path:
                owner = self.type(path["self_type"])
                return f"<{owner} as {self.path(path['trait'])}>::{path['name']}" + self.arguments(
                    path["args"]
                )
        raise UnnamedError

    def generics(self, *groups: Any, more: Iterable[str] = ()) -> tuple[str, str]:
        """The parameters of some nested items, and their `where` clause."""
        parameters, clauses = list(more), []
        for group in groups:
            for parameter in group["params"]:
                name, (kind, detail) = parameter["name"], tagged(parameter["kind"])
                if kind == "const":
                    parameters.append(f"const {name}: {self.type(detail['type'])}")
                elif not detail.get("is_synthetic"):
                    parameters.append(f"{name}: {self.bounds(detail.get('bounds', ()))}")
            for clause in (each["bound_predicate"] for each in group["where_predicates"]):
                clauses.append(f"{self.type(clause['type'])}: {self.bounds(clause['bounds'])}")
        parameters.sort(key=lambda parameter: parameter[0] != "'")
        return angled(p.removesuffix(": ") for p in parameters), " where " * bool(
            clauses
        ) + ", ".join(clauses)


class Recorder:
    def __init__(self, crate: Any) -> None:
        self.crate = crate
        self.paths = sorted(self.exports(crate["root"], "concestor"), key=lambda pair: pair[1])
        self.public = dict(self.paths)

    def item(self, number: int) -> tuple[Any, str, Any]:
        item = self.crate["index"][str(number)]
        return (item, *tagged(item["inner"]))

    def speller(self, own: str = "", elided: str = "") -> Speller:
        return Speller(self.crate, self.public, own, elided)

    def exports(self, module: int, prefix: str) -> Iterator[tuple[int, str]]:
        for number in self.item(module)[2]["items"]:
            item, kind, inner = self.item(number)
            number, name = (inner["id"], inner["name"]) if kind == "use" else (number, item["name"])
            yield number, f"{prefix}::{name}"
            if self.item(number)[1] == "module":
                yield from self.exports(number, f"{prefix}::{name}")

    def call(
        self, function: Any, callee: str, own: str = "", outer: Any = NO_GENERICS, *more: str
    ) -> str:
        """A function with the same signature, which passes its arguments on."""
        inputs, output = function["sig"]["inputs"], function["sig"]["output"]
        # A method's result borrows from `self`, which a free function has to say.
        lends = bool(inputs) and inputs[0][0] == "self" and "borrowed_ref" in inputs[0][1]
        plain, lent = self.speller(own), self.speller(own, "'own" * lends)
        types = [(plain if at else lent).type(each) for at, (_, each) in enumerate(inputs)]
        generics, where = plain.generics(
            outer, function["generics"], more=["'own"] * lends + list(more)
        )
        names = [f"a{at}" for at in range(len(types))]
        head = ", ".join(map(": ".join, zip(names, types, strict=True)))
        result = f" -> {lent.type(output)}" if output else ""
        return f"fn f{generics}({head}){result}{where} {{ {callee}({', '.join(names)}) }}"

    def members(self, numbers: Any, owner: str, own: str, outer: Any, *more: str) -> Iterator[str]:
        for item, kind, inner in map(self.item, numbers):
            with suppress(UnnamedError):
                path = f"<{owner}>::{item['name']}"
                if kind == "function":
                    yield self.call(inner, path, own, outer, *more)
                elif kind == "assoc_const":
                    constant = {
                        "sig": {"inputs": [], "output": inner["type"]},
                        "generics": NO_GENERICS,
                    }
                    code = self.call(constant, path, own, outer, *more)
                    yield code.replace(f"{path}()", path).replace("'_", "'static")

    def impls(self, numbers: Any) -> Iterator[str]:
        traits = defaultdict(list)
        for _, _, impl in map(self.item, numbers):
            with suppress(UnnamedError):
                own = self.speller().type(impl["for"])
                if impl["trait"] is None:
                    yield from self.members(impl["items"], own, own, impl["generics"])
                elif not (impl["blanket_impl"] or impl["is_negative"]):
                    name = self.speller(own).path(impl["trait"])
                    if not name.endswith(UNSTABLE):
                        traits[own, *self.speller(own).generics(impl["generics"])].append(name)
        for (own, generics, where), names in traits.items():
            own, bounds = (
                text.replace("'_", "'static") for text in (own, " + ".join(sorted(names)))
            )
            yield f"fn f{generics}(a: Box<{own}>) -> Box<impl {bounds} + ?Sized>{where} {{ a }}"

    def fields(self, item: Any, inner: Any, path: str) -> Iterator[str]:
        """A pattern for each variant, or for a struct, with the types of the public fields."""
        generics, where = self.speller().generics(inner["generics"])
        own, arms = path + angled(each["name"] for each in inner["generics"]["params"]), []
        variants = [self.item(number) for number in inner.get("variants", ())]
        shapes = [(f"{path}::{variant['name']}", shape["kind"]) for variant, _, shape in variants]
        for name, shape in [(path, inner["kind"])] if "kind" in inner else shapes:
            kind, detail = tagged(shape)
            numbers = detail if kind == "tuple" else detail["fields"] if detail else []
            fields = [self.item(number) for number in numbers if number is not None]
            is_open = None in numbers or (
                kind != "tuple" and detail and detail["has_stripped_fields"]
            )
            parts = [f"{field['name']}: a{at}" for at, (field, _, _) in enumerate(fields)]
            uses = [
                f"let _: {self.speller().type(t)} = a{at};" for at, (_, _, t) in enumerate(fields)
            ]
            rest = [".."] * bool(is_open or (not variants and "non_exhaustive" in item["attrs"]))
            arms.append(f"{name} {{ {', '.join(parts + rest)} }} => {{ {' '.join(uses)} }}")
        arms += ["_ => {}"] * bool(variants and "non_exhaustive" in item["attrs"])
        yield f"fn f{generics}(a: {own}){where} {{ match a {{ {' '.join(arms)} }} }}"

    def implementation(self, trait: Any, path: str) -> str:
        """A user's own implementation, which has only the required methods."""
        speller, methods = self.speller("Self"), []
        speller.bounds(trait["bounds"])  # A trait whose base cannot be named is sealed.
        for item, kind, inner in map(self.item, trait["items"]):
            if kind != "function" or trait["generics"]["params"]:
                raise UnnamedError
            if not inner["has_body"]:
                inputs, output = inner["sig"]["inputs"], inner["sig"]["output"]
                head = ", ".join(f"{name}: {speller.type(each)}" for name, each in inputs)
                result = f" -> {speller.type(output)}" if output else ""
                generics, where = speller.generics(inner["generics"])
                methods.append(
                    f"fn {item['name']}{generics}({head}){result}{where} {{ loop {{}} }}"
                )
        return f"impl {path} for Mine {{ {' '.join(methods)} }}"

    def uses(self, number: int, path: str) -> Iterator[str]:
        item, kind, inner = self.item(number)
        yield f"use {path};"
        if path != self.public[number]:
            return
        if kind == "function":
            yield self.call(inner, path)
        elif kind == "constant":
            yield f"const _: {self.speller().type(inner['type'])} = {path};"
        elif kind in ("struct", "enum"):
            yield from self.impls(inner["impls"])
            yield from self.fields(item, inner, path)
        elif kind == "trait":
            bound = path + angled(each["name"] for each in inner["generics"]["params"])
            yield from self.members(
                inner["items"], f"X as {bound}", "X", inner["generics"], f"X: {bound}"
            )
            impls = {number: self.item(number)[2] for number in inner["implementations"]}
            is_ours = lambda impl: impl["for"].get("resolved_path", {}).get("id") in self.public  # noqa: E731
            yield from self.impls(number for number, impl in impls.items() if not is_ours(impl))
            yield self.implementation(inner, path)

    def lines(self) -> Iterator[str]:
        yield "// Written by scripts/record_rust.py. It records a release, so it never changes."
        yield "struct Mine;"
        for number, path in self.paths:
            with suppress(UnnamedError):
                yield from (f"const _: () = {{ {code} }};" for code in self.uses(number, path))


def documented(checkout: str) -> Any:
    def cargo(*arguments: str) -> bytes:
        unstable = os.environ | {"RUSTC_BOOTSTRAP": "1"}
        return subprocess.check_output(["cargo", *arguments], cwd=checkout, env=unstable)

    cargo("rustdoc", "-q", "--lib", "--", "-Z", "unstable-options", "--output-format", "json")
    target = json.loads(cargo("metadata", "--no-deps", "--format-version", "1"))["target_directory"]
    return json.loads(Path(target, "doc", "concestor.json").read_bytes())


if __name__ == "__main__":
    print(*Recorder(documented(sys.argv[1] if sys.argv[1:] else ".")).lines(), sep="\n")
