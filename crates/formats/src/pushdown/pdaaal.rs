//! PDAAAL's JSON: pushdown systems with named or numbered states, and problem instances.

use std::collections::HashMap;

use cflreach_summarize::{Budget, Configurations, Pushdown, PushdownBuilder, Rule, State, Symbol};
use serde::{Deserialize, Deserializer};

use super::json::{Entries, Key, Name, OneOrMany};
use super::{Fault, PushdownFile};

/// As a rule's top, any symbol; and in such a rule's `swap`, that same symbol.
const WILDCARD: &str = "*";

#[derive(Deserialize)]
pub(super) struct System<'a> {
    #[serde(borrow)]
    states: Entries<'a, Entries<'a, OneOrMany<Action<'a>>>>,
}

/// A misspelt `weight` must not pass for a rule without one.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Action<'a> {
    #[serde(borrow)]
    to: Key<'a>,
    pop: Option<Name<'a>>,
    swap: Option<Name<'a>>,
    push: Option<Name<'a>>,
    #[serde(default, deserialize_with = "present")]
    weight: Option<Weight>,
}

/// Without this, `null` would pass for a weight that is absent.
fn present<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Weight>, D::Error> {
    Weight::deserialize(deserializer).map(Some)
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "serde_json::Value")]
struct Weight(u64);

impl TryFrom<serde_json::Value> for Weight {
    type Error = String;

    fn try_from(value: serde_json::Value) -> Result<Self, String> {
        value
            .as_u64()
            .map(Self)
            .ok_or_else(|| format!("the weight {value} is not a whole number from 0 up"))
    }
}

#[derive(Deserialize)]
pub(super) struct Instance<'a>(Header, #[serde(borrow)] System<'a>, Automaton<'a>, Automaton<'a>);

#[derive(Deserialize)]
struct Header {
    #[serde(rename = "weight-type")]
    weight_type: WeightType,
}

#[derive(Deserialize)]
#[serde(try_from = "serde_json::Value")]
struct WeightType {
    has_weights: bool,
}

impl TryFrom<serde_json::Value> for WeightType {
    type Error = &'static str;

    fn try_from(value: serde_json::Value) -> Result<Self, Self::Error> {
        match value.as_str() {
            Some(name @ ("none" | "uint" | "int")) => Ok(Self { has_weights: name != "none" }),
            _ if value.is_array() => Err("vectors of weights are not read"),
            _ => Err("expected the weight type `none`, `uint` or `int`"),
        }
    }
}

#[derive(Deserialize)]
struct Automaton<'a> {
    #[serde(borrow)]
    accepting: Vec<Key<'a>>,
    #[serde(default)]
    initial: Vec<Key<'a>>,
    edges: Vec<(Key<'a>, Name<'a>, Key<'a>)>,
}

type States<'a> = HashMap<&'a Key<'a>, State>;

pub(super) fn convert_system(system: &System, budget: &Budget) -> Result<PushdownFile, Fault> {
    let weighted = system.actions().any(|(_, _, action)| action.weight.is_some());
    let (system, _) = system.build(PushdownBuilder::new(), true, budget)?;
    Ok(PushdownFile::System { system, initial: None, weighted })
}

pub(super) fn convert_instance(
    instance: &Instance,
    budget: &Budget,
) -> Result<PushdownFile, Fault> {
    let Instance(header, system, initial, target) = instance;
    let weighted = header.weight_type.has_weights;
    let mut builder = PushdownBuilder::new();
    let mut symbols = HashMap::new();
    for (_, label, _) in initial.edges.iter().chain(&target.edges) {
        if !label.is_empty() {
            symbols.insert(&**label, builder.symbol(label));
        }
    }
    let (system, states) = system.build(builder, weighted, budget)?;
    let [initial, target] =
        [initial, target].map(|set| set.convert(&system, &states, &symbols, budget));
    let (initial, target) = (initial?, target?);
    Ok(PushdownFile::Instance { system, initial, target, weighted })
}

impl Instance<'_> {
    /// Whether rules have weights that the header says are none.
    pub(super) fn drops_weights(&self) -> bool {
        !self.0.weight_type.has_weights
            && self.1.actions().any(|(_, _, action)| action.weight.is_some())
    }
}

impl<'a> System<'a> {
    /// Each rule's state, top and action.
    fn actions(&self) -> impl Iterator<Item = (&Key<'a>, &Key<'a>, &Action<'a>)> {
        self.states.0.iter().flat_map(|(state, tops)| {
            let actions =
                tops.0.iter().flat_map(|(top, many)| many.0.iter().map(move |a| (top, a)));
            actions.map(move |(top, action)| (state, top, action))
        })
    }

    fn build(
        &self,
        mut builder: PushdownBuilder,
        weighted: bool,
        budget: &Budget,
    ) -> Result<(Pushdown, States<'_>), Fault> {
        let is_named = |key: &Key| matches!(key, Key::Name(_));
        let mut states: States =
            self.states.0.iter().map(|(key, _)| (key, builder.state(&key.text()))).collect();
        // Wildcards need every symbol, so a first pass collects them.
        for (from, top, action) in self.actions() {
            let (top_name, to) = (top.text(), action.to.text());
            if !is_named(top) {
                return Err(Fault::at(&from.text(), "a state's rules must be an object"));
            }
            if is_named(from) != is_named(&action.to) {
                return Err(Fault::at(
                    &top_name,
                    format!("`to` is {to}, but states are all named or all numbered"),
                ));
            }
            states.entry(&action.to).or_insert_with(|| builder.state(&to));
            let swapped = action.swap.as_deref().filter(|&name| [name, &top_name] != [WILDCARD; 2]);
            let read = Some(&*top_name).filter(|&name| name != WILDCARD);
            for name in read.into_iter().chain(swapped).chain(action.push.as_deref()) {
                builder.symbol(name);
            }
        }

        let mut rule_count = 0;
        for (from, top, action) in self.actions() {
            let (from, to, top_name) = (states[from], states[&action.to], top.text());
            let tops: Vec<Symbol> = match &*top_name {
                WILDCARD => builder.symbols().collect(),
                name => vec![builder.symbol(name)],
            };
            rule_count += tops.len();
            if tops.len() > 1 {
                budget.check(rule_count * 2 * size_of::<Rule>())?;
            }
            let weight = action.weight.filter(|_| weighted).map_or(0, |weight| weight.0);
            for top in tops {
                let rule = match (&action.pop, action.swap.as_deref(), &action.push) {
                    (Some(_), None, None) => Rule::pop(from, top, to),
                    (None, Some(WILDCARD), None) if top_name == WILDCARD => {
                        Rule::swap(from, top, to, top)
                    }
                    (None, Some(name), None) => Rule::swap(from, top, to, builder.symbol(name)),
                    (None, None, Some(name)) => Rule::push(from, top, to, builder.symbol(name)),
                    _ => {
                        return Err(Fault::at(
                            &top_name,
                            "a rule needs just one of `pop`, `swap` and `push`",
                        ));
                    }
                };
                builder.rule(rule.with_weight(weight));
            }
        }
        Ok((builder.build().map_err(Fault::anywhere)?, states))
    }
}

impl Automaton<'_> {
    /// A key that is a state of the system is its start vertex. Any other is a further vertex.
    fn convert(
        &self,
        system: &Pushdown,
        states: &States,
        symbols: &HashMap<&str, Symbol>,
        budget: &Budget,
    ) -> Result<Configurations, Fault> {
        if let Some(unknown) =
            self.initial.iter().find(|key| !states.contains_key(key)).map(Key::text)
        {
            return Err(Fault::at(
                &unknown,
                format!("the initial state `{unknown}` is no state of the system"),
            ));
        }
        let mut set = Configurations::new(system);
        let (mut further, mut empty_edges) = (HashMap::new(), Vec::new());
        let mut vertex = |set: &mut Configurations, key| match states.get(key) {
            Some(&state) => set.start(state),
            None => *further.entry(key).or_insert_with(|| set.add_vertex()),
        };
        for (from, label, to) in &self.edges {
            let (from, to) = (vertex(&mut set, from), vertex(&mut set, to));
            match symbols.get(&**label) {
                Some(&symbol) => _ = set.add_transition(from, symbol, to),
                None => empty_edges.push((from, to)),
            }
        }
        for key in &self.accepting {
            let accepting = vertex(&mut set, key);
            set.accept(accepting);
        }
        if !empty_edges.is_empty() {
            add_empty_edges(&mut set, &empty_edges, budget)?;
        }
        Ok(set)
    }
}

/// Gives each vertex the transitions and acceptance of all that it reaches without reading.
fn add_empty_edges(
    set: &mut Configurations,
    edges: &[(u32, u32)],
    budget: &Budget,
) -> Result<(), Fault> {
    let original = set.clone();
    let (mut targets, mut outgoing) =
        (vec![vec![]; set.vertex_count()], vec![vec![]; set.vertex_count()]);
    edges.iter().for_each(|&(from, to)| targets[from as usize].push(to));
    original
        .transitions()
        .for_each(|(from, symbol, to)| outgoing[from as usize].push((symbol, to)));
    let mut last_seen_from = vec![u32::MAX; set.vertex_count()];
    for source in 0..set.vertex_count() as u32 {
        let mut waiting = targets[source as usize].clone();
        while let Some(vertex) = waiting.pop() {
            if std::mem::replace(&mut last_seen_from[vertex as usize], source) != source {
                waiting.extend(&targets[vertex as usize]);
                for &(symbol, to) in &outgoing[vertex as usize] {
                    set.add_transition(source, symbol, to);
                }
                if original.is_accepting(vertex) {
                    set.accept(source);
                }
            }
        }
        budget.check(set.transitions().len() * 24)?;
    }
    Ok(())
}
