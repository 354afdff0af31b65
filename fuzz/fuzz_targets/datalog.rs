//! Datalog programs in both dialects, and after a line `---` a file of facts.
#![no_main]

use cflreach::datalog::{Dialect, Evaluation, Facts, ProgramReader, Sheet};
use cflreach_fuzz::budget;

libfuzzer_sys::fuzz_target!(|content: &str| {
    let (text, file) = content.split_once("\n---\n").unwrap_or((content, ""));
    for dialect in [Dialect::Strict, Dialect::Forgiving] {
        let Ok(program) = ProgramReader::new().with_dialect(dialect).read("p.dl", text) else {
            continue;
        };
        let _ = program.to_grammar(None);
        let mut facts = Facts::new(&program);
        for input in program.inputs() {
            let sheet = Sheet::read(&program, input, "f", file.as_bytes(), &budget());
            sheet.into_iter().for_each(|sheet| facts.add(sheet));
        }
        let relations = Vec::from_iter(program.relations());
        let Ok(model) = Evaluation::new(&facts).with_budget(budget()).solve(&relations) else {
            continue;
        };
        for relation in relations {
            let mut listed = 0;
            if model.for_each(relation, |_| listed += 1).is_ok() {
                assert!(model.len(relation).ok().is_none_or(|count| count == listed));
            }
        }
    }
});
