"""Datalog beyond paths."""

import pytest

import cflreach

LIVE = """
.decl next(p: number, q: number)
.decl used, live(p: number, v: symbol)
.decl share(v: symbol, part: float)
.input next, used
.output live, share
live(p, v) :- used(p, v).
live(p, v) :- next(p, q), live(q, v).
share(v, to_float(n) / 4) :- used(_, v), n = count : live(_, v).
"""


def test_given_facts_stand_in_for_their_files(tmp_path):
    (tmp_path / "next.facts").write_text("1\t2\n")
    run = cflreach.Datalog(LIVE, {"used": [(2, '"x"')]}, fact_dir=tmp_path)
    assert run.solve() == {"live": [(1, '"x"'), (2, '"x"')], "share": [('"x"', 0.5)]}
    assert run.why("live", (1, '"x"')).splitlines()[1] == "  next(1, 2)\tfact"
    assert run.why("live", (3, "x")) is None


def test_a_fault_has_its_place():
    with pytest.raises(cflreach.InputError, match=":2:3: ") as caught:
        cflreach.Datalog(".decl a(x: number)\na(y).")
    assert caught.value.lineno == 2


def test_a_graph_takes_any_program():
    graph = cflreach.Graph.from_edges([("a", "b", "e"), ("b", "c", "e")])
    program = "walk(x, y, y, z) :- e(x, y), e(y, z)."
    assert cflreach.datalog(graph, program) == {"walk": {("a", "b", "b", "c")}}
