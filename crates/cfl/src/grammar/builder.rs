//! Grammars that are made by a program, and never were text.

use super::{Body, Grammar, GrammarError, MAX_NESTING, Notation, Symbol};

/// Makes a [`Grammar`] from symbols and bodies.
///
/// Its terminals are literal: a label may be called `S` or `load_r`, and means just that.
///
/// ```
/// use cflreach_cfl::{Body, GrammarBuilder, Graph, Query};
///
/// // Flow -> (S | call_i Flow ret_i)+, where S is a label.
/// let mut builder = GrammarBuilder::new();
/// let (flow, step) = (builder.nonterminal("Flow"), builder.terminal("S"));
/// let (call, ret) = (builder.indexed_terminal("call"), builder.indexed_terminal("ret"));
/// let nested = Body::Sequence([call, flow, ret].map(Body::Symbol).into());
/// builder.add_rule(flow, Body::Repeat(Box::new(Body::Choice(vec![Body::Symbol(step), nested]))));
/// let grammar = builder.build(flow)?;
///
/// let graph: Graph = [(0, 1, "call_7"), (1, 2, "S"), (2, 3, "ret_7")].into_iter().collect();
/// assert!(Query::new(&graph, &grammar).solve()?.relation().contains(0, 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct GrammarBuilder {
    grammar: Grammar,
    /// The first mistake, which [`build`](Self::build) reports.
    mistake: Option<GrammarError>,
}

impl GrammarBuilder {
    /// A builder without symbols.
    pub fn new() -> Self {
        Self { grammar: Grammar::empty(Notation::Rules).with_reversals(false), mistake: None }
    }

    /// The terminal that matches the label `name`, whatever its index.
    pub fn terminal(&mut self, name: &str) -> Symbol {
        self.grammar.named(name, false).0
    }

    /// The terminal that matches the label `stem` with an index, as `stem_i` does in a rule.
    pub fn indexed_terminal(&mut self, stem: &str) -> Symbol {
        self.grammar.named(&format!("{stem}_i"), true).0
    }

    /// A new nonterminal, which derives nothing until it has a rule. Its name is only for people, and
    /// may be that of a terminal.
    pub fn nonterminal(&mut self, name: &str) -> Symbol {
        self.head(name.to_owned(), false)
    }

    /// A new nonterminal that shares one index with the indexed symbols of its rules.
    pub fn indexed_nonterminal(&mut self, stem: &str) -> Symbol {
        self.head(format!("{stem}_i"), true)
    }

    /// Lets `head` derive `body`. Indexes have the scopes that they would have in a written rule.
    pub fn add_rule(&mut self, head: Symbol, body: Body) -> &mut Self {
        match self.check_head(head).and_then(|()| self.check_body(&body)) {
            Ok(()) => self.grammar.add_rule(head, body),
            Err(mistake) => _ = self.mistake.get_or_insert(mistake),
        }
        self
    }

    /// The grammar of the words of `start`.
    ///
    /// # Errors
    /// A symbol is from another builder, `start` or a head is a terminal, a body is nested over 100
    /// deep, or it holds a [`Body::Scope`].
    pub fn build(self, start: Symbol) -> Result<Grammar, GrammarError> {
        self.check_head(start)?;
        self.mistake.map_or(Ok(Grammar { start, is_start_named: true, ..self.grammar }), Err)
    }

    fn head(&mut self, name: String, indexed: bool) -> Symbol {
        let head = self.grammar.define(name, indexed);
        self.grammar.definitions[head.index()].body = Some(Body::Choice(Vec::new()));
        head
    }

    fn check_known(&self, symbol: Symbol) -> Result<(), GrammarError> {
        let is_known = symbol.index() < self.grammar.definitions.len();
        if is_known { Ok(()) } else { Err(GrammarError::new("a symbol is from another builder")) }
    }

    fn check_head(&self, head: Symbol) -> Result<(), GrammarError> {
        self.check_known(head)?;
        let not_a_head =
            || GrammarError::new(format!("`{}` is a terminal", self.grammar.name(head)));
        self.grammar.body(head).map(|_| ()).ok_or_else(not_a_head)
    }

    fn check_body(&self, body: &Body) -> Result<(), GrammarError> {
        let mut waiting = vec![(body, 0)];
        while let Some((body, depth)) = waiting.pop() {
            match body {
                _ if depth > MAX_NESTING => {
                    let message = format!("a body may nest at most {MAX_NESTING} deep");
                    return Err(GrammarError::new(message).limit());
                }
                Body::Symbol(symbol) | Body::Reversed(symbol) => self.check_known(*symbol)?,
                Body::Sequence(parts) | Body::Choice(parts) => {
                    waiting.extend(parts.iter().map(|part| (part, depth + 1)))
                }
                Body::Repeat(inner) => waiting.push((inner, depth + 1)),
                Body::Scope(_) => {
                    return Err(GrammarError::new(
                        "the builder places the scopes of indexes itself",
                    ));
                }
            }
        }
        Ok(())
    }
}

impl Default for GrammarBuilder {
    fn default() -> Self {
        Self::new()
    }
}
