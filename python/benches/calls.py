"""Times small calls beside z3's Python API, the growth of a large conjunction, and threads.

python python/benches/calls.py
"""

import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import z3

import presburger as pb

# Each builds a formula from which x is to go, with either package.
PROBLEMS: dict[str, Callable[[Any, Any, Any, Any], Any]] = {
    "two bounds": lambda api, x, y, z: api.And(x > y + 2, 2 * x < 4 * y + 3),
    "an image": lambda api, x, y, z: api.And(x >= 0, x < z, y == x + 2),
    "a branch": lambda api, x, y, z: api.And(x == api.If(y > z, y - z, z - y), x <= 5),
    "a stride": lambda api, x, y, z: api.And(y == 4 * x + 1, x >= 0, x < z),
}


def median_seconds(work: Callable[[], object], runs: int) -> float:
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def small_call(name: str, build: Callable[[Any, Any, Any, Any], Any]) -> None:
    tactics = [z3.Tactic("qe"), z3.Tactic("qe2")]

    def ours() -> object:
        x, y, z = pb.Ints("x y z")
        return pb.eliminate(x, build(pb, x, y, z))

    def theirs(tactic: Any) -> object:
        x, y, z = z3.Ints("x y z")
        return tactic(z3.Exists(x, build(z3, x, y, z))).as_expr()

    own = median_seconds(ours, 1000)
    best = min(median_seconds(lambda tactic=tactic: theirs(tactic), 100) for tactic in tactics)  # type: ignore[misc]
    print(f"{name:12} {own * 1e6:7.0f} µs   z3 {best * 1e6:7.0f} µs   ratio {own / best:.3f}")


def conjunction(atoms: int) -> None:
    """Asking for the free variables makes the package build what the operators only noted."""
    formula = pb.BoolVal(True)
    for at in range(atoms):
        formula &= pb.Int(f"x{at}") + 2 * pb.Int(f"x{at + 1}") <= at
    assert len(formula.free_vars()) == atoms + 1


def main() -> None:
    for name, build in PROBLEMS.items():
        small_call(name, build)
    small, large = (median_seconds(lambda atoms=atoms: conjunction(atoms), 5) for atoms in (10_000, 100_000))  # type: ignore[misc]
    print(f"10,000 atoms {small * 1e3:.0f} ms   100,000 atoms {large * 1e3:.0f} ms   ratio {large / small:.1f}")
    coins = [pb.parse("forall r. r >= n -> exists x, y. x >= 0 and y >= 0 and r = 139x + 149y")] * 200
    for threads in (1, 2):
        with ThreadPoolExecutor(threads) as pool:
            seconds = median_seconds(lambda: list(pool.map(pb.eliminate_quantifiers, coins)), 3)
        print(f"200 eliminations on {threads} threads {seconds * 1e3:.0f} ms")


if __name__ == "__main__":
    main()
