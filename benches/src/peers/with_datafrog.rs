//! The same rules as in ascent, with each relation keyed as its joins need it.

use datafrog::{Iteration, Relation, Variable};

use super::facts::{Facts, Head, Rules};

type Pair = (u32, u32);

fn variable<T: Ord + 'static>(
    iteration: &mut Iteration,
    tuples: impl IntoIterator<Item = T>,
) -> Variable<T> {
    let variable = iteration.variable("");
    variable.insert(Relation::from_iter(tuples));
    variable
}

fn flipped(pairs: impl Iterator<Item = Pair>) -> impl Iterator<Item = Pair> {
    pairs.map(|(from, to)| (to, from))
}

pub(super) fn alias(facts: &Facts<'_>) -> usize {
    let it = &mut Iteration::new();
    let (a_by_to, abar) =
        (variable(it, flipped(facts.plain("a"))), variable(it, facts.plain("abar")));
    let (d, dbar_by_to) =
        (variable(it, facts.plain("d")), variable(it, flipped(facts.plain("dbar"))));
    let f = variable(it, facts.indexed("f_i").map(|(y, z, i)| ((y, i), z)));
    let fbar_by_to = variable(it, facts.indexed("fbar_i").map(|(w, x, i)| (x, (w, i))));
    let (value, forwards) = (variable(it, facts.identity()), variable(it, facts.plain("a")));
    let backwards_by_to = variable(it, flipped(facts.plain("abar")));
    let [value_by_to, memory, memory_by_to, dereferenced] =
        [(); 4].map(|()| it.variable::<Pair>(""));
    let field = it.variable::<(Pair, u32)>("");
    while it.changed() {
        value_by_to.from_map(&value, |&(x, y)| (y, x));
        memory_by_to.from_map(&memory, |&(x, y)| (y, x));
        dereferenced.from_join(&dbar_by_to, &value, |_, &w, &y| (y, w));
        memory.from_join(&dereferenced, &d, |_, &w, &z| (w, z));
        field.from_join(&fbar_by_to, &value, |_, &(w, i), &y| ((y, i), w));
        value.from_join(&field, &f, |_, &w, &z| (w, z));
        value.from_map(&memory, |&pair| pair);
        value.from_join(&value_by_to, &forwards, |_, &x, &z| (x, z));
        value.from_join(&backwards_by_to, &value, |_, &x, &z| (x, z));
        forwards.from_join(&a_by_to, &memory, |_, &x, &z| (x, z));
        backwards_by_to.from_join(&memory_by_to, &abar, |_, &x, &z| (z, x));
    }
    value.complete().len()
}

/// `start`, keyed by target, extended by any number of `steps`.
fn extended(start: Relation<Pair>, steps: Vec<Pair>) -> Relation<Pair> {
    let it = &mut Iteration::new();
    let (reached, steps) = (variable(it, start.elements), Relation::from_vec(steps));
    while it.changed() {
        reached.from_join(&reached, &steps, |_, &x, &z| (z, x));
    }
    reached.complete()
}

pub(super) fn flow(facts: &Facts<'_>, [local, call, ret]: [&str; 3], taint: bool) -> usize {
    let it = &mut Iteration::new();
    let (flow_by_to, step) = (variable(it, facts.identity()), variable(it, facts.plain(local)));
    let returns = variable(it, facts.indexed(ret).map(|(y, z, i)| (y, (z, i))));
    let calls = variable(it, facts.indexed(call).map(|(w, x, i)| ((x, i), w)));
    let returned = it.variable::<(Pair, u32)>("");
    while it.changed() {
        flow_by_to.from_join(&flow_by_to, &step, |_, &x, &z| (z, x));
        returned.from_join(&flow_by_to, &returns, |_, &x, &(z, i)| ((x, i), z));
        step.from_join(&returned, &calls, |_, &z, &w| (w, z));
    }
    if !taint {
        return flow_by_to.complete().len();
    }
    let step = step.complete();
    let [up, down] =
        [ret, call].map(|label| step.iter().copied().chain(facts.plain(label)).collect());
    extended(extended(facts.identity().collect(), up), down).len()
}

pub(super) fn java(facts: &Facts<'_>) -> usize {
    let it = &mut Iteration::new();
    let (points_to, assign_by_to) =
        (variable(it, facts.plain("alloc")), variable(it, flipped(facts.plain("assign"))));
    let load = variable(it, facts.indexed("load_i").map(|(x, base, i)| (base, (x, i))));
    let store = variable(it, facts.indexed("store_i").map(|(base, y, i)| (base, (y, i))));
    let [loaded, stored] = [(); 2].map(|()| it.variable::<(Pair, u32)>(""));
    while it.changed() {
        points_to.from_join(&assign_by_to, &points_to, |_, &x, &o| (x, o));
        loaded.from_join(&load, &points_to, |_, &(x, i), &o| ((o, i), x));
        stored.from_join(&store, &points_to, |_, &(y, i), &o| ((o, i), y));
        assign_by_to.from_join(&loaded, &stored, |_, &x, &y| (y, x));
    }
    points_to.complete().len()
}

pub(super) fn generation(facts: &Facts<'_>) -> usize {
    let (it, edges) = (&mut Iteration::new(), Relation::from_iter(facts.plain("e")));
    let same = it.variable::<Pair>("");
    same.insert(Relation::from_join(&edges, &edges, |_, &x, &y| (x, y)));
    let lower_by_to = it.variable::<Pair>("");
    while it.changed() {
        lower_by_to.from_join(&same, &edges, |_, &q, &x| (q, x));
        same.from_join(&lower_by_to, &edges, |_, &x, &y| (x, y));
    }
    same.complete().len()
}

pub(super) fn closure(facts: &Facts<'_>) -> usize {
    extended(flipped(facts.plain("e")).collect(), facts.plain("e").collect()).len()
}

pub(super) fn pushdown(rules: Rules) -> usize {
    let it = &mut Iteration::new();
    let popped = variable(it, rules.pops);
    let step_by_to = variable(it, rules.swaps.into_iter().map(|(x, y)| (y, x)));
    let push_by_to = Relation::from_iter(rules.pushes.iter().map(|&(x, y, below)| (y, (x, below))));
    while it.changed() {
        popped.from_join(&popped, &step_by_to, |_, &state, &x| (x, state));
        step_by_to.from_join(&popped, &push_by_to, |_, &state, &(x, below)| ((state, below), x));
    }
    let steps = step_by_to.complete().elements.into_iter().map(|(y, x)| (x, y));
    let steps = Relation::from_iter(steps.chain(rules.pushes.iter().map(|&(x, y, _)| (x, y))));
    let it = &mut Iteration::new();
    let reached: Variable<(Head, ())> = variable(it, [((0, 0), ())]);
    while it.changed() {
        reached.from_join(&reached, &steps, |_, (), &y| (y, ()));
    }
    reached.complete().len()
}
