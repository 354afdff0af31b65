"""Nothing here is timed. The slow query would take hours, so a test that ends has stopped it."""

import multiprocessing
import os
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import cflreach
from cflreach import Graph

DYCK = "S -> S S | a S b | a b"


@pytest.fixture(scope="module")
def large():
    chance = random.Random(0)
    return Graph(
        (chance.randrange(20_000), chance.randrange(20_000), "ab"[n % 2]) for n in range(80_000)
    )


def slow(graph, **limits):
    return cflreach.query(graph, DYCK, engine="naive", **limits)


def count_pairs(size):
    return len(cflreach.closure(Graph((n, n + 1) for n in range(size - 1))))


def test_time_and_memory_run_out(large):
    with pytest.raises(TimeoutError):
        slow(large, timeout=0.05)
    with pytest.raises(MemoryError):
        slow(large, max_memory="1M")
    with pytest.raises(TimeoutError):
        Graph.read("examples/calls.g", timeout=0)
    with pytest.raises(MemoryError):
        Graph.read("examples/calls.g", max_memory=10)
    assert count_pairs(4) == 10


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_another_thread_runs_during_a_solve_and_ctrl_c_stops_it(large):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            slow(large, timeout=60)
    finally:
        signal.signal(signal.SIGINT, previous)


def test_progress_is_told_on_the_callers_thread_and_may_stop_the_work(large):
    calls = []

    def progress(phase, steps):
        calls.append((phase, threading.get_ident()))
        if steps > 0:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        slow(large, progress=progress, timeout=60)
    assert "solving" in dict(calls) and {thread for _, thread in calls} == {threading.get_ident()}


def test_a_stopped_change_is_not_taken_for_a_whole_one():
    def progress(phase, steps):
        if phase == "updating":
            raise InterruptedError

    solution = cflreach.Solution(Graph([(0, 1, "a")]), "S -> a+", progress=progress)
    with pytest.raises(InterruptedError):
        solution.add_edge(1, 2, "a")
    assert set(solution) == {(0, 1)}
    assert set(solution.add_edge(1, 3, "a", progress=None)) == {(0, 3), (1, 3)}


@pytest.mark.parametrize("limits", [{"timeout": 0.001}, {"max_memory": 1000}])
def test_a_change_has_limits_of_its_own(limits):
    solution = cflreach.Solution(Graph([(n, n + 1, "a") for n in range(30_000)]), "S -> a+")
    with pytest.raises((TimeoutError, MemoryError)):
        solution.remove_edge(29_999, 30_000, "a", **limits)
    assert len(solution) == 30_000 * 30_001 // 2
    assert solution.remove_edge(29_999, 30_000, "a") and len(solution) == 30_000 * 29_999 // 2


@pytest.mark.parametrize(
    "limits",
    [
        {"timeout": -1},
        {"timeout": float("nan")},
        {"max_memory": "lots"},
        {"max_memory": 0},
        {"threads": 0},
    ],
)
def test_senseless_limits_are_refused(limits):
    with pytest.raises(ValueError, match=next(iter(limits))):
        cflreach.closure(Graph(), **limits)


def test_threads_share_a_graph(large):
    def count(source):
        return len(cflreach.query(large, "S -> a+ ^b", sources=source, threads=1))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(count, large.vertices[:40])) == list(map(count, large.vertices[:40]))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_solves_after_its_parent_has():
    expected = count_pairs(3000)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_pairs, [3000]).get(60) == expected
