"""Looks for cliffs: small formulas with floors, remainders and disequalities that isl answers at once and we do not.

Run it with the Python that `compare/run` installs. Times are CPU seconds, so a busy machine changes little.
"""

import argparse
import math
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "compare"))

import bounded
import equivalence
import isl_peer
from formulas import read_problem

PARAMETERS = ["a", "b", "c"]
# A cliff is a formula that isl answers within the first of these times, and we not within the second.
PEER_SECONDS = 0.1
OUR_SECONDS = 1.0


def number(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def multiple(rng: random.Random, name: str) -> str:
    return name if rng.random() < 0.4 else f"(* {number(rng.choice([-1, 1]) * rng.randint(1, 16))} {name})"


def atom(rng: random.Random, bound: list[str]) -> str:
    summands = [multiple(rng, rng.choice(PARAMETERS))]
    has_floor = rng.random() < 0.45
    if has_floor:
        dividend = multiple(rng, rng.choice(bound))
        if rng.random() < 0.6:
            dividend = f"(+ {dividend} {multiple(rng, rng.choice(PARAMETERS))})"
        summands.append(f"({rng.choice(['mod', 'mod', 'div'])} {dividend} {rng.randint(2, 16)})")
    if not has_floor or rng.random() < 0.7:
        summands.append(multiple(rng, rng.choice(bound)))
    relation = rng.choices(["<=", ">=", "distinct", "="], [9, 9, 2, 1])[0]
    return f"({relation} (+ {' '.join(summands)}) {number(rng.randint(-9, 9))})"


def generate(seed: int) -> str:
    """Three to six conjuncts on one or two bound variables. Now and then one is a disjunction."""
    rng = random.Random(seed)
    bound = ["x", "y"] if rng.random() < 0.25 else ["x"]
    conjuncts = [
        f"(or {atom(rng, bound)} {atom(rng, bound)})" if rng.random() < 0.08 else atom(rng, bound)
        for _ in range(rng.randint(3, 6))
    ]
    declarations = "".join(f"(declare-const {name} Int)\n" for name in PARAMETERS)
    binders = " ".join(f"({name} Int)" for name in bound)
    return f"(set-logic LIA)\n{declarations}(assert (exists ({binders}) (and {' '.join(conjuncts)})))\n"


@dataclass
class Run:
    seconds: float
    answer: str | None


def run_engine(engine: str, script: str) -> Run:
    """No answer means that the time ran out."""
    with tempfile.NamedTemporaryFile("w", suffix=".smt2") as problem, tempfile.TemporaryFile("w+") as output:
        problem.write(script)
        problem.flush()
        child = subprocess.Popen(
            [engine, "eliminate", problem.name],
            stdout=output,
            preexec_fn=lambda: signal.setitimer(signal.ITIMER_PROF, OUR_SECONDS),  # noqa: PLW1509 - no threads here
        )
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode not in (0, -signal.SIGPROF):
            sys.exit(f"the engine failed with status {child.returncode} on\n{script}")
        output.seek(0)
        return Run(usage.ru_utime + usage.ru_stime, output.read() if child.returncode == 0 else None)


def isl_seconds(script: str) -> float | None:
    """None if isl needs more than `PEER_SECONDS`."""

    def timed() -> float:
        problem = read_problem(script)
        started = time.process_time()
        signal.setitimer(signal.ITIMER_PROF, PEER_SECONDS)
        isl_peer.eliminate(problem)
        signal.setitimer(signal.ITIMER_PROF, 0)
        return time.process_time() - started

    outcome = bounded.call(timed, 100 * PEER_SECONDS)
    return outcome.value if outcome.status == "ok" else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engine", default="target/release/presburger")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--compare-every", type=int, default=10, help="time isl on these too, not only on our misses")
    parser.add_argument("--check-every", type=int, default=100, help="compare these answers with z3 at sample points")
    parser.add_argument("--show", type=int, metavar="SEED", help="print this formula, and do nothing else")
    options = parser.parse_args()
    if options.show is not None:
        print(generate(options.show), end="")
        return 0
    misses, faults, log_ratios = 0, 0, []
    for seed in range(options.first, options.first + options.count):
        script = generate(seed)
        ours = run_engine(options.engine, script)
        if ours.answer is None:
            peer = isl_seconds(script)
            misses += 1
            faults += peer is not None
            print(f"seed {seed}:", "slow for both" if peer is None else f"CLIFF, isl takes {peer:.3f} s", flush=True)
            continue
        if seed % options.compare_every == 0 and (peer := isl_seconds(script)) is not None:
            log_ratios.append(math.log((ours.seconds + 0.002) / (peer + 0.002)))
        if seed % options.check_every == 0:
            verdict = equivalence.sample(script, ours.answer)
            if verdict and verdict[0] == "WRONG":
                faults += 1
                print(f"seed {seed}: WRONG {verdict[1]}", flush=True)
    print(f"{options.count} formulas: {misses} over {OUR_SECONDS} s, {faults} cliffs or wrong answers")
    if log_ratios:
        ratio = math.exp(sum(log_ratios) / len(log_ratios))
        print(f"time over isl's, on {len(log_ratios)} that it answers: {ratio:.2f}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
