"""Where the top-level variables of a file get their final values, read from its statements."""

import ast
import builtins
from collections.abc import Iterator

_CHANGING = {"update", "append", "extend", "insert", "setdefault", "pop", "remove", "sort", "reverse", "clear", "fill"}
_LABELS = {"index", "columns", "keys", "shape", "size"}  # of data, these hold none of its numbers
_SHOWING = {"display", "plt", "sns", "px", "pd", "np", *vars(builtins)}
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda)


def written(statement: ast.AST) -> set[str]:
    """The variables that a statement may bind or change, but for those of loops."""
    names, pending = set(), [statement]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.Name | ast.Subscript | ast.Attribute) and not isinstance(node.ctx, ast.Load):
            names.add(_root(node))
        elif isinstance(node, ast.ImportFrom):
            names.update(alias.asname or alias.name for alias in node.names)
        elif isinstance(node, ast.Call) and _changes_its_object(node):
            names.add(_root(node.func))
        if not isinstance(node, _SCOPES):
            loop = node.target if isinstance(node, ast.For | ast.comprehension) else None
            pending += [child for child in ast.iter_child_nodes(node) if child is not loop]
    return names - {"", "*"}


def _changes_its_object(call: ast.Call) -> bool:
    return getattr(call.func, "attr", "") in _CHANGING or any(each.arg == "inplace" for each in call.keywords)


def _root(node: ast.AST) -> str:
    while isinstance(node, ast.Subscript | ast.Attribute):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""


def last_change(body: list[ast.stmt], name: str) -> int | None:
    return next((k for k in reversed(range(len(body))) if name in written(body[k])), None)


def before_last_changes(body: list[ast.stmt], name: str) -> int:
    """The number of statements before the last unbroken run of changes, or 0 if none of them binds the variable."""
    count = last_change(body, name) or 0
    while count and name in written(body[count - 1]):
        count -= 1
    return 0 if last_change(body[:count], name) is None else count


def call_after(body: list[ast.stmt], statement: ast.stmt, name: str, function: str) -> None:
    """Insert ``function(name)``. It goes into an `if`, a `with` or a `try` too, which may go on to build the model."""
    if isinstance(statement, ast.If | ast.With | ast.Try):
        for branch in (statement.body, getattr(statement, "orelse", []), getattr(statement, "finalbody", [])):
            if (k := last_change(branch, name)) is not None:
                call_after(branch, branch[k], name, function)
    call = ast.Expr(ast.Call(ast.Name(function, ast.Load()), [ast.Constant(name)], []))
    body.insert(body.index(statement) + 1, ast.fix_missing_locations(ast.copy_location(call, statement)))


def early_use(body: list[ast.stmt], name: str) -> ast.stmt | None:
    """A statement that computes something else from a variable before its last change."""
    statements = [each for statement in body for each in _simple(statement)]
    if (last := last_change(statements, name)) is None:
        return None
    for statement in reversed(statements[: last + 1]):
        reads = [] if isinstance(statement, _SCOPES) else list(_reads(statement, name))
        if name not in written(statement):
            if reads and not only_shows(statement, {name}) and not isinstance(statement, ast.Assert):
                return statement
        elif reads and _derives_a_part(statement, reads):
            return statement
        elif not reads and _binds_anew(statement, name):
            break
    return None


def _simple(statement: ast.stmt) -> Iterator[ast.stmt]:
    if not isinstance(statement, ast.If | ast.With | ast.Try | ast.For | ast.While):
        yield statement
        return
    for branch in (statement.body, getattr(statement, "orelse", []), getattr(statement, "finalbody", [])):
        for each in branch:
            yield from _simple(each)


def _reads(node: ast.AST, name: str) -> Iterator[ast.AST]:
    """The parts of a variable whose numbers are read, such as ``plants["cost"]``."""
    if isinstance(node, ast.Name | ast.Subscript | ast.Attribute) and _root(node) == name:
        is_label = any(isinstance(each, ast.Attribute) and each.attr in _LABELS | _CHANGING for each in ast.walk(node))
        if isinstance(node.ctx, ast.Load) and not is_label:
            yield node
    elif not (isinstance(node, ast.Call) and _root(node.func) == "len"):
        for child in ast.iter_child_nodes(node):
            yield from _reads(child, name)


def _derives_a_part(statement: ast.stmt, reads: list[ast.AST]) -> bool:
    """Such as a new column from other columns. A part that is only scaled or cleaned leaves nothing behind."""
    if any(isinstance(each, ast.Attribute) and each.attr in ("assign", "eval") for each in reads):
        return True
    targets = statement.targets if isinstance(statement, ast.Assign) else [getattr(statement, "target", None)]
    parts = [ast.unparse(each) for each in targets if isinstance(each, ast.Subscript | ast.Attribute)]
    return bool(parts) and not all(ast.unparse(each).startswith(parts[0]) for each in reads)


def _binds_anew(statement: ast.stmt, name: str) -> bool:
    stored = (node.id for node in ast.walk(statement) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store))
    return name in stored and not isinstance(statement, ast.AugAssign)


def only_shows(statement: ast.stmt, names: set[str]) -> bool:
    """Whether a statement does no more than print or plot these variables."""
    nodes = list(ast.walk(statement))
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    return isinstance(statement, ast.Expr) and used <= names | _SHOWING and not written(statement)
