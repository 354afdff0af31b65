"""Measures all distances of a sparse network, beside scipy and rustworkx.

    cargo xtask bench distances

The package, scipy and rustworkx must be installed. Each gives a square matrix or its own form of
all pairs, from a graph that is already built.
"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy
import rustworkx
from scipy import sparse
from scipy.sparse import csgraph
from solve_command import print_row

import cflreach

SIDE = 60


def best(contestant: Callable[[], Any]) -> tuple[float, Any]:
    """The least seconds of three runs, and the result."""
    seconds = []
    for _ in range(3):
        began = time.perf_counter()
        result = contestant()
        seconds.append(time.perf_counter() - began)
    return min(seconds), result


def networks() -> dict[str, sparse.csr_array]:
    chance, count = numpy.random.default_rng(1), SIDE * SIDE
    line = sparse.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(SIDE, SIDE))
    grid = sparse.csr_array(sparse.kronsum(line, line))
    grid.eliminate_zeros()
    whole, real = grid.copy(), grid.copy()
    whole.data = chance.integers(1, 100, grid.nnz).astype(float)
    real.data = chance.random(grid.nnz) + 0.01
    random = sparse.random_array((count, count), density=4 / count, rng=chance, format="csr")
    return {
        "Grid, whole lengths": whole,
        "Grid, real lengths": real,
        "Random, 4 edges each": random,
    }


def main() -> None:
    print_row([f"{SIDE * SIDE} vertices", "`solve`", "With `to_numpy`", "scipy", "rustworkx"])
    for name, matrix in networks().items():
        graph, peer = cflreach.Graph.from_scipy(matrix), rustworkx.PyDiGraph()
        edges = matrix.tocoo()
        peer.add_nodes_from(range(matrix.shape[0]))
        peer.add_edges_from(
            list(zip(*(it.tolist() for it in (*edges.coords, edges.data)), strict=True))
        )
        ours, values = best(partial(cflreach.solve, graph, "shortest"))
        more, found = best(partial(values.to_numpy, numpy.inf))
        of_scipy, expected = best(partial(csgraph.dijkstra, matrix))
        of_rustworkx, _ = best(partial(rustworkx.all_pairs_dijkstra_path_lengths, peer, float))
        if not numpy.allclose(found, expected):
            raise RuntimeError(f"the distances differ: {name}")
        print_row([name, *(f"{it:.2f} s" for it in (ours, ours + more, of_scipy, of_rustworkx))])


if __name__ == "__main__":
    main()
