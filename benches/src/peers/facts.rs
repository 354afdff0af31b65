//! Reading, as a program for one kind of file would do it: quickly, and without any checks.

use rustc_hash::FxHashMap;

#[derive(Default)]
struct Numbers<'a>(FxHashMap<&'a str, u32>);

impl<'a> Numbers<'a> {
    fn of(&mut self, name: &'a str) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(name).or_insert(next)
    }
}

/// The edges `(from, to, index)` of each label.
pub(super) struct Facts<'a> {
    pub(super) vertex_count: u32,
    edges: FxHashMap<&'a str, Vec<(u32, u32, u32)>>,
}

impl<'a> Facts<'a> {
    /// Takes lines `U V LABEL`, `U V LABEL_i INDEX`, `U V LABEL_INDEX` and `U V LABEL_i_INDEX`.
    pub(super) fn read(text: &'a str) -> Self {
        let (mut vertices, mut indexes) = (Numbers::default(), Numbers::default());
        let mut edges = FxHashMap::<_, Vec<_>>::default();
        for mut fields in text.lines().map(str::split_ascii_whitespace) {
            let [Some(from), Some(to), Some(label), index] = [(); 4].map(|()| fields.next()) else {
                continue;
            };
            let (label, index) = match index {
                Some(index) => (label, indexes.of(index)),
                None => match label.rsplit_once('_') {
                    Some((name, index)) if index.starts_with(char::is_numeric) => {
                        (name, indexes.of(index))
                    }
                    _ => (label, 0),
                },
            };
            edges.entry(label.trim_end_matches("_i")).or_default().push((
                vertices.of(from),
                vertices.of(to),
                index,
            ));
        }
        Self { vertex_count: vertices.0.len() as u32, edges }
    }

    pub(super) fn indexed(&self, label: &str) -> impl Iterator<Item = (u32, u32, u32)> {
        self.edges.get(label.trim_end_matches("_i")).map_or(&[][..], Vec::as_slice).iter().copied()
    }

    pub(super) fn plain(&self, label: &str) -> impl Iterator<Item = (u32, u32)> {
        self.indexed(label).map(|(from, to, _)| (from, to))
    }

    pub(super) fn identity(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..self.vertex_count).map(|vertex| (vertex, vertex))
    }
}

/// A state and the symbol on top of the stack.
pub(super) type Head = (u32, u32);

/// A pushdown system, with its rules by what they do to the stack. It starts at the head (0, 0).
#[derive(Default)]
pub(super) struct Rules {
    pub(super) pops: Vec<(Head, u32)>,
    pub(super) swaps: Vec<(Head, Head)>,
    /// With the symbol that is left below the new head.
    pub(super) pushes: Vec<(Head, Head, u32)>,
}

impl Rules {
    /// Takes a line `(STATE SYMBOL)`, and then lines `STATE <SYMBOL> --> STATE <SYMBOL…>`.
    pub(super) fn read(text: &str) -> Self {
        let (mut states, mut symbols) = (Numbers::default(), Numbers::default());
        let mut rules = Self::default();
        for line in text.lines() {
            let words = line.split_ascii_whitespace().filter(|&word| word != "-->");
            let words = words.map(|word| word.trim_matches(['<', '>', '(', ')']));
            let mut words = words.filter(|word| !word.is_empty());
            let [Some(state), Some(top), next, new, below] = [(); 5].map(|()| words.next()) else {
                continue;
            };
            let head = (states.of(state), symbols.of(top));
            let Some(next) = next.map(|name| states.of(name)) else { continue };
            match [new, below].map(|name| name.map(|name| symbols.of(name))) {
                [None, _] => rules.pops.push((head, next)),
                [Some(new), None] => rules.swaps.push((head, (next, new))),
                [Some(new), Some(below)] => rules.pushes.push((head, (next, new), below)),
            }
        }
        rules
    }
}
