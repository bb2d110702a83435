"""Which names some code binds, which it needs, and how far a change to one of them spreads."""

import ast
import symtable
from collections.abc import Iterator
from copy import deepcopy


class _Scoped(ast.NodeTransformer):
    """Make generators of comprehensions, whose own names Python 3.12 would list as the cell's."""

    def visit(self, node: ast.AST) -> ast.AST:
        match node := self.generic_visit(node):
            case ast.ListComp(item, loops) | ast.SetComp(item, loops):
                return ast.GeneratorExp(item, loops)
            case ast.DictComp(key, value, loops):
                return ast.GeneratorExp(ast.Tuple([key, value]), loops)
        return node


def _symbols(node: ast.AST) -> symtable.SymbolTable:
    return symtable.symtable(ast.unparse(_Scoped().visit(deepcopy(node))), "cell", "exec")


def _read(table: symtable.SymbolTable) -> set[str]:
    """The notebook's names that some code reads, in its functions too."""
    own = {s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced()}
    return own.union(*map(_read, table.get_children()))


def bound(code: str) -> set[str]:
    """The names that a cell assigns or defines. To import a name again changes nothing."""
    return {s.get_name() for s in _symbols(ast.parse(code)).get_symbols() if s.is_assigned()}


def _steps(body: list[ast.stmt]) -> Iterator[ast.AST]:
    """The statements in the order in which they first run, with loops opened up."""
    for statement in body:
        if isinstance(statement, ast.For):
            yield ast.Assign([statement.target], statement.iter, lineno=0)
            yield from _steps(statement.body)
        elif isinstance(statement, ast.AugAssign):
            yield ast.Tuple([statement.target, statement.value], ast.Load())
        else:
            yield statement


def needed(code: str) -> set[str]:
    """The names that a cell reads before it binds them, and all that its functions read."""
    names: set[str] = set()
    own: set[str] = set()
    for step in _steps(ast.parse(code).body):
        read = _read(_symbols(step))
        outlives_the_cell = isinstance(step, ast.FunctionDef | ast.ClassDef)
        names |= read if outlives_the_cell else read - own
        own |= bound(ast.unparse(step))
    return names


def _filled(statement: ast.AST) -> Iterator[str]:
    """The lists, dicts and arrays to which a statement adds."""
    for node in ast.walk(statement):
        match node:
            case ast.Subscript(ast.Name(name), ctx=ast.Store()):
                yield name
            case ast.Attribute(ast.Name(name), "append" | "extend" | "update"):
                yield name


def spread(changed: set[str], code: str) -> set[str]:
    """The names that may have changed after a cell, if these had changed before it."""
    for statement in ast.parse(code).body:
        own = bound(source := ast.unparse(statement))
        is_reached = needed(source) & changed
        changed = changed | own | set(_filled(statement)) if is_reached else changed - own
    return changed
