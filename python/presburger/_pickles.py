"""A pickle is the versioned text of a formula or term.

Stored pickles name `presburger._pickles.load`, so it keeps that name, and reads every version ever written.
"""

from collections.abc import Callable

from ._errors import InputError
from ._native import Formula, Term, parse, parse_term

VERSION = 1


def reduce(expression: Formula | Term) -> tuple[Callable[[int, str, str], Formula | Term], tuple[int, str, str]]:
    if isinstance(expression, Formula):
        return load, (VERSION, "formula", expression.to_text("infix"))
    names = [var.name for var in expression.free_vars()]
    if len(set(names)) < len(names):
        raise InputError("a term that uses one name for an integer and a Boolean has no text to store")
    return load, (VERSION, "term", str(expression))


def load(version: int, kind: str, text: str) -> Formula | Term:
    if version > VERSION:
        raise InputError(f"this pickle is of version {version}; it needs a later release of presburger")
    return parse(text, "infix") if kind == "formula" else parse_term(text)
