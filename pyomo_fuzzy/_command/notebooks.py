"""The Python in a Jupyter notebook, without its magics."""

import ast
import json
import linecache
import re
from pathlib import Path

from .._common.errors import FuzzyError

_IS_CODE = {"code": True, "markdown": False, "raw": False}
_TIMED_CELL = re.compile(r"%%(time|capture|prun)\b.*")  # these run their cell as Python
_TIMED_LINE = re.compile(r"%time\s+")
_MAGIC = re.compile(r"(\s*)(?:([\w, ]+=\s*)?[%!].*|\?.*|.*\?|(?:pip|conda|cd|ls|pwd|cat|mkdir)\b.*)")


def read_cells(path: str) -> list[tuple[str, ast.Module]]:
    """The name and the statements of each cell of code. Cells are counted from the top, text cells too."""
    try:
        notebook = json.loads(Path(path).read_bytes())
        language = notebook.get("metadata", {}).get("kernelspec", {}).get("language") or "python"
        cells = [(_IS_CODE[cell["cell_type"]], "".join(cell["source"])) for cell in notebook["cells"]]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise FuzzyError(f"'{path}' is not a whole Jupyter notebook. Open it in Jupyter, and save it again.") from None
    if not str(language).lower().startswith("python"):
        raise FuzzyError(f"'{path}' is a notebook in {language}. Write the model to an MPS or LP file, and give that.")
    named = [(f"{Path(path).resolve()}, cell {k}", text) for k, (is_code, text) in enumerate(cells, 1) if is_code]
    return [(name, _parsed(name, text)) for name, text in named]


def _parsed(name: str, text: str) -> ast.Module:
    """A line is taken for a magic only where Python cannot read it, since `% 2` may go on from the line above."""
    lines = text.split("\n")
    first = next((k for k, line in enumerate(lines) if line.strip()), 0)
    if lines[first].lstrip().startswith("%%"):
        lines = [""] * (first + 1) + lines[first + 1 :] if _TIMED_CELL.fullmatch(lines[first].strip()) else []
    elif indent := re.match(r"[ \t]*", lines[first])[0]:  # type: ignore[index]
        lines = [line.removeprefix(indent) for line in lines]
    linecache.cache[name] = (len(text), None, [f"{line}\n" for line in lines], name)
    while True:
        try:
            return ast.parse("\n".join(lines), name)
        except SyntaxError as error:
            k = (error.lineno or 0) - 1
            if not (0 <= k < len(lines) and (magic := _MAGIC.fullmatch(lines[k]))):
                raise
            if _TIMED_LINE.search(lines[k]):
                lines[k] = _TIMED_LINE.sub("", lines[k], count=1)
                continue
            last = k
            while lines[last].endswith("\\") and last + 1 < len(lines):
                last += 1
            lines[k : last + 1] = [f"{magic[1]}pass", *[""] * (last - k)]
