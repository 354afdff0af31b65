//! Regular expressions.

mod automaton;

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use self::automaton::Automaton;
use crate::{Idempotent, Semiring, Singular, Star, operations};

/// A regular language over the symbols `T`, kept as an expression: (union, concatenation).
///
/// Operands are shared, so each operation takes constant time. Matching and printing take time
/// in proportion to the expression written out, which can be exponentially longer. `==` compares
/// languages, by the subset construction. For a large graph, use the path expressions of
/// `cflreach-paths`.
///
/// ```
/// use cflreach_semiring::{Regex, Star};
///
/// let [a, b] = ['a', 'b'].map(Regex::symbol);
/// let words = (a.clone() + b.clone()).star()?;
/// assert_eq!(words.to_string(), "(a | b)*");
/// assert!(words.matches(&['b', 'a']));
/// assert_eq!(words, (a.star()? * b.star()?).star()?);
/// # Ok::<(), cflreach_semiring::Singular>(())
/// ```
#[derive(Clone)]
pub struct Regex<T>(Option<Arc<Node<T>>>);

/// A language that is not empty.
struct Node<T> {
    kind: Kind<T>,
    operands: Vec<Arc<Node<T>>>,
}

enum Kind<T> {
    EmptyWord,
    Symbol(T),
    Union,
    Concatenation,
    Star,
}

impl<T> Drop for Node<T> {
    /// The default would recurse to the depth of the expression.
    fn drop(&mut self) {
        while let Some(operand) = self.operands.pop() {
            if let Some(mut unshared) = Arc::into_inner(operand) {
                self.operands.append(&mut unshared.operands);
            }
        }
    }
}

impl<T> Regex<T> {
    /// The language of one word of one symbol.
    pub fn symbol(symbol: T) -> Self {
        Self::node(Kind::Symbol(symbol), [])
    }

    /// Whether the language holds `word`.
    pub fn matches(&self, word: &[T]) -> bool
    where
        T: PartialEq,
    {
        self.0.as_ref().is_some_and(|root| Automaton::new(root).accepts(word))
    }

    fn node<const N: usize>(kind: Kind<T>, operands: [&Arc<Node<T>>; N]) -> Self {
        Self(Some(Arc::new(Node { kind, operands: operands.map(Arc::clone).into() })))
    }

    fn write(
        &self,
        f: &mut fmt::Formatter<'_>,
        write_symbol: fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
    ) -> fmt::Result {
        enum Piece<'a, T> {
            Text(&'static str),
            /// A node, and how tightly its context binds.
            Operand(&'a Node<T>, u8),
        }
        use Piece::{Operand, Text};

        let Some(root) = &self.0 else { return f.write_str("∅") };
        let mut pending = vec![Operand(root, 0)];
        while let Some(piece) = pending.pop() {
            match piece {
                Text(text) => f.write_str(text)?,
                Operand(node, context) => {
                    let operand = |index: usize, binding| Operand(&node.operands[index], binding);
                    match (&node.kind, context) {
                        (Kind::EmptyWord, _) => f.write_str("eps")?,
                        (Kind::Symbol(symbol), _) => write_symbol(symbol, f)?,
                        (Kind::Star, _) => pending.extend([Text("*"), operand(0, 2)]),
                        (Kind::Union, 0) => {
                            pending.extend([operand(1, 0), Text(" | "), operand(0, 0)]);
                        }
                        (Kind::Concatenation, 0 | 1) => {
                            pending.extend([operand(1, 1), Text(" "), operand(0, 1)]);
                        }
                        _ => pending.extend([Text(")"), Operand(node, 0), Text("(")]),
                    }
                }
            }
        }
        Ok(())
    }
}

operations! {
    impl[T: Clone + PartialEq] Regex<T>;
    zero = Self(None);
    one = Self::node(Kind::EmptyWord, []);
    plus(a, b) = match (&a.0, &b.0) {
        (Some(left), Some(right)) => Self::node(Kind::Union, [left, right]),
        (None, _) => b.clone(),
        (_, None) => a.clone(),
    };
    times(a, b) = match (&a.0, &b.0) {
        (Some(left), _) if matches!(left.kind, Kind::EmptyWord) => b.clone(),
        (_, Some(right)) if matches!(right.kind, Kind::EmptyWord) => a.clone(),
        (Some(left), Some(right)) => Self::node(Kind::Concatenation, [left, right]),
        _ => Self(None),
    };
}

impl<T: Clone + PartialEq> Idempotent for Regex<T> {}
impl<T: Clone + PartialEq> Semiring for Regex<T> {}

impl<T: Clone + PartialEq> Star for Regex<T> {
    fn star(&self) -> Result<Self, Singular> {
        Ok(match &self.0 {
            None => Self::node(Kind::EmptyWord, []),
            Some(node) if matches!(node.kind, Kind::EmptyWord | Kind::Star) => self.clone(),
            Some(node) => Self::node(Kind::Star, [node]),
        })
    }
}

impl<T: PartialEq> PartialEq for Regex<T> {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) => Automaton::new(a).is_equivalent_to(&Automaton::new(b)),
            (a, b) => a.is_none() && b.is_none(),
        }
    }
}

impl<T: Eq> Eq for Regex<T> {}

impl<T: fmt::Display> fmt::Display for Regex<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, T::fmt)
    }
}

impl<T: fmt::Debug> fmt::Debug for Regex<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, T::fmt)
    }
}
