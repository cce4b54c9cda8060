"""Sends sets and maps through the command, and has isl compare what comes back with what it reads itself.

Usage: isl_round_trip.py PATH_TO_PRESBURGER [GENERATED]
"""

import random
import subprocess
import sys
import unittest
from typing import Any

import islpy as isl

# One for each construct of the notation.
SETS = [
    "[n] -> { S[i, j] : exists k : i = 3k and 0 <= i, j < n; S[0, n] }",
    "[n] -> { [i] : exists (a = floor(i/10), b : 0 <= i <= n and i - 10a <= 6 and i = 2b) or i = -5 }",
    "{ [i, i, 2i + 1, j = i - 1, *] : i >= 0 }",
    "{ [0:5, j = 2:, :j] }",
    "{ [i] : i > 0; [j] : j < -3; }",
    "{ A[i][j] | i != j and i, j << 3, 4 and i, j >>= 0, 2 }",
    "{ [i, i > 0 ? i : i < -4 ? 1 : -i] }",
    "{ [i, (i : i > 0; 3 : i < -2)] }",
    "{ W[A[i] -> [j, k]] : i < j < k }",
    "[n, m = n + 1] -> { : n mod 2 = 0 implies m > 5 }",
    "[n] -> { [n'] : n' = [n/2] or 2n' = n / 3 + 1/3 }",
    "{ [i, j] : !(i = 0) && j = 0 || i = 5 /\\ j < 2^10 \\/ NOT TRUE }",
    "{ [i] : not exists a : i = 2a or i = 3a }",
    "[n] -> { [] : n > 0 }",
    "{ [i] : i = -7 mod 3 or i = 9 - 7 mod 3 or i = 9 - -7 mod 3 or i = 3 * -7 mod 5 }",
    "{ [i, j] : i < j/3 or i != j/2 + 4 }",
    "{ [i] : }",
    "{ : }",
]
MAPS = [
    "[n] -> { S[i] -> S[i + 1] : 0 <= i < n }",
    "{ [i, j] -> [j, i] }",
    "{ [i] -> [i + 2 : i > 3; -i : i < 0] }",
    "{ [i] -> [i'] : i' > i; [j] -> [i] : j = 2i }",
    "{ [i, j] -> T[floor(i/32), i % 32, min(i, j)] }",
    "{ [A[i] -> B[j]] -> [i + j] }",
    "[n] -> { [] -> [n] }",
]


class Generator:
    """Writes text with as few parentheses as isl allows, so that its grouping is put to the test."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.names = ["n", "i", "j"]
        # isl is slow to compare sets with many divisions.
        self.divisions = 2

    def factor(self, depth: int) -> str:
        pick, name, number = self.random.choice, self.random.choice(self.names), self.random.randint(2, 5)
        if depth == 0 or self.divisions == 0 or self.random.random() < 0.5:
            return pick([name, name, f"{number}{name}", f"{number} * {name}", f"{name} * -{number}", str(number)])
        self.divisions -= 1
        inner, divisor = self.term(depth - 1), self.random.randint(2, 4)
        dividend = pick([name, f"{number}{name}", f"{number + 4}", f"({inner})", f"{number} * ({inner})"])
        return pick(
            [f"{dividend} {sign} {divisor}" for sign in ["mod", "%", "//", "/"]]
            + [f"{function}(({inner})/{divisor})" for function in ["floor", "ceil", f"{number}*floor"]]
            + [f"{function}({inner}, {divisor})" for function in ["floord", "ceild"]]
            + [f"{function}({self.term(0)}, {divisor})" for function in ["min", "max"]]
            + [f"[{name}/{divisor} + 1/{number}]"]
        )

    def term(self, depth: int) -> str:
        text = self.random.choice(["", "", "-", "- "]) + self.factor(depth)
        for _ in range(self.random.randint(0, 1)):
            text += self.random.choice([" + ", " - ", " -", " + -"]) + self.factor(depth)
        return text

    def formula(self, depth: int) -> str:
        pick = self.random.choice
        kind = pick(["and", "and", "or", "not", "exists", "chain"]) if depth else "atom"
        if kind in ["and", "or"]:
            return pick(["{} {} {}", "({} {} {})"]).format(self.formula(depth - 1), kind, self.formula(depth - 1))
        if kind == "not":
            return f"not ({self.formula(depth - 1)})"
        if kind == "exists":
            self.names.append(name := f"e{len(self.names)}")
            body = f"{pick(['i', 'j'])} = {self.random.randint(2, 4)}{name} and {self.formula(depth - 1)}"
            self.names.pop()
            return f"exists ({name} : {body})"
        if kind == "chain":
            return f"{self.term(0)} <= i, j < {self.term(1)}"
        return f"{self.term(2)} {pick(['=', '!=', '<', '<=', '>', '>='])} {self.term(1)}"


class RoundTrip(unittest.TestCase):
    program = "presburger"
    generated = 60

    def answer(self, text: str, *flags: str) -> str:
        command = [self.program, "eliminate", "-e", text, *flags]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(run.stderr, "", text)
        return run.stdout

    def check(self, text: str, kind: Any) -> None:
        """Both the text, and what isl prints for it."""
        expected = kind(text)
        for spelling in [text, str(expected)]:
            with self.subTest(text=spelling):
                answer = self.answer(spelling)
                self.assertTrue(kind(answer).is_equal(expected), answer)

    def test_each_construct(self) -> None:
        for texts, kind in [(SETS, isl.Set), (MAPS, isl.Map)]:
            for text in texts:
                self.check(text, kind)

    def test_generated(self) -> None:
        for seed in range(self.generated):
            frame, kind = [("S[i, j]", isl.Set), ("[i] -> T[j]", isl.Map)][seed % 2]
            self.check(f"[n] -> {{ {frame} : {Generator(seed).formula(seed % 3)} }}", kind)

    def test_what_isl_lacks_is_written_out(self) -> None:
        for infix, flags, expected in [
            ("x > 0 <-> y > 0", [], "[x, y] -> { : x, y > 0 or x, y <= 0 }"),
            ("y = abs(x) + x div 2", [], "[x, y] -> { : y = max(x, -x) + floor(x/2) }"),
            ("not 3 | x + 1 and x mod 5 < 2", [], "[x] -> { : x mod 3 != 2 and x mod 5 < 2 }"),
            ("forall k. y <= 2k -> 3k > x", ["--unexpanded"], "[x, y] -> { : 3*ceil(y/2) > x }"),
        ]:
            answer = self.answer(infix, "--to", "isl", *flags)
            self.assertTrue(isl.Set(answer).is_equal(isl.Set(expected)), answer)
        answer = self.answer("x' = x + n", "--to", "isl")
        self.assertTrue(isl.Map(answer).is_equal(isl.Map("[n] -> { [x] -> [x + n] }")), answer)


if __name__ == "__main__":
    RoundTrip.program = sys.argv.pop(1)
    if len(sys.argv) > 1:
        RoundTrip.generated = int(sys.argv.pop(1))
    unittest.main()
