//! The stored facts of a program, from a folder of files or from a labelled graph.

use std::borrow::Cow;

use cflreach_cfl::{Alphabet, Graph, TerminalEdge};
use cflreach_datalog::{self as datalog, Directive, RelationId, Sheet, Values};
use rustc_hash::{FxHashMap, FxHashSet};

use super::folder::Folder;
use super::program::{Program, label_of};
use crate::names::Key;
use crate::source::Content;
use crate::table::bare;
use crate::{Error, GraphReader, Names, Quotes, Source, Vocabulary, fit_grammar, spelling};

/// The facts that a [`Program`] begins with: its inputs, and those in its text. It has an example.
#[derive(Clone, Debug)]
pub struct Facts<'p> {
    program: &'p Program,
    tuples: datalog::Facts,
    /// The same as the values of `tuples`.
    values: Names,
    vocabulary: Vocabulary,
    warnings: Vec<String>,
}

impl<'p> Facts<'p> {
    /// Reads the inputs of `program` from a folder, or from the labels of a graph in one file. It takes
    /// time linear in the text.
    ///
    /// A file is found by its `filename`, by the last part of that, or by that with another extension.
    ///
    /// # Errors
    /// A file is malformed, the folder lacks an `.input`, or a limit is reached.
    pub fn read(
        program: &'p Program,
        reader: &GraphReader,
        source: Source<'_>,
    ) -> Result<Self, Error> {
        let terminals = program.terminals();
        let Content::Folder { files, .. } = source.content else {
            let file = reader.read_labelled(source, &terminals)?;
            let mut facts = Self::of_graph(program, &file.graph, file.vertices, &file.vocabulary)?;
            facts.warnings.splice(..0, file.warnings);
            return Ok(facts);
        };
        let Folder { sheets, labelled, members, opened, mut warnings } =
            Folder::sort(program, reader, &source.name, files)?;
        let mut members: Vec<Source<'_>> = members;
        members.extend(opened.iter().map(Source::from));
        let file = reader.read_labelled(Source::folder(source.name, members), &terminals)?;
        warnings.extend(file.warnings);
        let mut loader =
            Loader::new(program, file.vertices, reader.quotes != Some(Quotes::Keep), warnings);
        loader.add_sheets(sheets, reader.quotes.is_some());
        loader.finish(&labelled, &file.graph, &file.vocabulary)
    }

    /// Takes each input of `program` from the edges that are labelled as its file is named. A third
    /// argument is the label's index, and a relation of one argument holds the vertices with such a loop.
    ///
    /// # Errors
    /// The name of an input fits several predicates of `vocabulary`.
    ///
    /// # Panics
    /// It may, unless `vertices` names each vertex of `graph`.
    pub fn of_graph(
        program: &'p Program,
        graph: &Graph,
        vertices: Names,
        vocabulary: &Vocabulary,
    ) -> Result<Self, Error> {
        let loader = Loader::new(program, vertices, true, Vec::new());
        loader.finish(&Vec::from_iter(program.rules.inputs()), graph, vocabulary)
    }

    /// The program.
    pub fn program(&self) -> &'p Program {
        self.program
    }

    /// The facts as `cflreach-datalog` evaluates them. Its values have the ids of [`Self::values`].
    pub fn tuples(&self) -> &datalog::Facts {
        &self.tuples
    }

    /// The name of each value. The vertices of the graph keep their ids, and other values follow them.
    pub fn values(&self) -> &Names {
        &self.values
    }

    /// The prefixes and predicates, if the facts came from RDF.
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    /// What was read in a way that the author may not have meant.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// How many facts there are, duplicates included.
    pub fn fact_count(&self) -> usize {
        self.tuples.len()
    }
}

/// [`Facts`] while they are gathered.
struct Loader<'p> {
    program: &'p Program,
    tuples: datalog::Facts,
    /// The vertices of the graph. The other values join them at the end.
    names: Names,
    /// Whether quotes and blanks around a name are taken off, as the readers of graphs do.
    strips: bool,
    warnings: Vec<String>,
}

impl<'p> Loader<'p> {
    fn new(program: &'p Program, vertices: Names, strips: bool, warnings: Vec<String>) -> Self {
        let (mut values, mut digits) = (Values::new(), itoa::Buffer::new());
        for id in 0..vertices.len() as u32 {
            values.insert(match vertices.key(id) {
                Key::Number(number) => digits.format(number),
                Key::Word(name, _) => name,
            });
        }
        let tuples = datalog::Facts::without_constants(&program.rules, values);
        Self { program, tuples, names: vertices, strips, warnings }
    }

    /// Unless it `is_told` what quotes mean, they stay if two values differ only by them.
    fn add_sheets(&mut self, sheets: Vec<(&Directive, Sheet)>, is_told: bool) {
        let names = || sheets.iter().filter(|it| !it.0.has_quotes()).flat_map(|it| it.1.names());
        if self.strips && !is_told && names().any(|name| bare(&name).len() < name.len()) {
            let mut written = FxHashMap::<String, Cow<'_, str>>::default();
            for name in names() {
                let other = written.entry(bare(&name).to_owned()).or_insert_with(|| name.clone());
                if *other != name {
                    self.warnings.push(format!("`{other}` and `{name}` differ only by quotes or blanks, so those are kept in all values"));
                    self.strips = false;
                    break;
                }
            }
        }
        for (input, sheet) in sheets {
            match self.strips && !input.has_quotes() {
                true => self.tuples.add_respelled(sheet, |values, text| symbol(values, text, true)),
                false => self.tuples.add(sheet),
            }
        }
    }

    /// Adds the facts in the text, and takes the inputs that are `labelled` from `graph`.
    fn finish(
        mut self,
        labelled: &[&Directive],
        graph: &Graph,
        vocabulary: &Vocabulary,
    ) -> Result<Facts<'p>, Error> {
        let (program, rules) = (self.program, &self.program.rules);
        let (constants, mut values) = (rules.constants(), Vec::new());
        let mut spellings = FxHashMap::<&str, usize>::default();
        constants.iter().for_each(|(text, _)| *spellings.entry(bare(text)).or_default() += 1);
        let constant = |loader: &mut Self, text: &str| {
            let term = (vocabulary.predicates().len() > 0)
                .then(|| vocabulary.vertex(&loader.names, text))
                .flatten();
            term.unwrap_or_else(|| {
                symbol(
                    loader.tuples.values_mut(),
                    text,
                    loader.strips && spellings[bare(text)] == 1,
                )
            })
        };
        // The values of facts are vertices. Indexes and the constants of rules come after them.
        constants.iter().filter(|it| it.1).for_each(|it| _ = constant(&mut self, it.0));
        let vertex_count = self.tuples.values().len() as u32;
        let terminals = fit_grammar(&program.terminals(), graph, vocabulary)?;
        let alphabet = Alphabet::new(graph, &terminals);
        for input in labelled {
            let (arity, label) = (program.rules.arity(input.relation()), label_of(input));
            let name = if arity == 3 { format!("{label}_i") } else { label.to_owned() };
            let is_own =
                |&it: &_| terminals.name(it) == name && terminals.is_indexed(it) == (arity == 3);
            let terminal = terminals.terminals().find(is_own).filter(|_| (1..=3).contains(&arity));
            let walks = alphabet.terminal_edges(graph).filter(|walk| Some(walk.symbol) == terminal);
            if !self.add_edges(input.relation(), graph, walks) {
                self.warnings.extend(absent(graph, &alphabet, label, arity));
            }
        }
        for label in alphabet.unused_labels(graph).filter(|_| !rules.names_inputs()) {
            if rules.relation(label).is_some_and(|id| rules.has_rules(id)) {
                self.warnings.push(format!(
                    "`{label}` has a rule, so the edges labelled `{label}` are not its facts; \
                    add `.input` for each relation that the graph gives"
                ));
            }
        }
        values.extend(constants.iter().map(|it| constant(&mut self, it.0)));
        let Self { mut tuples, mut names, warnings, .. } = self;
        tuples.set_constants(values, Some(vertex_count));
        for id in names.len() as u32..tuples.values().len() as u32 {
            // A record, and a symbol that is written as it is, are two values.
            let mut name = tuples.values().name(id);
            while names.insert(&name) != id {
                name.to_mut().push(' ');
            }
        }
        Ok(Facts { program, tuples, values: names, vocabulary: vocabulary.clone(), warnings })
    }

    /// Tells whether any of `walks` was a fact.
    fn add_edges(
        &mut self,
        relation: RelationId,
        graph: &Graph,
        walks: impl Iterator<Item = TerminalEdge>,
    ) -> bool {
        let (rules, before) = (&self.program.rules, self.tuples.len());
        let (arity, mut indexes, mut first_word) =
            (rules.arity(relation), FxHashMap::default(), None);
        let numeric =
            Vec::from_iter((0..arity).filter(|&column| rules.is_numeric(relation, column)));
        let mut are_spelled = FxHashSet::default();
        walks.filter(|walk| arity > 1 || walk.from == walk.to).for_each(
            |TerminalEdge { from, to, edge, .. }| {
                let mut tuple = [from, to, 0];
                if arity == 3 {
                    let index = || {
                        symbol(
                            self.tuples.values_mut(),
                            graph.label_index(edge.label).unwrap_or_default(),
                            self.strips,
                        )
                    };
                    tuple[2] = *indexes.entry(edge.label).or_insert_with(index);
                }
                for &column in &numeric {
                    let id = tuple[column];
                    let is_plain = (id as usize) < self.names.len()
                        && matches!(self.names.key(id), Key::Number(_));
                    if !is_plain && !are_spelled.contains(&id) {
                        let text = self.tuples.values().name(id).into_owned();
                        let number = self.tuples.parse(relation, column, &text);
                        are_spelled.extend(number.filter(|&number| number == id));
                        tuple[column] =
                            number.unwrap_or_else(|| (first_word.get_or_insert(text), id).1);
                    }
                }
                self.tuples.insert_ids(relation, &tuple[..arity]);
            },
        );
        if let Some(word) = first_word {
            let name = rules.name(relation);
            self.warnings.push(format!(
                "`{name}` has `{word}` where it declares a number; that is compared as text"
            ));
        }
        self.tuples.len() > before
    }
}

/// The id of `text` if it has one, and else of `text` without its quotes and blanks, if it `strips` those.
fn symbol(values: &mut Values, text: &str, strips: bool) -> u32 {
    values.id(text).unwrap_or_else(|| values.insert(if strips { bare(text) } else { text }))
}

/// The warning for an input that got no facts from `graph`. An empty file needs none.
fn absent(graph: &Graph, alphabet: &Alphabet, label: &str, arity: usize) -> Option<String> {
    if graph.edges().any(|edge| graph.label(edge.label).0 == label) {
        return Some(format!(
            "the edges labelled `{label}` are no facts with {arity} arguments, so that input is empty"
        ));
    }
    let near = spelling::nearest(label, alphabet.unused_labels(graph));
    let advice = near.map_or(String::new(), |near| format!("; did you mean `{near}`?"));
    let is_absent = graph.label_names().all(|known| known != label);
    is_absent.then(|| format!("no label matches `{label}`, so that input is empty{advice}"))
}
