//! The questions of the 2007 paper, about pushdown automata with a bottom symbol.

use cflreach_fastset::internal::Meter;

use crate::{Context, Error, Pushdown, Rule, Solver, State, Symbol};

impl Solver {
    /// Whether `automaton` accepts no word. It costs the summaries and one search.
    /// [`PushdownBuilder`](crate::PushdownBuilder) has an example.
    ///
    /// # Errors
    /// The automaton has no initial state or no bottom symbol, or as for
    /// [`summarize`](Self::summarize).
    pub fn is_language_empty(&self, automaton: &Pushdown) -> Result<bool, Error> {
        let (initial, bottom) = (initial_of(automaton)?, bottom_of(automaton)?);
        let is_final = |state| automaton.finals.binary_search(&state).is_ok();
        let summaries = self.summarize_pushdown(automaton)?;
        let heads = summaries.heads();
        let Some(start) = heads.vertex(initial, bottom) else { return Ok(!is_final(initial)) };
        let reached = summaries.rsm_summaries().reachable_from(start, Context::Any);
        Ok(!reached.into_iter().filter_map(|v| heads.head(v)).any(|(state, _)| is_final(state)))
    }

    /// Each (p, q), in order, such that the system gets from state p with only the bottom symbol
    /// to state q with any stack. It costs the summaries and one closure.
    ///
    /// # Errors
    /// The system has no bottom symbol, or as for [`summarize`](Self::summarize).
    pub fn state_pairs(&self, system: &Pushdown) -> Result<Vec<(State, State)>, Error> {
        self.pairs_from(system, system.states(), Some)
    }

    /// CFL-reachability: each (u, v), in order, joined by a path whose labels `automaton`
    /// accepts. `edges` are (from, to, label), on vertices below `vertex_count`.
    ///
    /// It solves the product of the graph and the automaton (Chaudhuri 2007, section 5), in
    /// O(n³ / 64) for n vertices and a fixed automaton.
    /// [`PushdownBuilder`](crate::PushdownBuilder) has an example.
    ///
    /// # Errors
    /// An edge has a vertex out of range, or as for [`is_language_empty`](Self::is_language_empty).
    pub fn matching_pairs(
        &self,
        automaton: &Pushdown,
        vertex_count: usize,
        edges: &[(u32, u32, u32)],
    ) -> Result<Vec<(u32, u32)>, Error> {
        let initial = initial_of(automaton)?;
        let product = self.product(automaton, vertex_count, edges)?;
        let width = automaton.states().len() as u32;
        let sources = (0..vertex_count as u32).map(|vertex| State(vertex * width + initial.0));
        let accepted = |state: State| {
            let is_final = automaton.finals.binary_search(&State(state.0 % width)).is_ok();
            is_final.then_some(state.0 / width)
        };
        self.pairs_from(&product, sources, accepted)
            .map(|pairs| pairs.into_iter().map(|(source, to)| (source.0 / width, to)).collect())
    }

    /// State `vertex · width + q` of the product is state q of the automaton at `vertex`.
    fn product(
        &self,
        automaton: &Pushdown,
        vertex_count: usize,
        edges: &[(u32, u32, u32)],
    ) -> Result<Pushdown, Error> {
        if let Some(edge) = edges.iter().find(|edge| edge.0.max(edge.1) as usize >= vertex_count) {
            return Err(Error::invalid(format!("there is no vertex {}", edge.0.max(edge.1))));
        }
        let width = automaton.states().len();
        let state_count = vertex_count.saturating_mul(width);
        if state_count >= u32::MAX as usize {
            return Err(Error::invalid("the product has too many states for 32-bit ids"));
        }
        self.budget().check(state_count * size_of::<usize>())?;
        let symbol_names = automaton.symbol_names.clone();
        let mut product =
            Pushdown { symbol_names, bottom: automaton.bottom, ..Pushdown::default() };
        for _ in 0..state_count {
            product.fresh_state("");
        }

        let mut by_label = edges.to_vec();
        by_label.sort_unstable_by_key(|edge| edge.2);
        let at = |vertex: u32, state: State| State(vertex * width as u32 + state.0);
        let mut meter = Meter::new(self.budget(), "multiplying rules");
        for rule in &automaton.rules {
            let mut add = |from, to| {
                let word = rule.word.clone();
                product.rules.push(Rule::replace(
                    at(from, rule.from),
                    rule.top,
                    at(to, rule.to),
                    word,
                ));
                meter.spend(1, || product.rules.capacity() * 2 * size_of::<Rule>())
            };
            match rule.label() {
                None => (0..vertex_count as u32).try_for_each(|vertex| add(vertex, vertex))?,
                Some(label) => by_label[by_label.partition_point(|edge| edge.2 < label)..]
                    .iter()
                    .take_while(|edge| edge.2 == label)
                    .try_for_each(|edge| add(edge.0, edge.1))?,
            }
        }
        Ok(product)
    }

    /// Each source with what `keep` makes of the states that it reaches from the bottom symbol.
    fn pairs_from<T: Ord>(
        &self,
        system: &Pushdown,
        sources: impl Iterator<Item = State>,
        keep: impl Fn(State) -> Option<T>,
    ) -> Result<Vec<(State, T)>, Error> {
        let bottom = bottom_of(system)?;
        let summaries = self.summarize_pushdown(system)?;
        let (heads, closure) =
            (summaries.heads(), summaries.rsm_summaries().all_pairs(Context::Any)?);
        let mut pairs = Vec::new();
        for source in sources {
            let reached =
                heads.vertex(source, bottom).into_iter().flat_map(|v| closure.successors(v));
            let states = reached.filter_map(|vertex| Some(heads.head(vertex)?.0)).chain([source]);
            let mut kept: Vec<T> = states.filter_map(&keep).collect();
            kept.sort_unstable();
            kept.dedup();
            pairs.extend(kept.into_iter().map(|target| (source, target)));
            self.budget().check(pairs.capacity() * size_of::<(State, T)>())?;
        }
        Ok(pairs)
    }
}

fn initial_of(automaton: &Pushdown) -> Result<State, Error> {
    automaton.initial.ok_or_else(|| Error::invalid("the automaton has no initial state"))
}

fn bottom_of(system: &Pushdown) -> Result<Symbol, Error> {
    system.bottom.ok_or_else(|| Error::invalid("the system has no bottom symbol"))
}
