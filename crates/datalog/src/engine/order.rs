//! The order in which the nodes of a graph are swept, and which of them are due.

use std::ops::Range;

const UNSEEN: u32 = u32::MAX;
/// Above every number that the search gives, so it lowers none.
const PLACED: u32 = u32::MAX - 1;

/// The nodes, a strong component at a time, each before those that it leads to, and in each in reverse
/// postorder. Beside them are the ranges of the components that have several nodes.
///
/// It is Tarjan's search, but a node goes on the stack when it is left, which gives the postorder.
pub(super) fn reverse_postorder(
    count: usize,
    edges: impl Fn(u32) -> Range<u32>,
    target: impl Fn(u32) -> u32,
) -> (Vec<u32>, Vec<Range<u32>>) {
    let (mut lowest, mut order, mut components) =
        (vec![UNSEEN; count], Vec::with_capacity(count), Vec::new());
    let (mut path, mut left, mut next_number) = (Vec::new(), Vec::<u32>::new(), 0);
    for root in 0..count as u32 {
        let mut entered = (lowest[root as usize] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entered.take() {
                path.push((node, next_number, edges(node)));
                lowest[node as usize] = next_number;
                next_number += 1;
            }
            let Some((node, number, rest)) = path.last_mut() else { break };
            let (node, number) = (*node, *number);
            if rest.start < rest.end {
                match lowest[target(rest.start) as usize] {
                    UNSEEN => entered = Some(target(rest.start)),
                    reached => {
                        (lowest[node as usize], rest.start) =
                            (lowest[node as usize].min(reached), rest.start + 1)
                    }
                }
                continue;
            }
            path.pop();
            left.push(node);
            if lowest[node as usize] == number {
                let others = left
                    .iter()
                    .rposition(|&it| lowest[it as usize] < number)
                    .map_or(0, |at| at + 1);
                let (end, size) = ((count - order.len()) as u32, (left.len() - others) as u32);
                components.extend((size > 1).then_some(end - size..end));
                order.extend(left.drain(others..).inspect(|&it| lowest[it as usize] = PLACED));
            }
        }
    }
    order.reverse();
    components.reverse();
    (order, components)
}

/// A set of positions that gives them up in order.
#[derive(Debug, Default)]
pub(super) struct Due {
    words: Vec<u64>,
    /// A bit for each word that is not zero.
    summary: Vec<u64>,
}

impl Due {
    #[inline]
    pub(super) fn insert(&mut self, position: u32) {
        let at = position as usize / 64;
        if at >= self.words.len() {
            self.summary.resize(at / 64 + 1, 0);
            self.words.resize(64 * self.summary.len(), 0);
        }
        self.words[at] |= 1 << (position % 64);
        self.summary[at / 64] |= 1 << (at % 64);
    }

    /// Takes out the lowest position of `range`.
    #[inline]
    pub(super) fn take_first(&mut self, range: Range<u32>) -> Option<u32> {
        let position = self.first_from(range.start).filter(|&position| position < range.end)?;
        let at = position as usize / 64;
        self.words[at] &= !(1 << (position % 64));
        self.summary[at / 64] &= !(u64::from(self.words[at] == 0) << (at % 64));
        Some(position)
    }

    /// The lowest position that is at least `from`.
    #[inline]
    pub(super) fn first_from(&self, from: u32) -> Option<u32> {
        let at = from as usize / 64;
        let own = self.words.get(at)? >> (from % 64);
        if own != 0 {
            return Some(from + own.trailing_zeros());
        }
        let later = self.summary[at / 64] & (!1 << (at % 64));
        let groups = [later].into_iter().chain(self.summary[at / 64 + 1..].iter().copied());
        let (group, bits) = (at / 64..).zip(groups).find(|group| group.1 != 0)?;
        let at = 64 * group + bits.trailing_zeros() as usize;
        Some(64 * at as u32 + self.words[at].trailing_zeros())
    }
}
