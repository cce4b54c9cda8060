"""Compares the library's simplifier of terms with TVM's, in time and in length.

    pip install -r benches/terms/requirements.txt
    cargo bench --bench terms | python benches/terms/against_tvm.py

Each side is timed on a term and bounds that are already built. TVM's time includes a call from Python.
"""

import ast
import json
import operator
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import tvm

RUNS = 5
OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
}
# A sum: the coefficient of each factor. A factor is a name, (operator, dividend, divisor), or None for 1.
Sum = dict[Any, int]


@dataclass
class Row:
    ours: float
    theirs: float
    our_length: int
    their_length: int
    plain_length: int


def parse(text: str) -> ast.expr:
    """Reads our infix, with `let` written out, and TVM's."""
    *definitions, body = text.replace(" div ", " // ").replace(" mod ", " % ").replace("T.int64", "").split(" in ")
    names = {own.split()[1]: own.split(":=")[1] for own in definitions}

    class Expand(ast.NodeTransformer):
        def visit_Name(self, node: ast.Name) -> ast.AST:
            return self.visit(ast.parse(names[node.id].strip(), mode="eval").body) if node.id in names else node

    tree: ast.expr = Expand().visit(ast.parse(body.strip(), mode="eval").body)
    return tree


def build(node: ast.expr, variables: dict[str, Any]) -> Any:
    match node:
        case ast.Name(name):
            return variables[name]
        case ast.Constant(number):
            return number
        case ast.BinOp(left, sign, right):
            return OPERATORS[type(sign)](build(left, variables), build(right, variables))
    raise ValueError(f"not a generated term: {ast.unparse(node)}")


def added(left: Sum, scale: int, right: Sum) -> Sum:
    total = {key: left.get(key, 0) + scale * right.get(key, 0) for key in left | right}
    return {key: coefficient for key, coefficient in total.items() if coefficient}


def multiplied_out(node: ast.expr) -> Sum:
    match node:
        case ast.Name(name):
            return {name: 1}
        case ast.Constant(int(number)):
            return added({}, number, {None: 1})
        case ast.UnaryOp(ast.USub(), operand):
            return added({}, -1, multiplied_out(operand))
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
            return added(multiplied_out(left), 1 if isinstance(sign, ast.Add) else -1, multiplied_out(right))
        case ast.BinOp(left, ast.Mult(), right):
            scale, other = sorted(map(multiplied_out, (left, right)), key=lambda own: bool(own.keys() - {None}))
            return added({}, scale.get(None, 0), other)
        case ast.BinOp(left, sign, right):
            return {(type(sign), frozenset(multiplied_out(left).items()), multiplied_out(right)[None]): 1}
    raise ValueError(f"not an index term: {ast.unparse(node)}")


def length(total: Sum, seen: set[Any]) -> int:
    """Variables, digits, `div` and `mod`. A factor that occurs again costs 1."""
    count = 0
    for factor, coefficient in total.items():
        count += (factor is not None) + (len(str(abs(coefficient))) if factor is None or abs(coefficient) > 1 else 0)
        if isinstance(factor, tuple) and factor not in seen:
            seen.add(factor)
            count += length(dict(factor[1]), seen) + len(str(factor[2]))
    return max(1, count)


def simplified(case: dict[str, Any]) -> tuple[str, float]:
    """TVM's answer, and its best time."""
    variables = {f"i{at}": tvm.tirx.Var(f"i{at}", "int64") for at in range(len(case["extents"]))}
    term, times = build(parse(case["term"]), variables), []
    for _ in range(RUNS):
        analyzer = tvm.sym.Analyzer()
        for variable, extent in zip(variables.values(), case["extents"], strict=True):
            analyzer.bind(variable, tvm.ir.Range(tvm.tirx.const(0, "int64"), tvm.tirx.const(extent, "int64")))
        started = time.perf_counter()
        answer = analyzer.simplify(term)
        times.append(time.perf_counter() - started)
    return str(answer), min(times)


def compare(case: dict[str, Any]) -> Row:
    answer, seconds = simplified(case)
    ours, theirs, plain = (length(multiplied_out(parse(own)), set()) for own in (case["answer"], answer, case["plain"]))
    return Row(case["seconds"], seconds, ours, theirs, plain)


def report(label: str, rows: list[Row]) -> None:
    ours = statistics.median(row.ours for row in rows)
    theirs = statistics.median(row.theirs for row in rows)
    time_ratio = statistics.geometric_mean(row.ours / row.theirs for row in rows)
    length_ratio = statistics.geometric_mean(row.our_length / row.their_length for row in rows)
    good = sum(row.our_length <= min(row.their_length, row.plain_length) for row in rows)
    print(f"{label:<10}{len(rows):>7}{ours * 1e3:>10.3f}{theirs * 1e3:>10.3f}{time_ratio:>8.2f}{length_ratio:>8.2f}{good:>7}")


def main() -> None:
    # All of the input is read first, so that the two sides are not timed at once.
    cases = [json.loads(line) for line in sys.stdin.readlines()]
    rows = [compare(case) for case in cases]
    print(f"{'':<10}{'cases':>7}{'ours ms':>10}{'TVM ms':>10}{'time':>8}{'length':>8}{'good':>7}")
    is_simple = [case["term"].count(" div ") + case["term"].count(" mod ") <= 2 for case in cases]
    report("simple", [row for row, simple in zip(rows, is_simple, strict=True) if simple])
    report("nested", [row for row, simple in zip(rows, is_simple, strict=True) if not simple])
    report("all", rows)


if __name__ == "__main__":
    main()
