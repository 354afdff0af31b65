//! Regular expressions over terminals, nonterminals and calls, each distinct one stored once.

use cflreach_fastset::DenseSet;
use rustc_hash::FxHashMap;

use super::Terminal;

/// A choice inside an index's scope is multiplied out only in an expression up to this size.
const DISTRIBUTE_UP_TO: u32 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Expr(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// An edge with any index.
    Edge(Terminal),
    /// An edge with the current index.
    IndexedEdge(Terminal),
    Nonterminal {
        id: u32,
        indexed: bool,
    },
    /// `open callee close`, with one index for both edges if `paired`. Rewriting does not
    /// look into the callee, which is how true nesting stays apart from loops.
    Call {
        open: Terminal,
        callee: u32,
        close: Terminal,
        paired: bool,
    },
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat(Expr),
    /// With any one index as the current one.
    Scope(Expr),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Measures {
    /// The number of nodes, if it were a tree.
    pub(super) size: u32,
    pub(super) depth: u32,
    /// Whether it has the empty word, taking nonterminals as letters.
    pub(super) nullable: bool,
    /// Whether it depends on the current index.
    pub(super) indexed: bool,
    /// Bit `id % 64` of each nonterminal in it.
    pub(super) nonterminals: u64,
}

/// The expressions, and the body of each nonterminal.
#[derive(Debug)]
pub(super) struct Rules {
    nodes: Vec<(Node, Measures)>,
    ids: FxHashMap<Node, Expr>,
    pub(super) bodies: Vec<Expr>,
    callees: FxHashMap<Expr, u32>,
    /// The nonterminals that some [`Node::Call`] names.
    pub(super) called: DenseSet,
    /// The number of parts that have been put together, which bounds time and memory.
    pub(super) spent: usize,
}

impl Expr {
    pub(super) const NOTHING: Self = Self(0);
    pub(super) const EMPTY_WORD: Self = Self(1);
}

impl Node {
    pub(super) fn parts(&self) -> &[Expr] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat(inner) | Self::Scope(inner) => std::slice::from_ref(inner),
            _ => &[],
        }
    }
}

impl Rules {
    pub(super) fn new(nonterminals: usize) -> Self {
        let bodies = vec![Expr::NOTHING; nonterminals];
        let mut rules = Self {
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            bodies,
            callees: FxHashMap::default(),
            called: DenseSet::new(),
            spent: 0,
        };
        rules.intern(Node::Choice(Vec::new()));
        rules.intern(Node::Sequence(Vec::new()));
        rules
    }

    pub(super) fn node(&self, expr: Expr) -> &Node {
        &self.nodes[expr.0 as usize].0
    }

    pub(super) fn measures(&self, expr: Expr) -> Measures {
        self.nodes[expr.0 as usize].1
    }

    pub(super) fn intern(&mut self, node: Node) -> Expr {
        self.spent += 1 + node.parts().len();
        if let Some(&known) = self.ids.get(&node) {
            return known;
        }
        let parts = || node.parts().iter().map(|&part| self.measures(part));
        let measures = Measures {
            size: parts().fold(1, |size, part| size.saturating_add(part.size)),
            depth: 1 + parts().map(|part| part.depth).max().unwrap_or(0),
            nullable: match node {
                Node::Sequence(_) => parts().all(|part| part.nullable),
                _ => parts().any(|part| part.nullable),
            },
            indexed: match node {
                Node::IndexedEdge(_) | Node::Nonterminal { indexed: true, .. } => true,
                Node::Scope(_) => false,
                _ => parts().any(|part| part.indexed),
            },
            nonterminals: match node {
                Node::Nonterminal { id, .. } => 1 << (id % 64),
                _ => parts().fold(0, |bits, part| bits | part.nonterminals),
            },
        };
        let expr = Expr(self.nodes.len() as u32);
        self.ids.insert(node.clone(), expr);
        self.nodes.push((node, measures));
        expr
    }

    pub(super) fn sequence(&mut self, parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat = Vec::new();
        for part in parts {
            match self.node(part) {
                _ if part == Expr::NOTHING => return Expr::NOTHING,
                Node::Sequence(inner) => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        if let [only] = flat[..] { only } else { self.intern(Node::Sequence(flat)) }
    }

    pub(super) fn choice(&mut self, parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat = Vec::new();
        for part in parts {
            match self.node(part) {
                Node::Choice(inner) => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        if let [only] = flat[..] { only } else { self.intern(Node::Choice(flat)) }
    }

    pub(super) fn repeat(&mut self, inner: Expr) -> Expr {
        let is_fixed = inner <= Expr::EMPTY_WORD || matches!(self.node(inner), Node::Repeat(_));
        if is_fixed { inner } else { self.intern(Node::Repeat(inner)) }
    }

    pub(super) fn star(&mut self, inner: Expr) -> Expr {
        let repeated = self.repeat(inner);
        self.choice([repeated, Expr::EMPTY_WORD])
    }

    pub(super) fn call(
        &mut self,
        open: Terminal,
        inside: Expr,
        close: Terminal,
        paired: bool,
    ) -> Expr {
        let callee = match *self.node(inside) {
            Node::Nonterminal { id, .. } => id,
            _ => *self.callees.entry(inside).or_insert_with(|| {
                self.bodies.push(inside);
                self.bodies.len() as u32 - 1
            }),
        };
        self.called.insert(callee);
        self.intern(Node::Call { open, callee, close, paired })
    }

    /// `inner` for any one index. The scope is drawn as tightly as it can be, and disappears
    /// where one edge has the index, or two edges around a part that has none.
    pub(super) fn scope(&mut self, inner: Expr) -> Expr {
        if !self.measures(inner).indexed {
            return inner;
        }
        match self.node(inner).clone() {
            Node::IndexedEdge(terminal) => self.intern(Node::Edge(terminal)),
            Node::Choice(parts) => {
                let scoped: Vec<_> = parts.into_iter().map(|part| self.scope(part)).collect();
                self.choice(scoped)
            }
            Node::Sequence(parts) => {
                let is_indexed = |part: &Expr| self.measures(*part).indexed;
                let first = parts.iter().position(is_indexed).unwrap_or(0);
                let last = parts.iter().rposition(is_indexed).unwrap_or(0);
                let scoped = self.scope_sequence(&parts[first..=last]);
                self.sequence([&parts[..first], &[scoped], &parts[last + 1..]].concat())
            }
            _ => self.intern(Node::Scope(inner)),
        }
    }

    /// The scope of a sequence that has the index at both ends.
    fn scope_sequence(&mut self, parts: &[Expr]) -> Expr {
        let [first, inside @ .., last] = parts else { return self.scope(parts[0]) };
        if let (&Node::IndexedEdge(open), &Node::IndexedEdge(close)) =
            (self.node(*first), self.node(*last))
            && inside.iter().all(|&part| !self.measures(part).indexed)
        {
            let inside = self.sequence(inside.iter().copied());
            return self.call(open, inside, close, true);
        }
        let whole = self.sequence(parts.iter().copied());
        let is_choice =
            |part: Expr| self.measures(part).indexed && matches!(self.node(part), Node::Choice(_));
        let copies = |part: &Expr| self.ways(*part);
        let ways = parts.iter().map(copies).fold(1u32, u32::saturating_mul);
        match parts.iter().position(|&part| is_choice(part)) {
            Some(at) if ways.saturating_mul(self.measures(whole).size) <= DISTRIBUTE_UP_TO => {
                let options = self.node(parts[at]).parts().to_vec();
                let with =
                    |option| self.sequence([&parts[..at], &[option], &parts[at + 1..]].concat());
                let spelled: Vec<_> = options.into_iter().map(with).collect();
                let choice = self.choice(spelled);
                self.scope(choice)
            }
            _ => self.intern(Node::Scope(whole)),
        }
    }

    /// How many sequences `expr` becomes when its indexed choices are multiplied out.
    fn ways(&self, expr: Expr) -> u32 {
        let ways = |parts: &[Expr]| parts.iter().map(|&part| self.ways(part)).collect::<Vec<_>>();
        match self.node(expr) {
            _ if !self.measures(expr).indexed => 1,
            Node::Choice(parts) => ways(parts).into_iter().fold(0, u32::saturating_add),
            Node::Sequence(parts) => ways(parts).into_iter().fold(1, u32::saturating_mul),
            _ => 1,
        }
    }

    /// An expression of the same kind as `expr`, with each part mapped.
    pub(super) fn map_parts(
        &mut self,
        expr: Expr,
        mut map: impl FnMut(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let node = self.node(expr).clone();
        let parts: Vec<_> = node.parts().iter().map(|&part| map(self, part)).collect();
        match node {
            Node::Sequence(_) => self.sequence(parts),
            Node::Choice(_) => self.choice(parts),
            Node::Repeat(_) => self.repeat(parts[0]),
            Node::Scope(_) => self.scope(parts[0]),
            _ => expr,
        }
    }

    /// How often the nonterminal `id` stands in `expr`, outside callees.
    pub(super) fn occurrences(&self, expr: Expr, id: u32) -> u32 {
        match self.node(expr) {
            _ if self.measures(expr).nonterminals >> (id % 64) & 1 == 0 => 0,
            Node::Nonterminal { id: found, .. } => u32::from(*found == id),
            node => node.parts().iter().map(|&part| self.occurrences(part, id)).sum(),
        }
    }

    /// Calls `visit` with each nonterminal that stands in `expr`, outside callees.
    pub(super) fn for_each_nonterminal(&self, expr: Expr, visit: &mut impl FnMut(u32)) {
        match self.node(expr) {
            _ if self.measures(expr).nonterminals == 0 => {}
            Node::Nonterminal { id, .. } => visit(*id),
            node => node.parts().iter().for_each(|&part| self.for_each_nonterminal(part, visit)),
        }
    }
}
