"""Times the intervals and the octagon of each SMT-LIB file in a folder, and has z3 show that they are the best.

The input must imply the answer. In each direction of the domain, it must have a point on the answer's bound, or,
where the answer has none, a point beyond every number of the problem. Needs z3-solver.
"""

import argparse
import itertools
import re
import subprocess
import sys
import time
from pathlib import Path

import z3

DOMAINS = ("intervals", "octagons")
DECLARATION = re.compile(r"\(declare-(?:const\s+(\|[^|]*\||\S+)|fun\s+(\|[^|]*\||\S+)\s*\(\s*\))\s*Int\s*\)")
CHECK_MILLISECONDS = 60_000


def directions(domain: str, integers: list[z3.ArithRef]) -> list[z3.ArithRef]:
    terms = list(integers)
    if domain == "octagons":
        terms += [x + sign * y for x, y in itertools.combinations(integers, 2) for sign in (1, -1)]
    return terms + [-term for term in terms]


def greatest(term: z3.ArithRef, answer: z3.BoolRef) -> int | None:
    optimiser = z3.Optimize()
    optimiser.add(answer)
    objective = optimiser.maximize(term)
    optimiser.check()
    value = objective.value()
    return value.as_long() if z3.is_int_value(value) else None


def fault(script: str, answer: z3.BoolRef, terms: list[z3.ArithRef]) -> str | None:
    """Why the answer is not shown to be the best, if it is not."""
    goal = z3.Goal()
    goal.add(z3.parse_smt2_string(script))
    solver = z3.Solver()
    solver.set(timeout=CHECK_MILLISECONDS)
    solver.add(z3.Tactic("snf")(goal).as_expr())
    if solver.check(z3.Not(answer)) != z3.unsat:
        return "it does not follow from the input"
    if z3.is_false(answer):
        return None
    far = 10 ** (6 + max(map(len, re.findall(r"\d+", script)), default=0))
    points: list[z3.ModelRef] = []
    for term in [z3.IntVal(0), *terms]:
        bound = greatest(term, answer)
        wanted = term >= (far if bound is None else bound)
        if not any(z3.is_true(point.eval(wanted, model_completion=True)) for point in points):
            if solver.check(wanted) != z3.sat:
                return f"no point has {wanted}"
            points.append(solver.model())
    return None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--engine", default="target/release/presburger")
    parser.add_argument("--integers", type=int, default=12, help="skip the files that declare more")
    parser.add_argument("--seconds", type=float, default=1, help="a slower answer is a failure")
    options = parser.parse_args()

    times: dict[str, list[tuple[float, str]]] = {domain: [] for domain in DOMAINS}
    failures = 0
    for path in sorted(options.folder.glob("*.smt2")):
        script = path.read_text()
        names = [(constant or function).strip("|") for constant, function in DECLARATION.findall(script)]
        if len(names) > options.integers:
            continue
        integers = {name: z3.Int(name) for name in names}
        for domain in DOMAINS:
            command = [options.engine, "abstract", "--domain", domain, "--timeout", str(options.seconds), str(path)]
            started = time.perf_counter()
            reply = subprocess.run(command, capture_output=True, text=True, check=False)
            times[domain].append((time.perf_counter() - started, path.name))
            if reply.returncode:
                why: str | None = reply.stderr.strip() or f"exit code {reply.returncode}"
            else:
                answer = z3.parse_smt2_string(f"(assert {reply.stdout})", decls=integers)[0]
                why = fault(script, answer, directions(domain, list(integers.values())))
            if why:
                failures += 1
                print(f"{path.name}, {domain}: {why}")
    if not times[DOMAINS[0]]:
        parser.error(f"{options.folder} has no such file")
    for domain, rows in times.items():
        rows.sort()
        median, (longest, slowest) = rows[len(rows) // 2][0], rows[-1]
        print(f"{domain}: {len(rows)} files, median {1e3 * median:.1f} ms, longest {1e3 * longest:.1f} ms ({slowest})")
    print(f"{failures} failures")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
