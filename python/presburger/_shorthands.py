"""The conveniences that z3's users expect."""

from collections.abc import Iterable
from typing import Final

from ._native import Bool, Formula, Int, Term

sat: Final = True
unsat: Final = False


def _split(names: str | Iterable[str]) -> Iterable[str]:
    return names.replace(",", " ").split() if isinstance(names, str) else names


def Ints(names: str | Iterable[str]) -> list[Term]:
    """Integer variables: `x, y = Ints("x y")`."""
    return [Int(name) for name in _split(names)]


def Bools(names: str | Iterable[str]) -> list[Formula]:
    """Boolean variables: `p, q = Bools("p q")`."""
    return [Bool(name) for name in _split(names)]


def Abs(term: Term) -> Term:
    """The absolute value."""
    return abs(term)
