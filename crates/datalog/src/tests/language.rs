//! What each part of the language means, and what is refused.

use crate::{Budget, Error, Evaluation, Facts, Program, ProgramReader, Sheet};

/// The lines of the first output, sorted and with `|` between them. Each input reads `file`.
fn run(text: &str, file: &str) -> Result<String, Error> {
    run_program(&Program::parse("p.dl", text)?, file)
}

fn run_program(program: &Program, file: &str) -> Result<String, Error> {
    let (mut facts, output, mut out) = (Facts::new(program), &program.outputs()[0], Vec::new());
    for input in program.inputs() {
        facts.add(Sheet::read(program, input, "f", file.as_bytes(), &Budget::new())?);
    }
    let model = Evaluation::new(&facts)
        .with_budget(Budget::new().with_memory(1 << 22))
        .solve(&[output.relation()])?;
    model.write::<Box<dyn std::error::Error>>(output, &mut out).unwrap();
    let mut lines = Vec::from_iter(str::from_utf8(&out).unwrap().lines());
    lines.sort_unstable();
    Ok(lines.join("|"))
}

#[test]
fn terms_have_souffle_s_values() {
    for (of, term, expected) in [
        ("number", "1 + 2 * 3 - 2 ^ 3 ^ 0", "5"),
        ("number", "-2 ^ 2", "-4"),
        ("number", "-7 / 2 * 10 + -7 % 2", "-31"),
        ("number", "2147483647 + 1", "-2147483648"),
        ("number", "(-8 bshr 1) bxor (1 bshl 33) bor lnot 5", "-2"),
        ("unsigned", "0 - 1", "4294967295"),
        ("unsigned", "as(-1, unsigned) bshr 0x1c", "15"),
        ("float", "1 / 3", "0.333333343"),
        ("float", "to_float(\"1e10\") + to_float(2)", "1e+10"),
        ("number", "to_number(\"0x1f rest\") + strlen(\"é\")", "33"),
        (
            "symbol",
            "cat(substr(\"hello\", 1, 3), to_string(1.5), max(\"10\", \"9\"))",
            "ell1.5000009",
        ),
        ("number", "range(5, 0, -2)", "1|3|5"),
        ("unsigned", "range(2, 0)", "1|2"),
        ("float", "mean x : { x = range(1.0, 3.0) }", "1.5"),
        ("number", "min x : { x = 1, false }", ""),
    ] {
        assert_eq!(
            run(&format!(".decl r(x: {of}) .output r r({term})."), "").unwrap(),
            expected,
            "{term}"
        );
    }
}

#[test]
fn programs_have_souffle_s_answers() {
    let edges = ".decl e(x: number, y: number) e(1, 5). e(2, 5). e(2, 7). e(3, 0).\n";
    for (text, expected) in [
        (".decl r(x: number, m: number) .output r r(x, m) :- m = max y : e(x, y).", "2\t7"),
        (".decl r(s: number, t: number) .output r r(sum y : e(_, y), sum y : { e(_, y), e(_, 0) }).", "17\t12"),
        (".decl r(x: number) .output r r(10 / y) :- e(_, y), y != 0, !(y = 7; e(y, _)).", "2"),
        (".decl r(x: number, y: number) eqrel .output r r(x, y) :- e(x, y), x > 2.", "0\t0|0\t3|3\t0|3\t3"),
        (".decl r() .output r r() :- match(\"a.\", \"ab\"), !match(\"a\", \"ab\"), contains(\"b\", \"ab\").", "()"),
        (".type L = [h: number, t: L] .decl l, r(x: L) .output r l([x, [y, nil]]) :- e(x, y). r(t) :- l([3, t]).", "[0, nil]"),
        (".type T = A {} | B {x: number} .decl t, r(x: T) .output r t($A()). t($B(1)). r($B(x + 1)) :- t($B(x)).", "$B(2)"),
        (
            ".comp Base<T> { .decl r(x: T) overridable r(1). .decl s(x: T) s(x) :- r(x). }
            .comp Heir : Base<number> { .override r r(x) :- e(x, 7). } .init one = Heir .output one.s",
            "2",
        ),
    ] {
        assert_eq!(run(&[edges, text].concat(), "").unwrap(), expected, "{text}");
    }
}

#[test]
fn files_are_read_and_written_without_guessing() {
    for (columns, input, output, file, expected) in [
        ("a: symbol, b: symbol", "", "", "\"x\" \t\r\n#\t007\tmore\n", "\"x\" \t|#\t007"),
        ("a: symbol", "", "", "\nx", "|x"),
        (
            "a: symbol, b: unsigned",
            "headers=true, columns=\"1:0\"",
            "delimiter=\";\"",
            "h\n0x10\tx\n",
            "x;16",
        ),
        ("a: symbol, b: float", "rfc4180=true", "rfc4180=true", "\"x,y\",-inf\n", "\"x,y\",-inf"),
        (
            "a: Pair, b: number",
            "delimiter=\",\"",
            "",
            "[ 1,\"a,b\"],2\nnil,3\n",
            "[1, a,b]\t2|nil\t3",
        ),
    ] {
        let text = format!(
            ".type Pair = [n: number, s: symbol] .decl r({columns}) .input r({input}) .output r({output})"
        );
        assert_eq!(run(&text, file).unwrap(), expected);
    }
    for (file, place) in
        [("1\t2\n3\n", "f:2:2: expected 2 fields"), ("1\t2147483648", "f:1:3: `2147483648` is no")]
    {
        let error = run(".decl r(a: number, b: number) .input r .output r", file).unwrap_err();
        assert!(error.to_string().starts_with(place), "{error}");
    }
}

#[test]
fn a_fault_is_named_with_its_line_and_column() {
    for (text, column, words) in [
        ("r(x) :- r(y).", 3, "gives `x` its values"),
        ("r(x) :- r(x), x = \"a\".", 19, "both the types"),
        ("r(1) :- !r(2).", 10, "not finished where this negation"),
        ("r(n) :- n = count : r(_).", 21, "not finished where this aggregate"),
        ("r(1 / 0).", 5, "divides by zero"),
        ("r(1, 2).", 1, "number of arguments"),
        ("s(1).", 1, "not declared"),
        ("r(x) <= r(y) :- x < y.", 6, "subsumption"),
        (".decl s(x: number) choice-domain x", 20, "choice-domain"),
        ("r(@f(1)).", 3, "user-defined functor"),
        ("r(autoinc()).", 3, "autoinc"),
        (".input r(IO=sqlite)", 8, "IO=sqlite"),
        (".include \"other.dl\"", 10, "no files"),
    ] {
        let error = run(&format!(".decl r(x: number) .output r\n{text}"), "").unwrap_err();
        assert!(
            (error.line(), error.column()) == (Some(2), Some(column))
                && error.message().contains(words),
            "{error}"
        );
    }
}

#[test]
fn what_has_no_end_meets_a_limit() {
    let deep = format!("r({}1{}).", "(".repeat(9999), ")".repeat(9999));
    let long = format!("r({}1).", "1 + ".repeat(9999));
    for text in ["r(0). r(x + 1) :- r(x).", &deep, &long, ".comp C { .init c = C } .init c = C"] {
        assert!(run(&format!(".decl r(x: number) .output r {text}"), "").unwrap_err().is_limit());
    }
}

#[test]
fn an_included_file_is_read_once_if_it_says_so() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("r.dl"), ".once\n.decl r(x: number)").unwrap();
    let reader = ProgramReader::new().with_include_folders([folder.path().to_owned()]);
    let program =
        reader.read("p.dl", ".include \"r.dl\" .include \"r.dl\" .output r r(1).").unwrap();
    assert_eq!(run_program(&program, "").unwrap(), "1");
}
