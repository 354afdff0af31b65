//! The questions in ascent, on one thread and on all. The rules are linear wherever the language
//! allows, join two relations at a time, and keep no alias relation for Java.
// The macro's expansion does not pass these.
#![allow(clippy::all, unreachable_pub)]

macro_rules! questions {
    ($module:ident, $run:ident) => {
        pub(super) mod $module {
            use crate::peers::facts::{Facts, Head, Rules};

            pub(in crate::peers) fn alias(facts: &Facts<'_>) -> usize {
                let result = ascent::$run! {
                    relation a(u32, u32) = facts.plain("a").collect();
                    relation abar(u32, u32) = facts.plain("abar").collect();
                    relation d(u32, u32) = facts.plain("d").collect();
                    relation dbar(u32, u32) = facts.plain("dbar").collect();
                    relation f(u32, u32, u32) = facts.indexed("f_i").collect();
                    relation fbar(u32, u32, u32) = facts.indexed("fbar_i").collect();
                    relation value(u32, u32) = facts.identity().collect();
                    relation memory(u32, u32);
                    relation forwards(u32, u32);
                    relation backwards(u32, u32);

                    memory(w, z) <-- dbar(w, x), value(x, y), d(y, z);
                    value(w, z) <-- fbar(w, x, i), value(x, y), f(y, z, i);
                    value(x, y) <-- memory(x, y);
                    value(x, z) <-- value(x, y), forwards(y, z);
                    value(x, z) <-- backwards(x, y), value(y, z);
                    forwards(x, y) <-- a(x, y);
                    forwards(x, z) <-- a(x, y), memory(y, z);
                    backwards(x, y) <-- abar(x, y);
                    backwards(x, z) <-- memory(x, y), abar(y, z);
                };
                result.value.len()
            }

            pub(in crate::peers) fn flow(facts: &Facts<'_>, labels: [&str; 3], taint: bool) -> usize {
                let matched = ascent::$run! {
                    relation call(u32, u32, u32) = facts.indexed(labels[1]).collect();
                    relation ret(u32, u32, u32) = facts.indexed(labels[2]).collect();
                    relation step(u32, u32) = facts.plain(labels[0]).collect();
                    relation flow(u32, u32) = facts.identity().collect();

                    flow(x, z) <-- flow(x, y), step(y, z);
                    step(w, z) <-- flow(x, y), ret(y, z, i), call(w, x, i);
                };
                if !taint {
                    return matched.flow.len();
                }
                let result = ascent::$run! {
                    relation up(u32, u32) = matched.step.iter().copied().chain(facts.plain(labels[2])).collect();
                    relation down(u32, u32) = matched.step.iter().copied().chain(facts.plain(labels[1])).collect();
                    relation descent(u32, u32) = facts.identity().collect();
                    relation tainted(u32, u32);

                    descent(x, z) <-- descent(x, y), down(y, z);
                    tainted(x, y) <-- descent(x, y);
                    tainted(x, z) <-- up(x, y), tainted(y, z);
                };
                result.tainted.len()
            }

            pub(in crate::peers) fn java(facts: &Facts<'_>) -> usize {
                let result = ascent::$run! {
                    relation assign(u32, u32) = facts.plain("assign").collect();
                    relation load(u32, u32, u32) = facts.indexed("load_i").collect();
                    relation store(u32, u32, u32) = facts.indexed("store_i").collect();
                    relation points_to(u32, u32) = facts.plain("alloc").collect();
                    relation loaded(u32, u32, u32);
                    relation stored(u32, u32, u32);

                    points_to(x, o) <-- assign(x, y), points_to(y, o);
                    loaded(x, o, i) <-- load(x, base, i), points_to(base, o);
                    stored(o, i, y) <-- store(base, y, i), points_to(base, o);
                    assign(x, y) <-- loaded(x, o, i), stored(o, i, y);
                };
                result.points_to.len()
            }

            pub(in crate::peers) fn generation(facts: &Facts<'_>) -> usize {
                let result = ascent::$run! {
                    relation edge(u32, u32) = facts.plain("e").collect();
                    relation same(u32, u32);
                    relation lower(u32, u32);

                    same(x, y) <-- edge(p, x), edge(p, y);
                    lower(x, q) <-- same(p, q), edge(p, x);
                    same(x, y) <-- lower(x, q), edge(q, y);
                };
                result.same.len()
            }

            pub(in crate::peers) fn closure(facts: &Facts<'_>) -> usize {
                let result = ascent::$run! {
                    relation edge(u32, u32) = facts.plain("e").collect();
                    relation path(u32, u32);

                    path(x, y) <-- edge(x, y);
                    path(x, z) <-- path(x, y), edge(y, z);
                };
                result.path.len()
            }

            pub(in crate::peers) fn pushdown(rules: Rules) -> usize {
                let result = ascent::$run! {
                    relation popped(Head, u32) = rules.pops.into_iter().collect();
                    relation step(Head, Head) = rules.swaps.into_iter().collect();
                    relation push(Head, Head, u32) = rules.pushes.into_iter().collect();
                    relation reached(Head) = [((0, 0),)].into_iter().collect();

                    popped(x, state) <-- popped(y, state), step(x, y);
                    step(x, (*state, *below)) <-- popped(y, state), push(x, y, below);
                    reached(y) <-- reached(x), step(x, y);
                    reached(y) <-- reached(x), push(x, y, _);
                };
                result.reached.len()
            }
        }
    };
}

questions!(serial, ascent_run);
questions!(parallel, ascent_run_par);
