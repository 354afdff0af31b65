"""What the benchmarks of `cflreach solve` share: running it, and printing tables."""

import subprocess
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    """One run's output, its `--stats` by name, and the seconds that the process took."""

    output: str
    stats: dict[str, str]
    seconds: float

    @property
    def solve_seconds(self) -> float:
        return float(self.stats["solve seconds"])


def solve(binary: Path, graph: Path, options: list[str]) -> Run | None:
    """Runs `cflreach solve`. Gives None if it reaches a limit."""
    began = time.perf_counter()
    command = [str(binary), "solve", str(graph), "--stats", *options]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - began
    if done.returncode == 3:
        return None
    if done.returncode != 0:
        raise RuntimeError(done.stderr)
    lines = (line.partition("\t") for line in done.stderr.splitlines())
    return Run(done.stdout, {name: value for name, _, value in lines}, seconds)


def print_row(cells: list[str]) -> None:
    """`cargo xtask bench` makes a table of these lines, of which the first is its head."""
    print("\t".join(cells))
