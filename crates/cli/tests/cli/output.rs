//! Writing a result loses nothing: not what a file held, not a link, and not a name.

use crate::run::cflreach;

#[test]
fn names_stay_text_in_a_drawing() {
    let graph = "x&lt;y a\\b e&amp;\na\\b %1 e\n\"%1\" end\\ e\n";
    let options = ["-e", "S -> ('e&amp;' | e)+", "--from", "x&lt;y", "--to", "end\\", "--dot"];
    let drawing = cflreach(&[&["path", "-"][..], &options].concat(), graph).stdout;
    for statement in [
        r#""x&lt;y" [label="x&amp;lt;y"];"#,
        r#""a\b" [label="a\\b"];"#,
        r#""%1" [label="%1"];"#,
        r#"<end\> [label="end\\"];"#,
        r#""x&lt;y" -> "a\b" [label="1: e&amp;amp;"];"#,
    ] {
        assert!(drawing.contains(statement), "{statement} is not in {drawing}");
    }
    let pairs = |graph: &str| cflreach(&["closure", "-", "--reduction"], graph).stdout;
    let sorted =
        |pairs: String| pairs.lines().map(String::from).collect::<std::collections::BTreeSet<_>>();
    assert_eq!(sorted(pairs(&drawing)), sorted(pairs("x&lt;y a\\b\na\\b %1\n\"%1\" end\\\n")));
}

/// Every link and descriptor here is the test's own, in its own folder.
#[cfg(target_os = "linux")]
mod links {
    use std::fs;
    use std::os::unix::fs::symlink;
    use std::process::Command;

    use tempfile::TempDir;

    /// Runs `script` in `folder`, where `count FILE` writes the line `3` with `-o FILE`.
    fn shell(folder: &TempDir, script: &str) -> (Option<i32>, String) {
        let count = r#"count() { echo a b | "$0" closure - --count -o "$1"; }"#;
        let output = Command::new("sh")
            .args(["-c", &format!("{count}\n{script}"), env!("CARGO_BIN_EXE_cflreach")])
            .current_dir(folder)
            .output()
            .unwrap();
        (output.status.code(), String::from_utf8(output.stdout).unwrap())
    }

    fn folder_with_links(links: &[(&str, &str)]) -> TempDir {
        let folder = tempfile::tempdir().unwrap();
        for (name, target) in links {
            symlink(target, folder.path().join(name)).unwrap();
        }
        folder
    }

    fn is_link(folder: &TempDir, name: &str) -> bool {
        folder.path().join(name).is_symlink()
    }

    #[test]
    fn an_open_descriptor_is_written_to_and_not_replaced() {
        let links = [("seven", "/proc/self/fd/7"), ("again", "seven"), ("all", "/proc/self/fd")];
        let folder = folder_with_links(&links);
        for name in ["seven", "again", "all/7"] {
            let script = format!("echo old > log; count {name} 7>> log; cat log");
            assert_eq!(shell(&folder, &script), (Some(0), "old\n3\n".into()), "{name}");
        }
        let unlinked = "exec 7> gone 8< gone; rm gone; echo old >&7; count seven; cat <&8; ls";
        assert_eq!(shell(&folder, unlinked).1, "old\n3\nagain\nall\nlog\nseven\n");
        assert!(is_link(&folder, "seven") && is_link(&folder, "again"));
    }

    #[test]
    fn later_writers_go_on_behind_the_result() {
        let folder = folder_with_links(&[("one", "/proc/self/fd/1")]);
        let script = "{ echo before; count one; echo after; } > log; cat log";
        assert_eq!(shell(&folder, script).1, "before\n3\nafter\n");
    }

    #[test]
    fn a_closed_descriptor_and_a_loop_of_links_are_errors() {
        let folder = folder_with_links(&[("closed", "/proc/self/fd/907"), ("loop", "loop")]);
        for name in ["closed", "loop"] {
            assert_eq!(shell(&folder, &format!("count {name}")).0, Some(2));
            assert!(is_link(&folder, name));
        }
    }

    #[test]
    fn a_dangling_link_gets_its_file() {
        let folder = folder_with_links(&[("first", "inner/second")]);
        fs::create_dir(folder.path().join("inner")).unwrap();
        symlink("result", folder.path().join("inner/second")).unwrap();
        assert_eq!(shell(&folder, "count first && count first && cat inner/result").1, "3\n");
        assert!(is_link(&folder, "first") && is_link(&folder, "inner/second"));
    }
}

#[test]
fn the_circuit_on_standard_output_leaves_the_pairs_to_their_file() {
    let folder = tempfile::tempdir().unwrap();
    let pairs = folder.path().join("pairs");
    let run = cflreach(
        &["circuit", "-", "-e", "S -> a", "--aiger", "-", "-o", pairs.to_str().unwrap()],
        "x y a\n",
    );
    assert!(run.stdout.starts_with("aag ") && std::fs::read_to_string(pairs).unwrap() == "x\ty\n");
}

/// Outputs whose readers are gone, slow or stalled. Each is the test's own pair of sockets.
#[cfg(unix)]
mod readers {
    use std::io::{Read, Write};
    use std::os::fd::OwnedFd;
    use std::os::unix::net::UnixStream;
    use std::process::{Child, Command, Stdio};

    /// Runs a command on a chain of 600 edges, with both outputs going to `out`.
    fn start(arguments: &str, out: UnixStream) -> Child {
        let mut child = Command::new(env!("CARGO_BIN_EXE_cflreach"))
            .args(arguments.split(' '))
            .stdin(Stdio::piped())
            .stdout(OwnedFd::from(out.try_clone().unwrap()))
            .stderr(OwnedFd::from(out))
            .spawn()
            .unwrap();
        let chain: String = (0..600).map(|at| format!("{at} {}\n", at + 1)).collect();
        let _ = child.stdin.take().unwrap().write_all(chain.as_bytes());
        child
    }

    #[test]
    fn a_closed_output_keeps_the_status() {
        for (arguments, status) in [
            ("closure - --from 5 --to 0 --count", 1),
            ("path - --from 5 --to 0 --json", 1),
            ("closure -", 0),
        ] {
            let (out, _) = UnixStream::pair().unwrap();
            assert_eq!(start(arguments, out).wait().unwrap().code(), Some(status), "{arguments}");
        }
    }

    #[test]
    fn an_output_that_does_not_block_gets_the_whole_answer() {
        let (out, mut reader) = UnixStream::pair().unwrap();
        out.set_nonblocking(true).unwrap();
        let (mut child, mut rest) = (start("closure - --strict", out), String::new());
        reader.read_exact(&mut [0]).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(100));
        reader.read_to_string(&mut rest).unwrap();
        assert_eq!((child.wait().unwrap().code(), rest.lines().count()), (Some(0), 600 * 601 / 2));
    }

    #[test]
    fn the_timeout_holds_when_nobody_reads_either_output() {
        let (out, _stalled) = UnixStream::pair().unwrap();
        assert_eq!(start("closure - --timeout 0.5", out).wait().unwrap().code(), Some(3));
    }
}

#[test]
fn an_answer_reads_back_the_same_from_each_format_and_has_no_formula() {
    const NAMES: [&str; 14] = [
        "a", "-1", "=1+1", "'=x", "@b", "-x", "a,b", "x;=y", "q\"", " pad ", "l\nf", "#1", "\\N",
        "source",
    ];
    cflreach_testing::check_seeds(8, |seed| {
        let (mut random, folder) = (fastrand::Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let mut name = || cflreach::formats::quote(NAMES[random.usize(..NAMES.len())]);
        let graph: String = (0..8).map(|_| format!("{}\t{}\n", name(), name())).collect();
        let pairs = |arguments: &[&str]| {
            let run = cflreach(&[&["closure", "--strict"], arguments].concat(), &graph);
            assert_eq!(run.status, 0, "{graph}{run:?}");
            let mut lines = Vec::from_iter(run.stdout.lines().map(String::from));
            lines.sort();
            lines
        };
        let right = pairs(&["-", "--header", "no"]);
        for format in
            ["tsv", "csv", "json"].into_iter().chain(cfg!(feature = "arrow").then_some("parquet"))
        {
            let file = folder.path().join(format!("pairs.{format}")).display().to_string();
            pairs(&["-", "--header", "no", "--output-format", format, "-o", &file]);
            assert_eq!(
                pairs(&[&file, "--header", if format == "tsv" { "no" } else { "yes" }]),
                right,
                "{format}"
            );
        }
        let csv = std::fs::read_to_string(folder.path().join("pairs.csv")).unwrap();
        let mut cells = csv.split([',', '\n']).map(|cell| cell.trim_start_matches('"'));
        assert!(cells.all(|cell| !cell.starts_with(['=', '+', '-', '@']) || cell == "-1"), "{csv}");
    });
}
