"""The docstrings of keys. pydantic can read them as it builds a class, but that slows every start by a sixth."""

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise


def key_docstring(block: type, key: str) -> str | None:
    """The text under the key, in the nearest class that declares it."""
    for owner in block.__mro__:
        if key in inspect.get_annotations(owner):
            return _docstrings(owner.__module__).get((owner.__name__, key))
    return None


@cache
def _docstrings(module: str) -> dict[tuple[str, str], str]:
    found = {}
    for block in ast.walk(ast.parse(inspect.getsource(sys.modules[module]))):
        for pair in pairwise(block.body) if isinstance(block, ast.ClassDef) else ():
            match block, *pair:
                case ast.ClassDef(name), ast.AnnAssign(ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                    found[name, key] = inspect.cleandoc(text)
    return found
