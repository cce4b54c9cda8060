"""Eliminates the quantifiers of every problem in a folder, on a Dask cluster.

    python run_folder.py PROBLEMS --timeout 10 --results results.jsonl [--scheduler ADDRESS]

Each result is appended as soon as it comes, so a run that was stopped goes on where it was. If a worker is lost,
Dask gives its problems to another.
"""

import argparse
import json
import sys
import time
from pathlib import Path
from typing import Any

from dask.distributed import Client, KilledWorker, as_completed
from tqdm import tqdm

import presburger as pb

SUFFIXES = (".smt2", ".txt", ".isl")


def solve(problem: bytes, timeout: float, memory: int) -> dict[str, Any]:
    """Runs on a worker. It gets the text, since a worker need not see the folder."""
    started = time.monotonic()
    try:
        formula = pb.parse(problem, timeout=timeout, memory=memory)
        left = max(0.0, timeout - (time.monotonic() - started))
        result = {"status": "solved", "answer": pb.eliminate_quantifiers(formula, timeout=left, memory=memory)}
    except (TimeoutError, MemoryError) as error:
        result = {"status": "limit", "why": str(error)}
    except pb.Error as error:
        result = {"status": "error", "why": str(error)}
    return result | {"seconds": round(time.monotonic() - started, 4)}


def finished_problems(results: Path) -> set[str]:
    """Drops a last line that a stopped run left incomplete."""
    text = results.read_bytes() if results.exists() else b""
    whole = text[: text.rfind(b"\n") + 1]
    if whole != text:
        with results.open("r+b") as file:
            file.truncate(len(whole))
    return {json.loads(line)["problem"] for line in whole.splitlines()}


def run(client: Client, folder: Path, results: Path, timeout: float, memory: int) -> None:
    names = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.suffix in SUFFIXES)
    finished = finished_problems(results)
    waiting = [name for name in reversed(names) if name not in finished]
    running: dict[Any, str] = {}
    futures = as_completed()

    def submit() -> None:
        """Keeps the workers fed, and only that many problems in memory."""
        while waiting and len(running) < 4 * max(1, sum(client.nthreads().values())):
            name = waiting.pop()
            future = client.submit(solve, (folder / name).read_bytes(), timeout, memory, pure=False)
            running[future] = name
            futures.add(future)

    with results.open("a") as file, tqdm(total=len(names), initial=len(names) - len(waiting), unit="problem") as bar:
        submit()
        for future in futures:
            try:
                result = future.result()
            except KilledWorker:
                result = {"status": "error", "why": "every worker that took this problem was lost"}
            print(json.dumps({"problem": running.pop(future)} | result, default=str), file=file, flush=True)
            bar.update()
            submit()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help=f"searched for files that end in {', '.join(SUFFIXES)}")
    parser.add_argument("--results", type=Path, default=Path("results.jsonl"), help="a line of JSON for each problem")
    parser.add_argument("--timeout", type=float, default=10, help="seconds for each problem")
    parser.add_argument("--memory", type=int, default=1000, help="megabytes for each problem")
    parser.add_argument("--scheduler", help="the address of a cluster; by default a local one is started")
    options = parser.parse_args()
    if not options.folder.is_dir():
        parser.error(f"{options.folder} is not a folder")
    local: dict[str, Any] = {"threads_per_worker": 1, "dashboard_address": None}
    try:
        with Client(options.scheduler) if options.scheduler else Client(**local) as client:
            run(client, options.folder, options.results, options.timeout, options.memory << 20)
    except KeyboardInterrupt:
        print(f"stopped; the results so far are in {options.results}", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
