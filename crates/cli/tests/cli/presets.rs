use serde_json::Value;

use crate::run::cflreach;

/// For each preset, a graph with the pair (u, yes) and without (u, no).
const CASES: [(&str, &str); 6] = [
    ("alias", "p q a\nq p abar\np u d\nu p dbar\nq yes d\nyes q dbar\nr no d\nno r dbar"),
    ("value-flow", "u x call 1\nx y a\ny yes ret 1\ny no ret 2"),
    ("taint", "u x ret 3\nx yes call 1\nyes no ret 2"),
    ("java-points-to", "u p load f\np o alloc\np v store f\nv yes alloc\np w store g\nw no alloc"),
    ("dyck", "u x op 1\nx yes cp 1\nx no cp 2"),
    ("same-generation", "x u subClassOf\nx yes subClassOf\nyes no subClassOf"),
];

#[test]
fn the_list_has_every_preset_with_its_labels() {
    let listed = cflreach(&["presets"], "").stdout;
    assert!(listed.lines().map(|line| line.split('\t').next()).eq(CASES.map(|case| Some(case.0))));
    assert!(listed.contains("\nvalue-flow\ta call_i ret_i\t"));
    let json: Value = serde_json::from_str(&cflreach(&["presets", "--json"], "").stdout).unwrap();
    assert_eq!(json[1]["labels"][1]["label"], "call_i");
}

#[test]
fn each_preset_does_its_analysis_and_so_does_its_printed_text() {
    let folder = tempfile::tempdir().unwrap();
    for (name, graph) in CASES {
        let file = folder.path().join(name);
        std::fs::write(&file, cflreach(&["presets", name], "").stdout).unwrap();
        for grammar in [&["--preset", name][..], &[file.to_str().unwrap()]] {
            let status = |to| {
                cflreach(&[&["query", "-"], grammar, &["--from", "u", "--to", to]].concat(), graph)
                    .status
            };
            assert_eq!((name, status("yes"), status("no")), (name, 0, 1));
        }
    }
}

#[test]
fn an_unknown_name_is_status_2_and_lists_the_known_ones() {
    let run = cflreach(&["presets", "points"], "");
    assert_eq!((run.status, run.stderr.contains("java-points-to")), (2, true));
}
