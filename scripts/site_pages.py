"""MkDocs hooks: the pages of the site that are not files in docs/."""

import inspect
import operator
import re
import textwrap
from pathlib import Path

import griffe
from copy_docstrings import SUBJECTS
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

import concestor

ROOT = Path(__file__).resolve().parents[1]
FROM_THE_ROOT = {"README.md": "index.md", "CONTRIBUTING.md": "contributing.md"}
NAMES = " ".join(SUBJECTS.values()).split()
LINE_LENGTH = 80
STYLE = """
.md-grid { max-width: 66rem; }
.md-typeset table code { word-break: normal; }
/* An attribute's signature only repeats its heading. */
.doc-attribute > .doc-signature { display: none; }
"""


class TypesAsWritten(griffe.Extension):
    """Griffe reads a type as Python, so that a list becomes a tuple and choices lose quotes."""

    def on_object(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring is None:
            return
        pattern = r"(?m)^(\w[\w, ]*) : (.+?)(?:, optional|, default .+)?$"
        lines = re.findall(pattern, obj.docstring.value)
        types = {name: text for names, text in reversed(lines) for name in names.split(", ")}
        for section in obj.docstring.parsed:
            if isinstance(section, griffe.DocstringSectionParameters):
                for parameter in section.value:
                    parameter.annotation = types.get(parameter.name, parameter.annotation)
            elif isinstance(section, griffe.DocstringSectionReturns):
                for result in section.value:
                    if (bare := str(result.annotation)[1:-1]) in obj.docstring.lines:
                        result.annotation = bare


def on_config(config: MkDocsConfig) -> None:
    (reference,) = (entry["Reference"] for entry in config.nav if "Reference" in entry)
    reference[1:] = [
        {subject: [{name: f"reference/{name}.md"} for name in names.split()]}
        for subject, names in SUBJECTS.items()
    ]


def _wrapped(name: str, signature: inspect.Signature) -> str:
    """The call on one line, or else with its parameters indented below the name."""
    if len(line := f"{name}{signature}") <= LINE_LENGTH:
        return line
    parameters = textwrap.fill(str(signature)[1:-1], LINE_LENGTH - 4)
    return f"{name}(\n{textwrap.indent(parameters, '    ')}\n)"


def _reference_page(name: str) -> str:
    """A heading, the call that makes or runs the thing, and its docstrings."""
    value, call = operator.attrgetter(name)(concestor), ""
    if getattr(value, "__text_signature__", None) or "." in name:
        plain = inspect.Parameter.empty
        shown = [p.replace(annotation=plain) for p in inspect.signature(value).parameters.values()]
        call = f"```python\n{_wrapped(name, inspect.Signature(shown))}\n```\n\n"
    page = f"# {name}\n\n{call}::: concestor.{name}\n"
    if isinstance(value, type) and not issubclass(value, tuple | Exception):
        members = sorted(inspect.getmembers(value), key=lambda pair: not callable(pair[1]))
        # Griffe takes a method for an alias, and cannot show it, if its module is not its class's.
        for method in filter(inspect.isfunction, vars(value).values()):
            method.__module__ = value.__module__
        names = ", ".join(member for member, _ in members if member[0] != "_")
        page += f"    options: {{group_by_category: false, members: [{names}]}}\n"
    return page


def on_files(files: Files, config: MkDocsConfig) -> None:
    pages = {page: (ROOT / source).read_text("utf-8") for source, page in FROM_THE_ROOT.items()}
    pages |= {f"reference/{name}.md": _reference_page(name) for name in NAMES}
    pages["style.css"] = STYLE
    for page, text in pages.items():
        files.append(File.generated(config, page, content=text))
    # As text, so that a browser shows them.
    for path in [*ROOT.glob("examples/*.py"), *ROOT.glob("LICENSE-*")]:
        name = f"{path.relative_to(ROOT).as_posix()}.txt"
        files.append(File.generated(config, name, abs_src_path=str(path)))


def _in_site(link: re.Match[str]) -> str:
    """A link that is right in the repository, made right for the site."""
    path = link[1].removeprefix("../").removeprefix("docs/")
    suffix = ".txt" if path.startswith(("examples/", "LICENSE")) else ""
    return f"]({FROM_THE_ROOT.get(path, path)}{suffix}"


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    if page.file.src_uri == "reference.md":
        markdown = re.sub(r"(?m)^\| `([\w.]+)` \|", r"| [`\1`](reference/\1.md) |", markdown)
    return re.sub(r"\]\((?!https?:)([^)#]+)", _in_site, markdown)


def on_page_content(html: str, **_: object) -> str:
    """Drops the dash after a parameter or a result that has no description."""
    return re.sub(r'\N{EN DASH}\s*<div class="doc-md-description">\s*</div>', "", html)
