import random

import pytest


@pytest.fixture
def expressions():
    """Seeded Python source for terms and formulas in x, y and p, which runs on integers as well as on terms."""

    def term(rng, depth):
        if depth == 0:
            return rng.choice(["x", "y", "x", "y", f"(x + {rng.choice([1, -7, 2**70])})"])
        a, b, c = term(rng, depth - 1), term(rng, rng.randrange(depth)), rng.choice([2, 3, -3, -4, 7, 1, -1, 2**65])
        return rng.choice(
            [
                f"({a} + {b})", f"({a} - {b})", f"({c} - {a})", f"({c} * {a})", f"({a} * {c})", f"(-{a})", f"abs({a})",
                f"({a} // {c})", f"({a} % {c})", f"divmod({a}, {c})[{rng.randrange(2)}]", f"({a} >> 2)", f"({a} << 3)",
                f"Min({a}, {b})", f"Max({a}, {c})", f"If({formula(rng, depth - 1)}, {a}, {b})", f"(({a} < {b}) * {a} + p)",
            ]
        )  # fmt: skip

    def formula(rng, depth):
        if depth == 0 or rng.random() < 0.4:
            relation = rng.choice(["<", "<=", ">", ">=", "==", "!="])
            return f"({term(rng, depth)} {relation} {rng.choice([term(rng, 0), rng.randint(-3, 3)])})"
        a, b = formula(rng, depth - 1), rng.choice([formula(rng, depth - 1), "p"])
        return rng.choice([f"({a} & {b})", f"({a} | {b})", f"({a} ^ {b})", f"({a} == {b})", f"Not({a})"])

    def generate(count, depth=3):
        return [rng.choice([term, formula])(rng, rng.randint(1, depth)) for rng in map(random.Random, range(count))]

    return generate


@pytest.fixture
def build():
    import presburger as pb

    names = {**vars(pb), "x": pb.Int("x"), "y": pb.Int("y"), "p": pb.Bool("p")}
    return lambda source: eval(source, names)


@pytest.fixture
def samples():
    """Points, each with the value that Python itself gives to a source there."""
    functions = {"Min": min, "Max": max, "Not": lambda a: not a, "If": lambda c, a, b: a if c else b}
    points = [{"x": x, "y": y, "p": x < y} for x, y in [(0, 0), (-5, 3), (7, -8), (12, 13), (-1, -(2**66))]]
    return lambda source: [(point, eval(source, functions | point)) for point in points]
