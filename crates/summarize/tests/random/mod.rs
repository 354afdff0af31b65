//! Small random machines of every class.

use fastrand::Rng;

use super::{Rsm, RsmBuilder};

pub(crate) fn random_machine(seed: u64) -> Rsm {
    let rng = &mut Rng::with_seed(seed);
    let mut builder = RsmBuilder::new();
    let components: Vec<_> = (0..rng.usize(1..4)).map(|c| builder.component(c)).collect();
    let (mut nodes, mut entries, mut exits) = (Vec::new(), Vec::new(), Vec::new());
    for &component in &components {
        let own: Vec<u32> = (0..rng.usize(1..6)).map(|n| builder.node(component, n)).collect();
        let mut some = || -> Vec<u32> { own.iter().copied().filter(|_| rng.bool()).collect() };
        entries.push(some());
        exits.push(some());
        nodes.push(own);
    }
    entries.iter().flatten().for_each(|&node| _ = builder.mark_entry(node));
    exits.iter().flatten().for_each(|&node| _ = builder.mark_exit(node));

    let (recursive, density) = (rng.u8(..4) > 0, rng.f64() * 0.4);
    for (index, &component) in components.iter().enumerate() {
        let (mut sources, mut targets) = (nodes[index].clone(), nodes[index].clone());
        for name in 0..rng.usize(..3) {
            let Some(callee) = rng.choice(0..if recursive { components.len() } else { index })
            else {
                break;
            };
            let call_box = builder.call_box(component, components[callee], name);
            let mut most = |_: &&u32| rng.u8(..5) > 0;
            let calls = entries[callee].iter().filter(&mut most);
            targets.extend(calls.map(|&entry| builder.call_port(call_box, entry)));
            let returns = exits[callee].iter().filter(&mut most);
            sources.extend(returns.map(|&exit| builder.return_port(call_box, exit)));
        }
        for &from in &sources {
            for &to in &targets {
                while rng.f64() < density {
                    builder.weighted_edge(from, to, rng.u64(..4));
                }
            }
        }
    }
    builder.build().unwrap()
}
