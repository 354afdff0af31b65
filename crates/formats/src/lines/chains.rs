//! Markov chains, in the explicit transition files (.tra) of the model checkers Storm and PRISM.

use super::numbered::{self, Numbering, check_line_end, for_each_line};
use crate::Error;
use crate::account::Finding;
use crate::advice::{Advice, Keyword};
use crate::bytes::Blocks;
use crate::page::Page;
use crate::place::{Occurrences, Place};
use crate::raw::Value;
use crate::reading::{Reading, Way};
use crate::record::{Dialect, Records};

const CHAINS: [&str; 2] = ["dtmc", "ctmc"];
const MODELS_WITH_CHOICES: [&str; 3] = ["mdp", "ma", "pomdp"];
const NO_CHOICES: &str = "a model with choices, such as an MDP or a labelled transition system, is not a weighted graph: use a dtmc or ctmc";

pub(crate) fn has_storm_type(head: Page<'_>) -> bool {
    let mut records = Records::new(head, Dialect::Blanks.into());
    records.advance().is_ok()
        && (names_one_of(&records, &CHAINS) || names_one_of(&records, &MODELS_WITH_CHOICES))
}

/// Whether a line such as `# Transitions (DTMC)` comes first.
pub(crate) fn has_prism_comment(head: Page<'_>) -> bool {
    super::leading_comments(head).any(|(_, comment)| {
        let model = comment.strip_prefix("Transitions (").and_then(|rest| rest.strip_suffix(')'));
        model.is_some_and(|model| model.bytes().all(|byte| byte.is_ascii_uppercase()))
    })
}

fn names_one_of(records: &Records<'_>, models: &[&str]) -> bool {
    matches!(records.fields(), [word] if models.iter().any(|model| word.eq_ignore_ascii_case(model)))
}

/// A model type, then lines `SOURCE TARGET VALUE`.
pub(crate) fn read_storm(
    reading: &mut Reading<'_>,
    head: Page<'_>,
    blocks: &mut Blocks<'_>,
) -> Result<(), Error> {
    const NO_TYPE: &str = "Storm's files begin with the line `dtmc` or `ctmc`";
    reading.expect_no_labels()?;
    let mut has_type = false;
    for_each_line(reading, head, blocks, |reading, records| {
        if !std::mem::replace(&mut has_type, true) {
            reading.account.has_rates = names_one_of(records, &["ctmc"]);
            return match names_one_of(records, &MODELS_WITH_CHOICES) {
                true => Err(records.error(NO_CHOICES)),
                false if names_one_of(records, &CHAINS) => Ok(()),
                false => Err(records.error(NO_TYPE).with_remedy(Advice::new(
                    "`{}` reads those that begin with counts",
                    [Keyword::Format.is("prism")],
                ))),
            };
        }
        let [source, target, value] = records.fields() else {
            return Err(records.error("expected `SOURCE TARGET VALUE`"));
        };
        let mut state = |field: &str| match field.parse::<u64>() {
            Ok(number) => Ok(reading.graph.vertices.insert(itoa::Buffer::new().format(number))),
            Err(_) => Err(records.error(format_args!("`{field}` is not a state's number"))),
        };
        let ends = (state(source)?, state(target)?);
        let value = Value::weighing(rate(reading, records, value)?);
        reading.add_edge(ends, Way::Forward, value, || records.place())
    })?;
    enter_unread_rates(reading);
    if has_type { Ok(()) } else { Err(head.error_at(0, NO_TYPE)) }
}

/// The line `STATES TRANSITIONS`, then lines `SOURCE TARGET VALUE [ACTION]`, or in the row form
/// `SOURCE VALUE:TARGET...`.
pub(crate) fn read_prism(
    reading: &mut Reading<'_>,
    head: Page<'_>,
    blocks: &mut Blocks<'_>,
) -> Result<(), Error> {
    const NO_COUNTS: &str =
        "a .tra file must begin with the line `dtmc`, `ctmc` or `STATES TRANSITIONS`";
    let mut chain = None::<PrismChain>;
    reading.account.has_rates =
        super::leading_comments(head).any(|(_, comment)| comment == "Transitions (CTMC)");
    for_each_line(reading, head, blocks, |reading, records| {
        if let Some(chain) = &mut chain {
            return chain.read_line(reading, records);
        }
        match numbered::whole_numbers(records.fields()).as_deref() {
            Some(&[count, stated]) => {
                numbered::check_vertex_count(records, count)?;
                let (states, place) = (Numbering { first: 0, count }, records.place());
                chain = Some(PrismChain {
                    states,
                    stated,
                    place,
                    found: 0,
                    actions: Occurrences::default(),
                });
                Ok(())
            }
            Some([_, _, _] | [_, _, _, _]) => Err(records.error(NO_CHOICES)),
            _ => Err(records.error(NO_COUNTS)),
        }
    })?;
    let PrismChain { states, stated, place, found, actions } =
        chain.ok_or_else(|| head.error_at(0, NO_COUNTS))?;
    if actions.count == 0 {
        reading.expect_no_labels()?;
    } else if !reading.wanted.has_labels() {
        reading.account.enter_all(Finding::LeftOut("actions".into()), actions);
    }
    enter_unread_rates(reading);
    if found != stated {
        reading.account.enter(Finding::WrongCount { stated, found }, place);
        return Ok(());
    }
    states.declare(reading)
}

struct PrismChain {
    states: Numbering,
    /// How many transitions the header at `place` announces.
    stated: u64,
    place: Place,
    found: u64,
    actions: Occurrences,
}

impl PrismChain {
    fn read_line(&mut self, reading: &mut Reading<'_>, records: &Records<'_>) -> Result<(), Error> {
        let expected = || records.error("expected `SOURCE TARGET VALUE [ACTION]`");
        let (source, rest) = records.fields().split_first().ok_or_else(expected)?;
        let from = self.states.vertex(records, source)?;
        let mut add =
            |reading: &mut Reading<'_>, target: &str, value: &str, action: Option<&str>| {
                self.found += 1;
                if action.is_some() {
                    self.actions.add(|| records.place());
                }
                let (to, weight) =
                    (self.states.vertex(records, target)?, rate(reading, records, value)?);
                let label = reading.label(action.unwrap_or_default());
                reading
                    .add_edge((from, to), Way::Forward, Value { label, weight }, || records.place())
            };
        let is_row = rest.first().is_none_or(|field| field.contains(':'));
        match rest {
            row if is_row => row.iter().try_for_each(|entry| {
                let mut parts = entry.splitn(3, ':');
                let (value, target) = parts.next().zip(parts.next()).ok_or_else(expected)?;
                add(reading, target, value, parts.next())
            })?,
            [target, value] => add(reading, target, value, None)?,
            [target, value, action] => add(reading, target, value, Some(action))?,
            _ => return Err(expected()),
        }
        let needs_values = reading.wanted.has_weights() || reading.wanted.has_labels();
        check_line_end(reading, records, || is_row || needs_values);
        Ok(())
    }
}

/// A probability or a rate. Exact models have fractions such as `1/3`.
#[inline]
fn rate(reading: &Reading<'_>, records: &Records<'_>, field: &str) -> Result<f64, Error> {
    let rate = numbered::weight(reading, records, field).or_else(|error| {
        let quotient = |(above, below): (&str, &str)| {
            Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
        };
        field.split_once('/').and_then(quotient).ok_or(error)
    })?;
    if (0.0..f64::INFINITY).contains(&rate) {
        Ok(rate)
    } else {
        Err(records.error(format_args!("`{field}` is not a probability or rate")))
    }
}

fn enter_unread_rates(reading: &mut Reading<'_>) {
    if !reading.wanted.has_weights() {
        reading.account.enter(Finding::LeftOut("probabilities and rates".into()), None);
    }
}
