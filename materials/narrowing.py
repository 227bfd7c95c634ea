"""A kernel in single precision, from the source of the one in double, so that its equations are written once.

numba's arithmetic goes back to double at each number that it meets. So every number in the kernel's functions, and in
the constants of their file, is given a type that leaves a single alone.
"""

import ast
from collections.abc import Callable, Collection
from inspect import getfile
from pathlib import Path
from typing import Any

import numpy as np

_NARROW = {float: np.float32, int: np.int16}


def narrowed(kernel: Callable[..., Any], helpers: Collection[str], changes: dict[str, Any]) -> Callable[..., Any]:
    """`changes` replace constants of its file."""
    names = {name: _narrow(value) for name, value in (kernel.__globals__ | changes).items()}
    tree = ast.parse(Path(path := getfile(kernel)).read_text(encoding="utf-8"))
    wanted = kernel.__name__, *helpers
    tree.body = [_Numbers().visit(one) for one in tree.body if isinstance(one, ast.FunctionDef) and one.name in wanted]
    names |= {"kernel": lambda function: function} | {kind.__name__: kind for kind in _NARROW.values()}
    exec(compile(ast.fix_missing_locations(tree), path, "exec"), names)
    for name in wanted:
        names[name].__qualname__ += "_single"  # numba's cache goes by it
    return names[kernel.__name__]  # type: ignore[no-any-return]


def _narrow(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_narrow, value))
    return np.float32(value) if type(value) is float else value


class _Numbers(ast.NodeTransformer):
    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        """An index stays as it is."""
        node.value = self.visit(node.value)
        return node

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        kind = _NARROW.get(type(node.value))
        return ast.Call(ast.Name(kind.__name__, ast.Load()), [node], []) if kind else node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        """A fraction is one number."""
        match node:
            case ast.BinOp(ast.Constant(int(above)), ast.Div(), ast.Constant(int(below))):
                return self.visit_Constant(ast.Constant(above / below))
        return self.generic_visit(node)
