//! `cflreach query`

use std::borrow::Cow;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use cflreach::cfl::{Engine, Grammar};
use cflreach::formats::datalog::{Output, Program, RelationId};
use cflreach::formats::{Names, Saved, VertexData};
use cflreach_frontend::choices::{ENGINES, PER};
use cflreach_frontend::counts::{self, Per};
use cflreach_frontend::datalog::{self, Answer, Narrowing};
use cflreach_frontend::{Listener, query, saved};

use crate::answers::{Answers, Wanted};
use crate::context::Context;
use crate::ends::Ends;
use crate::options::one_of;
use crate::problem::{Problem, Question};
use crate::status::Outcome;

const EXAMPLES: &str = "Examples:
  cflreach query examples/calls.g examples/calls.grammar
  cflreach query program.g -e 'S -> (a | call_i S ret_i)*' --count
  cflreach query program.g alias.grammar --from p --to q
  cflreach query ontology.ttl -e 'S -> subClassOf S? ^subClassOf'
  cflreach query ontology.ttl --path 'a/rdfs:subClassOf*' --from :rex
  cflreach query examples/points-to examples/points-to.dl";

/// Print the pairs of vertices joined by a path whose labels spell a word of a grammar
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: Problem,

    /// Print only the number of pairs
    #[arg(long)]
    count: bool,

    /// With --count, print a number for each source or each target that has a pair
    #[arg(long, value_name = "END", requires = "count", value_parser = one_of(PER))]
    per: Option<Per>,

    /// Leave out the pairs (v, v)
    #[arg(long)]
    distinct: bool,

    /// Write a file for each --start, or each `.output` of Datalog, into DIR, all from one solve
    #[arg(long, value_name = "DIR")]
    output_dir: Option<PathBuf>,

    #[command(flatten)]
    ends: Ends,

    /// How to solve it; --stats says what `auto` chose, and why
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = one_of(ENGINES))]
    engine: Engine,
}

impl Arguments {
    pub(crate) fn run(self, context: &Context) -> Result<Outcome> {
        ensure!(
            self.problem.starts().len() <= 1 || self.output_dir.is_some() || self.count,
            "with more than one --start, give --output-dir for their pairs or --count for their numbers"
        );
        ensure!(
            self.per.is_none() || !self.wants_several(),
            "--per counts one answer, not several"
        );
        if let Some(saved) =
            self.problem.saved_answer(context)?.filter(|_| self.output_dir.is_none())
            && let Some(outcome) = self.ask_saved(context, saved)?
        {
            return Ok(outcome);
        }
        match self.problem.question(context)? {
            Question::Grammar(grammar) => self.ask_grammar(context, &grammar),
            Question::Program(program) => self.ask_program(context, &program),
        }
    }

    fn wants_several(&self) -> bool {
        self.problem.starts().len() > 1 || self.output_dir.is_some()
    }

    /// `None` if the saved answer may not be all.
    fn ask_saved(&self, context: &Context, mut saved: Saved) -> Result<Option<Outcome>> {
        let options = &self.problem.reading.vertices;
        let few = self
            .ends
            .only_names()
            .filter(|[sources, _]| !sources.is_empty() && !options.are_about_data());
        let (vertices, pairs) = match few
            .map(|names| saved::few_pairs(&mut saved, names, self.distinct))
            .transpose()?
        {
            Some(Some(found)) => found,
            _ => {
                let (vertices, vocabulary) = (saved.names()?, saved.vocabulary());
                // SPARQL's empty path joins even a term that the graph lacks.
                let is_absent = |name: &String| vocabulary.vertex(&vertices, name).is_none();
                if saved.grammar().is_some_and(|it| it.kind == "path")
                    && self.ends.names().iter().any(is_absent)
                {
                    return Ok(None);
                }
                let data = if options.are_about_data() || self.ends.need_data() {
                    saved.data()?
                } else {
                    VertexData::default()
                };
                options.apply(context, &vertices, &vocabulary, data)?;
                let pairs = saved::pairs(
                    &mut saved,
                    &self.ends.chosen(context, &vertices, &vocabulary, self.distinct)?,
                )?;
                (vertices, pairs)
            }
        };
        context.stat("engine", "none, as the answer was saved");
        self.print(context, &vertices, &Answer::Vertices(Output::Pairs(pairs.into()))).map(Some)
    }

    fn ask_grammar(&self, context: &Context, grammar: &Grammar) -> Result<Outcome> {
        let (file, grammar) = self.problem.read_graph(context, grammar)?;
        let mut file = Cow::Owned(file);
        query::add_absent_terms(&mut file, &grammar, &self.ends.names(), context);
        let ends = self.ends.chosen(context, &file.vertices, &file.vocabulary, self.distinct)?;
        let question =
            query::Question::new(&file.graph, &grammar, &ends, context).with_engine(self.engine);
        if !self.wants_several() && self.count && self.per.is_none() {
            let count = question.count()?;
            return context.print_count(count).map(|()| self.ends.outcome(|| count == 0));
        } else if !self.wants_several() {
            return self.print_one(
                context,
                &file.vertices,
                &Answer::Vertices(Output::Pairs(question.pairs()?)),
            );
        }
        let only = [grammar.name(grammar.start()).to_owned()];
        let names = if self.problem.starts().is_empty() { &only } else { self.problem.starts() };
        let starts = question.starts(names)?;
        let wanted = names.iter().map(|name| Wanted::new(context, name, "tsv"));
        let answers = Answers::new(self.output_dir.as_deref(), wanted, self.count)?;
        let solved = question.pairs_of_each(&starts)?;
        let is_empty = answers.write(
            context,
            &file.vertices,
            solved.into_iter().map(|pairs| Answer::Vertices(Output::Pairs(pairs.into()))),
        )?;
        Ok(self.ends.outcome(|| is_empty))
    }

    fn ask_program(&self, context: &Context, program: &Program) -> Result<Outcome> {
        let (relations, wanted): (Vec<_>, Vec<_>) =
            self.requests(context, program)?.into_iter().unzip();
        let answers = Answers::new(self.output_dir.as_deref(), wanted.into_iter(), self.count)?;
        let facts = self.problem.read_facts(context, program)?;
        let cflreach_frontend::Ends { sources, targets, .. } =
            self.ends.chosen(context, facts.values(), facts.vocabulary(), self.distinct)?;
        let narrowing =
            Narrowing { sources, targets, is_distinct: self.distinct, engine: self.engine };
        let relations = &relations[..if self.wants_several() { relations.len() } else { 1 }];
        let solved = context.timed("solve", || {
            datalog::ask(&facts, relations, narrowing, context.budget_left(), context)
        })?;
        if !self.wants_several() {
            return self.print_one(context, facts.values(), &solved[0]);
        }
        let is_empty = answers.write(context, facts.values(), solved.into_iter())?;
        Ok(self.ends.outcome(|| is_empty))
    }

    /// The relations of --start, or else those that the program asks for.
    fn requests(&self, context: &Context, program: &Program) -> Result<Vec<(RelationId, Wanted)>> {
        let named = |relation| (relation, Wanted::new(context, program.name(relation), "csv"));
        let starts = self.problem.starts().iter().map(|name| program.relation(name).map(named));
        let mut chosen = starts.collect::<Result<Vec<_>, _>>()?;
        if chosen.is_empty() {
            let has_files = program.requests().iter().any(|request| request.file.is_some());
            for request in program.requests() {
                let (relation, wanted) = named(request.relation);
                let is_plain =
                    !has_files || context.format().extension().is_some() && request.file.is_some();
                chosen.push((
                    relation,
                    if is_plain { wanted } else { wanted.to(request.file.as_deref()) },
                ));
            }
        }
        if !self.wants_several() && chosen.iter().any(|it| it.0 != chosen[0].0) {
            context.warn(format_args!(
                "this is `{}`, the first of several outputs; --output-dir gives all, and --start another",
                program.name(chosen[0].0)
            ));
            chosen.truncate(1);
        }
        for &(relation, _) in chosen.iter().filter(|it| datalog::is_given_as_pairs(program, it.0)) {
            context.warn(format_args!(
                "`{}` is given as pairs, without its index",
                program.name(relation)
            ));
        }
        let is_printed =
            |output: &&cflreach::datalog::Directive| output.file().is_none() && !output.is_size();
        for output in program
            .rules()
            .outputs()
            .iter()
            .filter(is_printed)
            .filter(|_| self.output_dir.is_some())
        {
            context.warn(format_args!(
                "`{}` goes to a file; only `cflreach datalog` follows `IO=stdout`",
                output.name()
            ));
        }
        Ok(chosen)
    }

    fn print_one(&self, context: &Context, vertices: &Names, output: &Answer) -> Result<Outcome> {
        if let Answer::Vertices(Output::Pairs(pairs)) = output {
            query::report(pairs, context);
        }
        self.print(context, vertices, output)
    }

    fn print(&self, context: &Context, vertices: &Names, output: &Answer) -> Result<Outcome> {
        if let Some(end) = self.per {
            let Answer::Vertices(Output::Pairs(pairs)) = output else {
                bail!("--per needs a relation of pairs")
            };
            let counts = counts::per(end, pairs.blocks(), context.budget())?;
            context.show(|writer| counts::write(&counts, vertices, writer))?;
        } else if self.count {
            context.print_count(output.count()?)?;
        } else {
            context.show(|writer| output.write(vertices, writer))?;
        }
        Ok(self.ends.outcome(|| output.count().is_ok_and(|count| count == 0)))
    }
}
