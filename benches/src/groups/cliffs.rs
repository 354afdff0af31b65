//! Seeded questions of every kind, to find where `auto` is furthest from the best engine, and where the time
//! grows far faster than the input and the answer.

use anyhow::Result;
use fastrand::Rng;

use crate::cases::scratch_file;
use crate::generate::questions::{GRAMMARS, SHAPES, labelled, pushdown_system};
use crate::options::Options;
use crate::process::{Measure, Program};
use crate::table::Table;

const ENGINES: [&str; 5] = ["closure", "tiles", "fastset", "classes", "search"];
/// How the ends of a question are chosen: the option, and how many vertices it names.
const ENDS: [(&str, &str, u32); 6] = [
    ("all pairs", "--from", 0),
    ("all pairs", "--from", 0),
    ("one source", "--from", 1),
    ("six sources", "--from", 6),
    ("six targets", "--to", 6),
    ("100 targets", "--to", 100),
];
/// The other commands, with `{}` for the grammar's file.
const COMMANDS: [&str; 5] = [
    "slice {} --count",
    "closure --count",
    "intersect --brackets op:cp --brackets ob:cb --count",
    "pushdown --count",
    "solve --algebra shortest --from 0",
];
/// No time counts as less than this, which starting a process and the machine's noise can take.
const LEAST_SECONDS: f64 = 0.015;
const LISTED: usize = 8;

struct Finding {
    ratio: f64,
    cells: [String; 3],
}

/// After `--` may come the number of questions, and the first seed.
pub(super) fn run(options: &Options) -> Result<()> {
    let argument =
        |at: usize, usual| options.rest.get(at).map_or(Ok(usual), |text| text.parse::<u64>());
    let (count, first) = (argument(0, options.size(100, 2))?, argument(1, 0)?);
    let (mut misses, mut growths) = (Vec::new(), Vec::new());
    let edges = options.size(1000, 20);
    for seed in first..first + count {
        let [small, large] = [edges, 10 * edges].map(|edges| Question::draw(seed, edges, options));
        let (small, large) = (small?, large?);
        if !options.includes(&large.name) {
            continue;
        }
        let (before, after) = (small.time(None)?, large.time(None)?);
        // What cannot be helped: ten times the input, or the growth of the answer if that is more.
        let expected = (after.1 as f64 / before.1.max(1) as f64).max(10.0);
        let ratio = after.0.seconds / before.0.seconds.max(LEAST_SECONDS) / expected;
        let cells = [large.name.clone(), before.0.to_string(), after.0.to_string()];
        growths.push(Finding { ratio, cells });
        if large.has_engines && after.0.seconds > 2.0 * LEAST_SECONDS {
            misses.push(large.beside_best_engine(after)?);
        }
    }
    list(["Question", "`auto`", "The best engine", "Ratio"], misses, "as long as the best engine");
    let columns = ["Question", "Small", "Ten times the edges", "Growth beyond the answer's"];
    list(columns, growths, "as long as the growth of input and answer explains");
    Ok(())
}

fn list(columns: [&str; 4], mut findings: Vec<Finding>, what: &str) {
    findings.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
    let (table, above) = (Table::new(columns), findings.iter().filter(|it| it.ratio > 3.0).count());
    for Finding { ratio, cells } in findings.iter().take(LISTED.max(above)) {
        table.row(cells.iter().chain([&format!("{ratio:.1}×")]));
    }
    table.note(format!("{above} of {} take over 3 times {what}.", findings.len()));
}

struct Question {
    name: String,
    program: Program,
    has_engines: bool,
}

impl Question {
    /// The same seed gives the same kind of question at any size.
    fn draw(seed: u64, edge_count: u32, options: &Options) -> Result<Self> {
        let rng = &mut Rng::with_seed(seed);
        let ((kind, grammar), (shape, edges)) =
            (GRAMMARS[seed as usize % GRAMMARS.len()], SHAPES[rng.usize(..SHAPES.len())]);
        let (ends, option, end_count) = ENDS[rng.usize(..ENDS.len())];
        let command =
            COMMANDS.get(rng.usize(..4 * COMMANDS.len())).copied().unwrap_or("query {} --count");
        let (verb, rest) = command.split_once(' ').unwrap_or_default();
        let grammar = scratch_file(&format!("cliff-{seed}.grammar"), grammar(rng))?;
        let edges = edges(edge_count, rng);
        let (extension, input) = match verb {
            "pushdown" => ("pds", pushdown_system(edge_count, rng)),
            "intersect" => {
                ("g", labelled(&edges, &["op_1", "cp_1", "ob_1", "cb_1", "a", "a"], rng))
            }
            "solve" => ("g", "0 1 1\n".to_owned() + &labelled(&edges, &["1", "2", "7"], rng)),
            _ => ("g", labelled(&edges, &["a", "b"], rng)),
        };
        let input = scratch_file(&format!("cliff-{seed}-{edge_count}.{extension}"), input)?;
        let mut program =
            Program::new(options.product()?).arg(verb).arg(input).limited(options.peer_timeout());
        for word in rest.split(' ') {
            program = if word == "{}" { program.arg(&grammar) } else { program.arg(word) };
        }
        let mut name = format!("{seed}: {verb}, {shape}");
        if rest.contains("{}") {
            let vertices = (0..end_count).map(|_| edges[rng.usize(..edges.len())].0.to_string());
            program = vertices.fold(program, |program, vertex| program.arg(option).arg(vertex));
            name += &format!(", {kind}, {ends}");
        }
        Ok(Self { name, program, has_engines: verb == "query" })
    }

    /// What it takes, and the size of its answer. With an engine, that must have the `known` answer.
    fn time(&self, forced: Option<(&str, f64, Option<u64>)>) -> Result<(Measure, u64)> {
        let mut program = self.program.clone();
        if let Some((engine, seconds, known)) = forced {
            program = program.arg("--engine").arg(engine).limited(seconds).counting(known);
        }
        let (measure, printed) = program.run_and_read()?;
        let count = printed.split_whitespace().last().and_then(|word| word.parse().ok());
        Ok((measure, count.filter(|_| printed.lines().count() == 1).unwrap_or(0)))
    }

    /// Each engine gets as long as the best so far has taken.
    fn beside_best_engine(&self, (automatic, count): (Measure, u64)) -> Result<Finding> {
        let mut best = ("auto", automatic);
        for engine in ENGINES {
            let (measure, _) =
                self.time(Some((engine, best.1.seconds, automatic.finished.then_some(count))))?;
            if measure.finished && measure.seconds < best.1.seconds {
                best = (engine, measure);
            }
        }
        let cells = [self.name.clone(), automatic.to_string(), format!("{}: {}", best.0, best.1)];
        Ok(Finding { ratio: automatic.seconds / best.1.seconds.max(LEAST_SECONDS), cells })
    }
}
