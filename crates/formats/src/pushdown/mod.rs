//! Recursive state machines and pushdown systems, in the formats of RSMCheck, PuMoC and PDAAAL.

pub(crate) mod json;
mod pdaaal;
mod pumoc;
mod rsmcheck;

use cflreach_fastset::{Budget, Exhausted};
use cflreach_summarize::{Configurations, Pushdown, Rsm, State, Symbol};
use serde::Deserialize;

use crate::{Error, Text};

/// What a file of recursive programs holds.
///
/// ```
/// use cflreach_formats::{PushdownFile, Text};
///
/// let text = Text::new("loop.pds", "(p a)\np <a> --> p <a b>");
/// let file = PushdownFile::read(&text, &Default::default())?;
/// assert!(matches!(file, PushdownFile::System { system, .. } if system.rules().len() == 1));
/// # Ok::<(), cflreach_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum PushdownFile {
    /// A recursive state machine, from RSMCheck's JSON.
    Machine {
        /// The machine.
        rsm: Rsm,
        /// The node at which it starts.
        initial: u32,
    },
    /// A pushdown system, from PuMoC's rules or PDAAAL's JSON.
    System {
        /// The system.
        system: Pushdown,
        /// The state and the stack, top first, with which it starts, if the file says.
        initial: Option<(State, Vec<Symbol>)>,
        /// Whether the file gives weights.
        weighted: bool,
    },
    /// PDAAAL's problem instance: does a run lead from one set of configurations to another?
    Instance {
        /// The system.
        system: Pushdown,
        /// Where runs may start.
        initial: Configurations,
        /// Where they must end.
        target: Configurations,
        /// Whether the file gives weights.
        weighted: bool,
    },
}

impl PushdownFile {
    /// Reads any of the formats, which are told apart by their content.
    ///
    /// # Errors
    /// The text is malformed, or the budget runs out while wildcards and empty edges are expanded.
    pub fn read(text: &Text, budget: &Budget) -> Result<Self, Error> {
        Self::read_warning(text, budget, |_| {})
    }

    /// The same, and it gives `warn` what is left out that may matter.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_warning(
        text: &Text,
        budget: &Budget,
        mut warn: impl FnMut(String),
    ) -> Result<Self, Error> {
        let content = text.as_str();
        parse(content, budget, &mut |message| warn(format!("{}: {message}", text.name()))).map_err(
            |fault| match fault {
                Fault::Exhausted(exhausted) => Error::over_budget(text.name(), exhausted),
                Fault::Malformed { address, message } => {
                    let offset = address.and_then(|at| at.checked_sub(content.as_ptr().addr()));
                    match offset.filter(|&offset| offset <= content.len()) {
                        Some(offset) => text.error_at(offset, message),
                        None => text.error(message),
                    }
                }
            },
        )
    }
}

enum Fault {
    /// The address is that of the text at fault. It gives the line, if that text is borrowed
    /// from the file.
    Malformed {
        address: Option<usize>,
        message: String,
    },
    Exhausted(Exhausted),
}

impl Fault {
    fn at(text: &str, message: impl Into<String>) -> Self {
        Self::Malformed { address: Some(text.as_ptr().addr()), message: message.into() }
    }

    fn anywhere(message: impl ToString) -> Self {
        Self::Malformed { address: None, message: message.to_string() }
    }
}

impl From<Exhausted> for Fault {
    fn from(exhausted: Exhausted) -> Self {
        Self::Exhausted(exhausted)
    }
}

/// The keys by which the three kinds of JSON file are told apart.
#[derive(Deserialize)]
struct Document<'a> {
    #[serde(borrow)]
    initial_component: Option<json::Name<'a>>,
    initial_node: Option<json::Name<'a>>,
    components: Option<Vec<rsmcheck::Component<'a>>>,
    pda: Option<pdaaal::System<'a>>,
    instance: Option<pdaaal::Instance<'a>>,
}

fn parse(text: &str, budget: &Budget, warn: &mut dyn FnMut(&str)) -> Result<PushdownFile, Fault> {
    if !text.trim_start().starts_with(['{', '[']) {
        return pumoc::parse(text);
    }
    let document: Document = json::parse(text)?;
    match (document.components, document.pda, document.instance) {
        (Some(components), None, None) => {
            let initial = document.initial_component.zip(document.initial_node);
            let missing = || Fault::anywhere("`initial_component` or `initial_node` is missing");
            rsmcheck::convert(&components, &initial.ok_or_else(missing)?)
        }
        (None, Some(system), None) => pdaaal::convert_system(&system, budget),
        (None, None, Some(instance)) => {
            if instance.drops_weights() {
                warn(
                    "the weights of the rules are left out, as the weight type is `none`; make it `uint` to read them",
                );
            }
            pdaaal::convert_instance(&instance, budget)
        }
        _ => {
            Err(Fault::anywhere("expected just one of the keys `components`, `pda` and `instance`"))
        }
    }
}
