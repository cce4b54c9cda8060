"""Builds models from the integer and Boolean functions of z3's Python API, and compares verdicts with z3's.

Usage: z3_api.py PATH_TO_PRESBURGER [MODELS]
"""

import functools
import operator
import random
import subprocess
import sys
import unittest
from collections.abc import Callable
from typing import Any

import z3

Expr = Any
Rule = Callable[["Generator"], Expr]
COMPARISONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]


class Generator:
    """Every variable is bounded, so z3's verdicts come quickly even where it finds a term non-linear."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.integers = [z3.Int("x"), *z3.IntVector("v", 1), z3.Int("a b"), z3.FreshInt()]
        self.booleans = [*z3.Bools("p q"), *z3.BoolVector("b", 1), z3.FreshBool()]
        self.depth = 0
        self.used: set[str] = set()

    def apply(self, rules: dict[str, Rule], leaf: Callable[[], Expr]) -> Expr:
        if self.depth >= 3 or self.random.random() < 0.15:
            return leaf()
        name = self.random.choice(list(rules))
        self.used.add(name)
        self.depth += 1
        result = rules[name](self)
        self.depth -= 1
        return result

    def term(self) -> Expr:
        return self.apply(TERMS, lambda: self.random.choice([*self.integers, z3.IntVal(self.number())]))

    def real(self) -> Expr:
        return self.apply(REALS, lambda: z3.ToReal(self.random.choice(self.integers)))

    def formula(self) -> Expr:
        return self.apply(FORMULAS, lambda: self.random.choice([*self.booleans, self.integers[0] > self.number()]))

    def number(self) -> int:
        return self.random.randint(-4, 6)

    def divisor(self) -> int:
        return self.random.choice([-3, -2, -1, 1, 2, 3, 5])

    def choice(self) -> Expr:
        return z3.If(self.formula(), self.divisor(), self.divisor())

    def some(self, make: Callable[[], Expr], least: int = 0) -> list[Expr]:
        return [make() for _ in range(self.random.randint(least, 3))]

    def weighted(self) -> list[tuple[Expr, int]]:
        return self.some(lambda: (self.formula(), self.number()), 1)

    def compare(self, left: Expr, right: Expr) -> Expr:
        return self.random.choice(COMPARISONS)(left, right)

    def quantified(self, universal: bool) -> Expr:
        bound, flag = self.random.choice(self.integers), self.random.choice(self.booleans)
        if universal:
            return z3.ForAll([bound, flag], z3.Implies(in_box(bound), self.formula()), weight=2, qid="all")
        return z3.Exists([bound], z3.And(in_box(bound), self.formula()), skid="some")


def in_box(variable: Expr) -> Expr:
    return z3.And(variable >= -3, variable <= 3)


def remainder(dividend: Expr, divisor: int) -> Expr:
    number = z3.IntVal(divisor)
    return z3.ArithRef(z3.Z3_mk_rem(dividend.ctx_ref(), dividend.as_ast(), number.as_ast()), dividend.ctx)


def divides(divisor: int, term: Expr) -> Expr:
    number = z3.IntVal(abs(divisor))
    return z3.BoolRef(z3.Z3_mk_divides(term.ctx_ref(), number.as_ast(), term.as_ast()), term.ctx)


TERMS: dict[str, Rule] = {
    "+": lambda g: g.term() + g.term(),
    "-": lambda g: g.number() - g.term() - g.term(),
    "sign": lambda g: -(+g.term()),
    "*": lambda g: g.number() * g.term(),
    "/": lambda g: g.term() / g.divisor(),
    "%": lambda g: g.term() % g.divisor(),
    "rem": lambda g: remainder(g.term(), g.divisor()),
    "**": lambda g: z3.IntVal(g.divisor()) ** g.random.randint(-1, 3) + g.term() ** 1,
    "Abs": lambda g: z3.Abs(g.term()),
    "abs": lambda g: abs(g.term()),
    "If": lambda g: z3.If(g.formula(), g.term(), g.term()),
    "If *": lambda g: g.choice() * g.term(),
    "/ If": lambda g: g.random.choice([operator.truediv, operator.mod])(g.term(), g.choice()),
    "Bool *": lambda g: g.formula() * g.term(),
    "Bool +": lambda g: g.formula() + g.formula() * g.number(),
    "Sum": lambda g: z3.Sum(g.some(g.term, 1)),
    "Sum of Bool": lambda g: z3.Sum([g.term(), *g.some(g.formula)]),
    "Product": lambda g: z3.Product(g.term(), *g.some(g.choice)),
    "ToInt": lambda g: z3.ToInt(g.real()),
    "cast": lambda g: z3.IntSort().cast(g.formula()),
    "simplify term": lambda g: z3.simplify(g.term(), som=True),
}

REALS: dict[str, Rule] = {
    "ToReal": lambda g: z3.ToReal(g.term()),
    "Q": lambda g: z3.Q(g.number(), abs(g.divisor())) + g.term(),
    "RealVal": lambda g: z3.RealVal(g.number() / 4) * g.real(),
    "real -": lambda g: g.real() - g.real(),
    "real /": lambda g: g.real() / g.divisor(),
    "real **": lambda g: z3.RatVal(g.divisor(), 2) ** g.random.randint(-2, 2),
    "real If": lambda g: z3.If(g.formula(), g.real(), g.term()),
    "real If *": lambda g: z3.If(g.formula(), 0.5, 2) * g.real(),
    "real Abs": lambda g: z3.Abs(g.real()),
}

FORMULAS: dict[str, Rule] = {
    "comparison": lambda g: g.compare(g.term(), g.term()),
    "comparison with a number": lambda g: g.compare(g.term(), g.number()),
    "comparison of reals": lambda g: g.compare(g.real(), g.random.choice([g.term, g.real])()),
    "comparison with a fraction": lambda g: g.compare(g.term(), z3.RealVal(g.number() / 2)),
    "Bool == number": lambda g: g.formula() == z3.IntVal(g.random.randint(0, 2)),
    "IsInt": lambda g: z3.IsInt(g.real()),
    "divides": lambda g: divides(g.divisor(), g.term()),
    "BoolVal": lambda g: z3.BoolVal(g.number() > 0),
    "Not": lambda g: z3.Not(g.formula()),
    "And": lambda g: z3.And(g.some(g.formula)),
    "Or": lambda g: z3.Or(g.some(g.formula)),
    "Xor": lambda g: functools.reduce(z3.Xor, g.some(g.formula, 2)),
    "Implies": lambda g: z3.Implies(g.formula(), g.formula()),
    "signs": lambda g: ~(g.formula() & g.formula()) | (g.formula() ^ g.formula()),
    "==": lambda g: g.random.choice([operator.eq, operator.ne])(g.formula(), g.formula()),
    "If of Bool": lambda g: z3.If(g.formula(), g.formula(), g.formula()),
    "Distinct": lambda g: z3.Distinct(g.some(g.random.choice([g.term, g.real, g.formula]), 1)),
    "AtMost": lambda g: z3.AtMost(*g.some(g.formula, 1), g.random.randint(0, 2)),
    "AtLeast": lambda g: z3.AtLeast(*g.some(g.formula, 1), g.random.randint(0, 2)),
    "PbLe": lambda g: z3.PbLe(g.weighted(), g.number()),
    "PbGe": lambda g: z3.PbGe(g.weighted(), g.number()),
    "PbEq": lambda g: z3.PbEq(g.weighted(), g.number()),
    "ForAll": lambda g: g.quantified(True),
    "Exists": lambda g: g.quantified(False),
    "simplify": lambda g: z3.simplify(g.formula(), arith_lhs=True),
}


class Verdicts(unittest.TestCase):
    program = "presburger"
    models = 150

    def replies(self, scripts: list[str]) -> list[str]:
        dialogue = "".join(f'{script}\n(echo "next") (reset)\n' for script in scripts)
        run = subprocess.run([self.program, "-in"], input=dialogue, capture_output=True, text=True, check=False)
        return [reply.strip() for reply in run.stdout.split("next\n")[:-1]]

    def compare(self, cases: list[tuple[str, str]]) -> None:
        replies = self.replies([script for script, _ in cases])
        for (script, expected), reply in zip(cases, replies, strict=True):
            with self.subTest(script=script):
                self.assertEqual(reply, expected)

    def test_models(self) -> None:
        cases, used = [], set()
        for seed in range(self.models):
            generator, solver = Generator(seed), z3.Solver()
            solver.set(rlimit=1_000_000)
            solver.add(*map(in_box, generator.integers), *generator.some(generator.formula, 3))
            scripts = [solver.to_smt2(), solver.sexpr() + "(check-sat)"]
            if (verdict := solver.check()) != z3.unknown:
                # After a check, this is what z3's preprocessing left, which may be in another theory.
                after = solver.sexpr() + "(check-sat)"
                scripts += [] if "BitVec" in after or "Real)" in after else [after]
                cases += [(script, str(verdict)) for script in scripts]
                used |= generator.used
        self.assertEqual(used, {*TERMS, *REALS, *FORMULAS})
        for verdict in ["sat", "unsat"]:
            self.assertGreater(sum(case[1] == verdict for case in cases), self.models // 2)
        self.compare(cases)

    def test_optima(self) -> None:
        """The optima are found by plain checks, one bound after another."""
        cases = []
        for seed in range(self.models // 10):
            generator, optimizer, solver = Generator(seed), z3.Optimize(), z3.Solver()
            priority = ["lex", "box"][seed % 2]
            optimizer.set(priority=priority)
            x, y = generator.integers[:2]
            for target in [optimizer, solver]:
                target.add(*map(in_box, generator.integers), z3.Or(generator.booleans[0], 2 * x + y == 1))
            soft = [(wish, weight or 1) for wish, weight in generator.weighted()]
            for formula, weight in soft:
                optimizer.add_soft(formula, weight, "wishes")
            optimizer.minimize(x)
            lines = ""
            for name, cost in [("wishes", z3.Sum([z3.If(wish, 0, weight) for wish, weight in soft])), ("x", x)]:
                least = next(value for value in range(-12, 19) if solver.check(cost == value) == z3.sat)
                lines += f" ({name} {z3.IntVal(least).sexpr()})\n"
                if priority == "lex":
                    solver.add(cost == least)
            script = f"(set-option :opt.priority lex) {optimizer.sexpr()} (get-objectives)"
            cases.append((script, f"sat\n(objectives\n{lines})"))
        self.compare(cases)


if __name__ == "__main__":
    Verdicts.program = sys.argv.pop(1)
    if len(sys.argv) > 1:
        Verdicts.models = int(sys.argv.pop(1))
    unittest.main()
