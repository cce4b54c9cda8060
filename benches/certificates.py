#!/usr/bin/env python3
"""The share of answers that are certified and checked, and the median cost, by family.

FOLDER holds TRACK/FAMILY/*.smt2. The track `qe` is eliminated, and any other is checked for
satisfiability. Build both commands first: cargo build --release --workspace. Times are CPU times.
"""

import argparse
import math
import resource
import statistics
import subprocess
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Run:
    succeeded: bool
    seconds: float
    output: str
    message: str


@dataclass
class Row:
    """A problem that is solved. Making includes finding the answer again."""

    answering: Run
    making: Run
    checking: Run | None
    kilobytes: float

    @property
    def is_certified(self) -> bool:
        return self.checking is not None and self.checking.succeeded


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: list[str | Path], limit: float) -> Run:
    def set_limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (math.ceil(limit), math.ceil(limit)))

    before = children_seconds()
    done = subprocess.run(command, capture_output=True, text=True, check=False, preexec_fn=set_limit)
    seconds = children_seconds() - before
    message = done.stderr.strip() if done.returncode >= 0 else "out of time"
    return Run(done.returncode == 0 and seconds <= limit, seconds, done.stdout, message)


def measure(problem: Path, track: str, options: argparse.Namespace, scratch: Path) -> Row | None:
    command = [options.programs / "presburger", "eliminate" if track == "qe" else "check", problem]
    answering = run(command, options.answer_seconds)
    if not answering.succeeded:
        return None
    answer, certificate = scratch / "answer", scratch / "certificate"
    making = run([*command, "--certificate", certificate], options.seconds)
    if not making.succeeded:
        return Row(answering, making, None, 0)
    answer.write_text(making.output)
    checking = run([options.programs / "presburger-check", problem, answer, certificate], options.seconds)
    return Row(answering, making, checking, certificate.stat().st_size / 1000)


def summary(name: str, rows: list[Row]) -> str:
    costs = [
        (1000 * row.answering.seconds, 1000 * row.making.seconds, 1000 * row.checking.seconds, row.kilobytes)
        for row in rows
        if row.checking is not None and row.is_certified
    ]
    medians = [f"{statistics.median(column):.1f}" for column in zip(*costs)] or [""] * 4
    return f"| {name} | {len(rows)} | {len(costs)} | {len(costs) / len(rows):.1%} | {' | '.join(medians)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("only", nargs="*", help="prefixes, such as qe or lia/psyco")
    parser.add_argument("--every", type=int, default=1, help="take every N-th file")
    parser.add_argument("--answer-seconds", type=float, default=5, help="to count as solved")
    parser.add_argument("--seconds", type=float, default=20, help="for making, and again for checking")
    parser.add_argument("--programs", type=Path, default=Path(__file__).parent.parent / "target/release")
    options = parser.parse_args()

    names = sorted(str(path.relative_to(options.folder)) for path in options.folder.glob("*/*/*.smt2"))
    names = [name for name in names if name.startswith(tuple(options.only or [""]))][:: options.every]
    groups: dict[str, list[Row]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        for name in names:
            track, family, _ = Path(name).parts
            row = measure(options.folder / name, track, options, Path(scratch))
            if row is None:
                continue
            groups[track].append(row)
            groups[f"{track}/{family}"].append(row)
            if not row.is_certified:
                print(f"{name}: {(row.checking or row.making).message}", flush=True)

    print("\n| Problems | Solved | Certified | Share | Answer, ms | With certificate, ms | Check, ms | Size, kB |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for name, rows in sorted(groups.items()):
        print(summary(name, rows))


if __name__ == "__main__":
    main()
