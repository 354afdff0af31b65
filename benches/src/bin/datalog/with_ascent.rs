//! Linear rules wherever the language allows, and no alias relation for Java.
// The macro's expansion does not pass these.
#![allow(clippy::all, unreachable_pub)]

use ascent::ascent_run;

use crate::Facts;

pub(crate) fn alias(facts: &Facts) -> usize {
    let result = ascent_run! {
        relation a(u32, u32) = facts.plain("a");
        relation abar(u32, u32) = facts.plain("abar");
        relation d(u32, u32) = facts.plain("d");
        relation dbar(u32, u32) = facts.plain("dbar");
        relation f(u32, u32, u32) = facts.indexed("f_i");
        relation fbar(u32, u32, u32) = facts.indexed("fbar_i");
        relation value(u32, u32) = facts.identity();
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

pub(crate) fn flow(facts: &Facts, taint: bool) -> usize {
    let matched = ascent_run! {
        relation call(u32, u32, u32) = facts.indexed("call_i");
        relation ret(u32, u32, u32) = facts.indexed("ret_i");
        relation step(u32, u32) = facts.plain("a");
        relation flow(u32, u32) = facts.identity();

        flow(x, z) <-- flow(x, y), step(y, z);
        step(w, z) <-- flow(x, y), ret(y, z, i), call(w, x, i);
    };
    if !taint {
        return matched.flow.len();
    }
    let result = ascent_run! {
        relation up(u32, u32) = [&matched.step[..], &facts.plain("ret_i")].concat();
        relation down(u32, u32) = [&matched.step[..], &facts.plain("call_i")].concat();
        relation descent(u32, u32) = facts.identity();
        relation tainted(u32, u32);

        descent(x, z) <-- descent(x, y), down(y, z);
        tainted(x, y) <-- descent(x, y);
        tainted(x, z) <-- up(x, y), tainted(y, z);
    };
    result.tainted.len()
}

pub(crate) fn java(facts: &Facts) -> usize {
    let result = ascent_run! {
        relation assign(u32, u32) = facts.plain("assign");
        relation load(u32, u32, u32) = facts.indexed("load_i");
        relation store(u32, u32, u32) = facts.indexed("store_i");
        relation points_to(u32, u32) = facts.plain("alloc");
        relation loaded(u32, u32, u32);
        relation stored(u32, u32, u32);

        points_to(x, o) <-- assign(x, y), points_to(y, o);
        loaded(x, o, i) <-- load(x, base, i), points_to(base, o);
        stored(o, i, y) <-- store(base, y, i), points_to(base, o);
        assign(x, y) <-- loaded(x, o, i), stored(o, i, y);
    };
    result.points_to.len()
}
