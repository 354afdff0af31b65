//! Which strata are computed, and whether on rows or by the path engines.

use cflreach_support::IdVec;

use crate::checked::{Checked, Stratum};
use crate::paths::{Chain, Chains, Edges, Step, can_postpone, chain_of};
use crate::rules::RelationId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    /// Nothing needs its tuples. It may still be part of a later grammar.
    Skipped,
    Rows,
    /// On rows, unless that takes too long.
    RowsThenPaths,
    Paths,
}

/// What the rules of a stratum look like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    /// Some are no chains.
    General,
    /// Chains without recursion.
    Flat,
    /// Each recursive rule has one recursive atom, at an end. On rows that is a flow.
    Regular,
    /// Each rule with several recursive atoms begins with none, and ends with one whose row it carries, as
    /// in Andersen's analysis. Rows were over ten times as fast as the path engines on that of Lua.
    Carrying,
    Nested,
}

pub(crate) struct Schedule {
    pub(crate) chains: Chains,
    /// By stratum.
    pub(crate) ways: Vec<Way>,
    /// By stratum: whether a later grammar may derive its relations itself.
    can_inline: Vec<bool>,
    /// The last stratum that reads each relation from the database.
    pub(crate) last_reader: IdVec<RelationId, Option<usize>>,
}

impl Schedule {
    /// `paths` says that the path engines are to be used wherever they can, or nowhere.
    pub(crate) fn new(
        program: &Checked,
        wanted: &[RelationId],
        has_facts: impl Fn(RelationId) -> bool,
        paths: Option<bool>,
    ) -> Self {
        let chains: Chains =
            program.rules.values().iter().map(|rule| chain_of(program, rule).ok()).collect();
        let forms = Vec::from_iter(
            program.strata.iter().map(|stratum| form(program, stratum, &chains, &has_facts)),
        );
        let own_chains =
            |at: usize| program.strata[at].rules.iter().flat_map(|&rule| &chains[rule]);
        let can_inline = (0..forms.len()).map(|at| match forms[at] {
            Form::General => false,
            Form::Carrying if paths.is_none() => false,
            _ => own_chains(at).all(|chain| chain.unequal_at.is_none()),
        });
        let (can_inline, last_reader) =
            (can_inline.collect(), IdVec::filled(program.relations.len(), None));
        let mut schedule =
            Self { ways: vec![Way::Skipped; forms.len()], chains, can_inline, last_reader };
        // For each stratum, the last one whose grammar has it.
        let mut inlined_by = vec![None; forms.len()];
        for (at, stratum) in program.strata.iter().enumerate().rev() {
            let is_read = stratum.relations.iter().any(|&it| schedule.last_reader[it].is_some());
            let needed = Vec::from_iter(
                stratum
                    .relations
                    .iter()
                    .filter(|it| wanted.contains(it) || schedule.last_reader[**it].is_some()),
            );
            let steps = || {
                stratum
                    .rules
                    .iter()
                    .flat_map(|&rule| &schedule.chains[rule])
                    .flat_map(|chain| &chain.steps)
            };
            let reads_rows = steps().any(|it| {
                !schedule.is_nonterminal(program, at, &it.edges)
                    && !program.relations[it.edges.relation].rules.is_empty()
            });
            let way = match (forms[at], paths) {
                _ if needed.is_empty() => Way::Skipped,
                (Form::General, _) | (_, Some(false)) => Way::Rows,
                // The path engines give no index.
                _ if needed.iter().any(|&&it| program.arity(it) != 2) => Way::Rows,
                (_, Some(true)) | (Form::Nested, _) => Way::Paths,
                (Form::Carrying, _) => Way::RowsThenPaths,
                // Between the two, tuples go one by one.
                _ if is_read || reads_rows => Way::Rows,
                _ => Way::Paths,
            };
            schedule.ways[at] = way;
            let grammar_at =
                inlined_by[at].or(matches!(way, Way::Paths | Way::RowsThenPaths).then_some(at));
            let mut reads = Vec::new();
            if matches!(way, Way::Rows | Way::RowsThenPaths) {
                reads.extend(
                    stratum
                        .rules
                        .iter()
                        .flat_map(|&rule| program.rules[rule].all_atoms())
                        .map(|atom| (atom.relation, at)),
                );
            }
            for edges in steps().map(|step| &step.edges) {
                match grammar_at {
                    Some(_) if schedule.is_nonterminal(program, at, edges) => {
                        let earlier = &mut inlined_by[program.relations[edges.relation].stratum];
                        *earlier = grammar_at.max(*earlier);
                    }
                    _ => reads.extend(grammar_at.map(|reader| (edges.relation, reader))),
                }
            }
            for (relation, reader) in
                reads.into_iter().filter(|read| program.relations[read.0].stratum != at)
            {
                schedule.last_reader[relation] = schedule.last_reader[relation].max(Some(reader));
            }
        }
        schedule
    }

    /// Whether the grammar of the stratum `at` derives `edges`, rather than having them as a terminal.
    pub(crate) fn is_nonterminal(&self, program: &Checked, at: usize, edges: &Edges) -> bool {
        let stratum = program.relations[edges.relation].stratum;
        // Where ends must differ, the edges around the recursion are looked at once more.
        let has_turns = || {
            let own = &program.strata[at];
            own.is_recursive
                && own
                    .rules
                    .iter()
                    .flat_map(|&rule| &self.chains[rule])
                    .any(|it| it.unequal_at.is_some())
        };
        stratum == at || self.can_inline[stratum] && edges.is_whole(program) && !has_turns()
    }
}

fn form(
    program: &Checked,
    stratum: &Stratum,
    chains: &Chains,
    has_facts: impl Fn(RelationId) -> bool,
) -> Form {
    let own =
        stratum.rules.iter().map(|&rule| chains[rule].as_ref()).collect::<Option<Vec<&Chain>>>();
    let Some(own) = own.filter(|own| !own.is_empty()) else { return Form::General };
    let recurs = |edges: &Edges| stratum.relations.contains(&edges.relation);
    let is_unequal = own.iter().any(|chain| chain.unequal_at.is_some());
    let may_be_unequal =
        matches!(stratum.relations[..], [only] if !has_facts(only) && can_postpone(only, &own));
    let mut steps = own.iter().flat_map(|chain| &chain.steps);
    if is_unequal && !may_be_unequal
        || steps.any(|step| recurs(&step.edges) && !step.edges.is_whole(program))
    {
        return Form::General;
    }
    let with_recursions = |count: fn(usize) -> bool| {
        let matching = own
            .iter()
            .filter(move |chain| count(chain.steps.iter().filter(|it| recurs(&it.edges)).count()));
        matching.map(|chain| [&chain.steps[0], &chain.steps[chain.steps.len() - 1]])
    };
    if !stratum.is_recursive {
        Form::Flat
    } else if with_recursions(|count| count > 1).next().is_none() {
        let is_regular =
            with_recursions(|count| count == 1).all(|ends| ends.iter().any(|it| recurs(&it.edges)));
        if is_regular { Form::Regular } else { Form::Nested }
    } else {
        let is_carried = |it: &Step| recurs(&it.edges) && !it.is_reversed;
        let carries = with_recursions(|count| count > 1)
            .all(|[first, last]| !is_carried(first) && is_carried(last));
        if carries { Form::Carrying } else { Form::Nested }
    }
}
