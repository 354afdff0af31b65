"""Times `cflreach solve` on large chains, beside scipy's sparse solvers.

    cargo xtask bench markov [-- --timeout SECONDS]

Each system starts at state 0, and its last state has the value 1. The error is that state's.
Times leave out reading. Of scipy's settings for each kind of solver, the table shows the fastest
with an error of at most 1e-9, or else the most accurate. Only cflreach also bounds its error.
That bound is for the weights as floats: where they have signs, their rounding moves the 1 itself.
"""

import argparse
import multiprocessing
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, eye_array, linalg
from solve_command import print_row, solve

Floats = NDArray[np.float64]
States = NDArray[np.int64]
# Tails, heads and weights.
Edges = tuple[States, States, Floats]

ACCURATE = 1e-9
TOLERANCE = 1e-12


def join(*parts: Edges) -> Edges:
    tails, heads, weights = zip(*parts, strict=False)
    return np.concatenate(tails), np.concatenate(heads), np.concatenate(weights)


def edges(tails: States, heads: States, weight: float) -> Edges:
    return tails, heads, np.full(len(tails), weight)


def chain(*parts: Edges) -> Edges:
    """Makes each state's weights add up to 1."""
    tails, heads, weights = join(*parts)
    return tails, heads, weights / np.bincount(tails, weights)[tails]


def tangles(count: int, size: int) -> Edges:
    """`count` rings of `size` states, with two random chords at each state."""
    random = np.random.default_rng(1)
    states = np.arange(count * size)
    first = states - states % size
    chords = [random.integers(size, size=len(states)) for _ in range(2)]
    return join(*(edges(states, first + h % size, 1) for h in [states + 1, *chords]))


def well_mixed(size: int) -> Edges:
    exits = edges(np.arange(size), np.full(size, size), 3 / 999)
    return chain(tangles(1, size), exits)


def clusters(count: int, size: int, coupling: float) -> Edges:
    """Tangles in a row, with one weak edge each way. The last one leads to the exit."""
    firsts = np.arange(count) * size
    onward = edges(firsts + size // 2, firsts + size, coupling)
    back = edges(firsts[1:] + 1, firsts[:-1], coupling)
    return chain(tangles(count, size), onward, back)


def grid(side: int, dimensions: int, outward: float) -> Edges:
    """A walk from a corner, which leaves through the opposite faces."""
    states = np.arange(side**dimensions)
    moves = []
    for step in (side**dimension for dimension in range(dimensions)):
        place = states // step % side
        up = np.where(place + 1 < side, states + step, len(states))
        down = np.where(place > 0, states - step, states)
        moves += [edges(states, up, outward), edges(states, down, 1 - outward)]
    return chain(*moves)


def band(size: int, width: int) -> Edges:
    random = np.random.default_rng(1)
    states = np.arange(size)
    jumps = [random.integers(-width, width + 1, size) for _ in range(3)]
    moves = [edges(states, (states + jump).clip(0, size), 1) for jump in jumps]
    return chain(edges(states, states + 1, 0.1), *moves)


def with_signs(system: Edges) -> Edges:
    """Negates the values of random states, other than the first and the last."""
    tails, heads, weights = system
    signs = np.random.default_rng(1).choice([-1.0, 1.0], heads.max() + 1)
    signs[[0, -1]] = 1
    return tails, heads, weights * signs[tails] * signs[heads]


SYSTEMS: dict[str, Callable[[], Edges]] = {
    "Well mixed, 10,000 states": lambda: well_mixed(10_000),
    "Well mixed, 200,000": lambda: well_mixed(200_000),
    "The same, with signs": lambda: with_signs(well_mixed(200_000)),
    "Well mixed, 200,000, one exit of 10⁻¹²": lambda: clusters(1, 200_000, 1e-12),
    "20 clusters of 5,000, coupled by 10⁻⁹": lambda: clusters(20, 5_000, 1e-9),
    "500 × 500 grid": lambda: grid(500, 2, 0.5),
    "300 × 300 grid, drifting from the exit": lambda: grid(300, 2, 0.45),
    "200 × 200 grid, with signs": lambda: with_signs(grid(200, 2, 0.5)),
    "50 × 50 × 50 grid": lambda: grid(50, 3, 0.5),
    "Band of width 100, 100,000": lambda: band(100_000, 100),
}


def direct(matrix: csc_array, c: Floats, order: Literal["COLAMD", "MMD_AT_PLUS_A"]) -> Floats:
    # These matrices need no row exchanges, which would only add fill.
    factors = linalg.splu(matrix, permc_spec=order, diag_pivot_thresh=0)
    return np.asarray(factors.solve(c), dtype=np.float64)


def bicgstab(matrix: csc_array, c: Floats, with_ilu: bool) -> Floats:
    inverse = None
    if with_ilu:
        factors = linalg.spilu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
        inverse = linalg.LinearOperator(matrix.shape, factors.solve, dtype=np.float64)
    # From 0, the first residual has one entry, and the method breaks down.
    start = np.random.default_rng(1).random(len(c)) / len(c)
    x, _ = linalg.bicgstab(matrix.tocsr(), c, start, rtol=TOLERANCE, M=inverse)
    return np.asarray(x, dtype=np.float64)


def lgmres(matrix: csc_array, c: Floats) -> Floats:
    x, _ = linalg.lgmres(matrix.tocsr(), c, rtol=TOLERANCE)
    return np.asarray(x, dtype=np.float64)


Peers = dict[str, Callable[[csc_array, Floats], Floats]]
DIRECT: Peers = {
    "COLAMD": lambda matrix, c: direct(matrix, c, "COLAMD"),
    "MMD": lambda matrix, c: direct(matrix, c, "MMD_AT_PLUS_A"),
}
ITERATIVE: Peers = {
    "`bicgstab`": lambda matrix, c: bicgstab(matrix, c, with_ilu=False),
    "`lgmres`": lgmres,
    "`bicgstab`, `spilu`": lambda matrix, c: bicgstab(matrix, c, with_ilu=True),
}


@dataclass(frozen=True)
class Result:
    peer: str
    seconds: float
    error: float


def time_peer(system: str, peer: str) -> Result:
    tails, heads, weights = SYSTEMS[system]()
    count = int(heads.max()) + 1
    transposed = csc_array((weights, (heads, tails)), shape=(count, count))
    matrix = csc_array(eye_array(count) - transposed)
    c = np.zeros(count)
    c[0] = 1
    began = time.perf_counter()
    try:
        with np.errstate(all="ignore"):
            error = abs((DIRECT | ITERATIVE)[peer](matrix, c)[-1] - 1)
    except (RuntimeError, MemoryError):
        error = np.inf
    seconds = time.perf_counter() - began
    return Result(peer, seconds, float(np.nan_to_num(error, nan=np.inf, posinf=np.inf)))


def best_peer(system: str, peers: Peers, timeout: float) -> list[str]:
    results: list[Result] = []
    for peer in peers:
        # A setting has lost once it is slower than an accurate one. Building the matrix takes 1 s.
        to_beat = [result.seconds for result in results if result.error <= ACCURATE]
        with multiprocessing.Pool(1) as pool:
            pending = pool.apply_async(time_peer, (system, peer))
            pending.wait(min([timeout, *to_beat]) + 1)
            if pending.ready():
                results.append(pending.get())
    if not results:
        return [f"> {timeout:g}", ""]
    best = min(results, key=lambda r: (max(r.error, ACCURATE), r.seconds))
    return [f"{best.seconds:.2f} ({best.peer})", f"{best.error:.0e}"]


def time_ours(binary: Path, system: str, timeout: float) -> list[str]:
    tails, heads, weights = SYSTEMS[system]()
    algebra = "linear" if weights.min() < 0 else "visits"
    options = ["--algebra", algebra, "--from", "0", "--to", str(heads.max())]
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder) / "chain.txt"
        rows = zip(tails.tolist(), heads.tolist(), weights.tolist(), strict=False)
        graph.write_text("".join(f"{u}\t{v}\t{weight!r}\n" for u, v, weight in rows))
        run = solve(binary, graph, [*options, "--timeout", str(timeout)])
    if run is None:
        return [f"> {timeout:g}", "", ""]
    error = abs(float(run.output.split()[-1]) - 1)
    bound = run.stats.get("relative error bound", "eliminated")
    return [f"{run.solve_seconds:.2f}", f"{error:.0e}", bound]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--timeout", type=float, default=30, help="for each solver")
    arguments = parser.parse_args()
    ours = ["cflreach, s", "Error", "Bound"]
    print_row(["System", *ours, "`splu`, s", "Error", "Iterative, s", "Error"])
    for system in SYSTEMS:
        cells = time_ours(arguments.binary, system, arguments.timeout)
        for peers in [DIRECT, ITERATIVE]:
            cells += best_peer(system, peers, arguments.timeout)
        print_row([system, *cells])


if __name__ == "__main__":
    main()
