//! Numbers for the propositions "this symbol derives a path from this vertex to that one".

use crate::chomsky::Chomsky;

/// The vertices at which the paths of a symbol may begin, and end, in ascending order.
pub(crate) type Ends = [Vec<u32>; 2];

/// A rule, seen from one of its two parts.
#[derive(Clone, Copy)]
struct Use {
    head: u32,
    sibling: u32,
    is_left: bool,
}

pub(crate) struct Triples {
    ends: Vec<Ends>,
    firsts: Vec<usize>,
    uses: Vec<Vec<Use>>,
    /// The triples below this number can be gaps. The others are those of leaves.
    pub(crate) inner_count: usize,
    pub(crate) count: usize,
}

impl Triples {
    pub(crate) fn new(form: &Chomsky, ends: Vec<Ends>) -> Self {
        let (mut firsts, mut count) = (vec![0; ends.len()], 0);
        let [inner_count, count] = [false, true].map(|leaves| {
            for (symbol, [sources, targets]) in ends.iter().enumerate() {
                if form.symbols[symbol].is_leaf() == leaves {
                    firsts[symbol] = count;
                    count += sources.len() * targets.len();
                }
            }
            count
        });
        let mut uses = vec![Vec::new(); ends.len()];
        for (head, rules) in (0..).zip(&form.symbols) {
            for &[left, right] in &rules.pairs {
                uses[left as usize].push(Use { head, sibling: right, is_left: true });
                uses[right as usize].push(Use { head, sibling: left, is_left: false });
            }
        }
        Self { ends, firsts, uses, inner_count, count }
    }

    pub(crate) fn number(&self, symbol: u32, from: u32, to: u32) -> Option<usize> {
        let [sources, targets] = &self.ends[symbol as usize];
        let (row, column) = (sources.binary_search(&from).ok()?, targets.binary_search(&to).ok()?);
        Some(self.firsts[symbol as usize] + row * targets.len() + column)
    }

    /// The number and the ends of each triple of `symbol`, in ascending order.
    pub(crate) fn of(&self, symbol: u32) -> impl Iterator<Item = (usize, (u32, u32))> + '_ {
        let [sources, targets] = &self.ends[symbol as usize];
        let pairs = sources.iter().flat_map(move |&from| targets.iter().map(move |&to| (from, to)));
        (self.firsts[symbol as usize]..).zip(pairs)
    }

    /// Each triple that one rule derives from the given one, with the other triple that it needs.
    pub(crate) fn steps(
        &self,
        symbol: u32,
        (from, to): (u32, u32),
    ) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.uses[symbol as usize].iter().flat_map(move |&Use { head, sibling, is_left }| {
            let far_ends = &self.ends[sibling as usize][usize::from(is_left)];
            far_ends.iter().map_while(move |&far| {
                if is_left {
                    self.number(head, from, far).zip(self.number(sibling, to, far))
                } else {
                    self.number(head, far, to).zip(self.number(sibling, far, from))
                }
            })
        })
    }
}
