//! The command beside other solvers, as whole processes.

use anyhow::{Context, Result};

use crate::cases::{self, Case};
use crate::chart;
use crate::options::Options;
use crate::peers::{PEERS, Peer};
use crate::process::{Measure, Program, race};
use crate::table::{Table, grouped};
use crate::timing::geometric_mean;

pub(super) fn with_peers(options: &Options) -> Result<()> {
    compare(options, &PEERS)
}

pub(super) fn alone(options: &Options) -> Result<()> {
    compare(options, &[])
}

/// A solver's name, and its process if it can solve the case.
pub(super) type Rival = (String, Option<Program>);

/// `peers`, and the solvers that the options add.
pub(super) fn rivals(options: &Options, peers: &[Peer], case: &Case) -> Result<Vec<Rival>> {
    let mut rivals = Vec::new();
    if let Some(binary) = &options.beside {
        let program = case.counting(binary).limited(options.timeout());
        rivals.push(("other cflreach".to_owned(), Some(program)));
    }
    let limited = |program: Program| program.limited(options.peer_timeout());
    for peer in peers {
        rivals.push((peer.name.to_owned(), peer.program(case)?.map(limited)));
    }
    for peer in &options.peer {
        let (name, command) = peer.split_once('=').context("expected --peer NAME=COMMAND")?;
        rivals.push((name.to_owned(), in_shell(command, case).map(limited)));
    }
    Ok(rivals)
}

/// `None` if the command names something that the case lacks.
fn in_shell(command: &str, case: &Case) -> Option<Program> {
    let values = [
        ("{graph}", Some(case.graph.clone())),
        ("{grammar}", case.grammars.first().cloned()),
        ("{question}", case.question.map(|question| question.to_string().into())),
    ];
    // As arguments of the shell, names of files stay whole, whatever is in them.
    let mut script = format!("exec {command}");
    for (number, (name, value)) in (1..).zip(&values) {
        if script.contains(name) {
            value.as_ref()?;
            script = script.replace(name, &format!("\"${number}\""));
        }
    }
    let shell = Program::new("sh").arg("-c").arg(script).arg("sh").counting(case.count);
    Some(values.into_iter().fold(shell, |shell, (_, value)| shell.arg(value.unwrap_or_default())))
}

fn compare(options: &Options, peers: &[Peer]) -> Result<()> {
    let (product, cases) = (options.product()?, cases::chosen(options)?);
    let mut solvers = vec!["cflreach".to_owned(), "cflreach, one thread".to_owned()];
    solvers.extend(rivals(options, peers, &cases[0])?.into_iter().map(|(name, _)| name));
    let table = Table::new([&["Case".into(), "Answer".into()], &solvers[..]].concat());

    let (mut rows, mut unconfirmed) = (Vec::<(String, Vec<Option<Measure>>)>::new(), Vec::new());
    for case in cases {
        let is_published = case.count.is_some();
        let case = case.counted(&product, options.timeout())?;
        let ours = case.counting(&product).limited(options.timeout());
        let mut programs = vec![Some(ours.clone()), Some(ours.words("--threads 1"))];
        programs.extend(rivals(options, peers, &case)?.into_iter().map(|(_, program)| program));
        let found = race(&Vec::from_iter(programs.iter().flatten().cloned()))?;
        if !is_published && !found[2..].iter().any(|rival| rival.finished) {
            unconfirmed.push(case.name.clone());
        }

        let mut next = found.iter().copied();
        let measures =
            Vec::from_iter(programs.iter().map(|it| it.as_ref().and_then(|_| next.next())));
        let cell = |(column, measure): (usize, &Option<Measure>)| match measure {
            None => "n/a".to_owned(),
            Some(ours) if column < 2 => ours.to_string(),
            Some(theirs) => theirs.beside(found[0]),
        };
        let start = [case.name.clone(), case.count.map(grouped).unwrap_or_default()];
        table.row(start.into_iter().chain(measures.iter().enumerate().map(cell)));
        rows.push((case.name, measures));
    }

    let mean = |column: usize| {
        let pairs = Vec::from_iter(rows.iter().filter_map(|(_, row)| row[0].zip(row[column])));
        let ratios = Vec::from_iter(pairs.iter().map(|(ours, other)| other.seconds / ours.seconds));
        let bound = match pairs
            .iter()
            .fold([true; 2], |[a, b], (ours, other)| [a && ours.finished, b && other.finished])
        {
            _ if pairs.is_empty() => return "n/a".to_owned(),
            [true, true] => "",
            [true, false] => "> ",
            [false, true] => "< ",
            [false, false] => return "?".to_owned(),
        };
        format!("{bound}{:.2}×", geometric_mean(&ratios))
    };
    table.row(
        ["Geometric mean".into(), String::new()].into_iter().chain((0..solvers.len()).map(mean)),
    );
    if !unconfirmed.is_empty() && solvers.len() > 2 {
        table.note(format!(
            "No other solver has confirmed the answer of {}.",
            unconfirmed.join(", ")
        ));
    }
    if let Some(path) = &options.chart {
        std::fs::write(path, chart::draw(&solvers, &rows)?)?;
    }
    Ok(())
}
