"""The docstrings under a model's fields, read only when a schema is asked for.

Pydantic can read them itself, but does so on import, which was a third of a command's start-up.
"""

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise


@cache
def _in_module(name: str) -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = {}
    for node in ast.walk(ast.parse(inspect.getsource(sys.modules[name]))):
        if isinstance(node, ast.ClassDef):
            texts = found[node.name] = {}
            for pair in pairwise(node.body):
                match pair:
                    case ast.AnnAssign(ast.Name(field)), ast.Expr(ast.Constant(str(text))):
                        texts[field] = inspect.cleandoc(text)
    return found


def field_descriptions(model: type) -> dict[str, str]:
    """By field name, with those of the fields that the model inherits."""
    texts: dict[str, str] = {}
    for kind in reversed(model.__mro__):
        if kind.__module__.startswith("hepsil."):
            for field in inspect.get_annotations(kind):  # A field declared again starts afresh.
                texts.pop(field, None)
            texts |= _in_module(kind.__module__).get(kind.__name__, {})
    return texts
