//! Networks with so many vertices, as lines `U V e`.

use fastrand::Rng;

fn lines(edges: impl IntoIterator<Item = (u32, u32)>) -> String {
    edges.into_iter().map(|(from, to)| format!("{from} {to} e\n")).collect()
}

/// A grid of streets that lead east or south, of which three in ten are missing.
pub(crate) fn roads(vertices: u32) -> String {
    let (mut random, side) = (Rng::with_seed(1), vertices.isqrt());
    let east = (0..vertices).filter(|to| to % side > 0).map(|to| (to - 1, to));
    let south = (side..vertices).map(|to| (to - side, to));
    lines(east.chain(south).filter(|_| random.u32(..10) >= 3))
}

/// Each newcomer follows three others, and prefers those with many links. One in ten follows back.
pub(crate) fn social(vertices: u32) -> String {
    let (mut random, mut edges) = (Rng::with_seed(1), vec![(1, 0)]);
    for newcomer in (2..vertices).flat_map(|vertex| [vertex; 3]) {
        let (from, to) = edges[random.usize(..edges.len())];
        let followed = if random.bool() { from } else { to };
        edges.push((newcomer, followed));
        edges.extend((random.u32(..10) == 0).then_some((followed, newcomer)));
    }
    lines(edges)
}

/// Small trees, with edges towards their roots. Each vertex reaches only a few, so there is little
/// for rows to share.
pub(crate) fn forest(vertices: u32) -> String {
    let mut random = Rng::with_seed(1);
    let children = (0..vertices).filter(|child| child % 20 > 0);
    lines(children.map(|child| (child, random.u32(child - child % 20..child))))
}
