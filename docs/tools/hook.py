"""MkDocs hook: adds the README as the home page, the API page, and the files outside docs/ that a page links to.

Pages are written with the links that work in the repository. They are turned into the site's own here.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel

import pyomo_fuzzy

ROOT = Path(__file__).resolve().parents[2]
# A fenced block is matched first, so that code is never taken for a link.
LINK = re.compile(r"^```.*?^```$|(?<=\]\()(?!\w+:)(?P<target>[^)#\s]+)", re.M | re.S)
DOWNLOADS = {".ipynb", ".png", ".xlsx"}
API = """\
# API

Every public name of `pyomo_fuzzy`, from its docstring. The [API notes](api.md) add the transformations, and the rules
that no docstring gives. Every kind of fuzzy number has the methods of [`FuzzyNumber`][pyomo_fuzzy.FuzzyNumber].
"""


def place(path):
    """Where a path of the repository lies in the site."""
    if path == "README.md":
        return "index.md"
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    return path if Path(path).suffix in {".md", *DOWNLOADS} else f"{path}.md"


def markdown(path):
    """A page as it is, a folder as a list of its files, and any other text as a listing."""
    source = ROOT / path
    if source.is_dir():
        names = sorted(each.name for each in source.iterdir() if each.name[0] not in "._")
        return f"# {path}\n\n" + "".join(f"- [{name}]({source.name}/{name})\n" for name in names)
    text = source.read_text(encoding="utf-8")
    if source.suffix == ".md":
        return text
    return f"# {path}\n\n```{'python' if source.suffix == '.py' else 'text'}\n{text.rstrip()}\n```\n"


def api_entry(name):
    """A class shows what it inherits from private bases, but does not repeat the methods of FuzzyNumber."""
    thing = getattr(pyomo_fuzzy, name)
    repeats = pyomo_fuzzy.FuzzyNumber in getattr(thing, "__mro__", ())[1:]
    return f"\n::: pyomo_fuzzy.{name}\n" + ("    options: {members: false}\n" if repeats else "")


def api_page():
    """Functions come first, then classes."""
    names = sorted(pyomo_fuzzy.__all__, key=lambda name: (name[0].isupper(), name.lower()))
    return API + "".join(map(api_entry, names))


def on_files(files, config):
    waiting = ["README.md", *(f"docs/{page.src_uri}" for page in files.documentation_pages())]

    def relink(match, page):
        if not match["target"]:
            return match[0]
        path = posixpath.normpath(posixpath.join(posixpath.dirname(page), match["target"]))
        if path.startswith("..") or not (ROOT / path).exists():
            return match[0]  # MkDocs reports it
        if path not in waiting:
            waiting.append(path)
        return posixpath.relpath(place(path), posixpath.dirname(place(page)) or ".")

    for path in waiting:  # it grows as links are found
        file = files.get_file_from_path(place(path))
        if file is None:
            file = File.generated(config, place(path), content=b"", inclusion=InclusionLevel.NOT_IN_NAV)
            files.append(file)
        if file.is_documentation_page():
            file.content_string = LINK.sub(lambda match, page=path: relink(match, page), markdown(path))
        else:
            file.content_bytes = (ROOT / path).read_bytes()
    files.append(File.generated(config, "reference.md", content=api_page()))
    return files
