//! `--out r.csv` once replaced the history that the command had just read.

use crate::Folder;

const PROJECT: &[u8] = include_bytes!("../../../workbench/tests/frozen/1.notch");

#[test]
fn an_input_is_no_output_under_any_name() {
    let folder = Folder::new();
    folder.succeed("mkdir sub; ln -s r.csv soft; ln r.csv hard; ln -s .. sub/up");
    for name in [
        "r.csv",
        "sub/../r.csv",
        "$PWD/r.csv",
        "soft",
        "hard",
        "sub/up/r.csv",
    ] {
        for flag in ["--out", "--plot"] {
            folder.refuse(&format!("notch matrix r.csv {flag} \"{name}\""), 2, flag);
            folder.refuse(&format!("notch matrix \"{name}\" {flag} r.csv"), 2, flag);
        }
    }
}

#[test]
fn every_kind_of_input_is_safe() {
    let folder = Folder::new();
    folder.write("side.csv", "date,gdp\n2009-01-01,1\n");
    folder.write("work.notch", PROJECT);
    folder.succeed("notch matrix r.csv --link= > link.txt");
    for line in [
        "notch regress r.csv --macro side.csv --out side.csv",
        "notch regress r.csv --macro - --out side.csv < side.csv",
        "notch backtest zones r.csv --master-scale side.csv --plot side.csv",
        "notch run work.notch --out work.notch",
        "notch run link.txt --plot link.txt",
        "notch report r.csv --out r.csv",
        "notch report work.notch --out work.notch",
        "notch report r.csv --macro side.csv --out side.csv",
        "notch matrix - --out r.csv < r.csv",
        "notch matrix /dev/stdin --out r.csv < r.csv",
        "notch matrix r.csv --out /dev/fd/3 3>> r.csv",
    ] {
        folder.refuse(line, 2, "would overwrite");
    }
}

#[test]
fn no_standard_stream_may_lead_to_an_input() {
    let folder = Folder::new();
    for line in [
        "notch matrix r.csv >> r.csv",
        "notch matrix - --json < r.csv >> r.csv",
        "notch matrix r.csv --link= >> r.csv",
        "notch report r.csv 1<> r.csv",
    ] {
        folder.refuse(line, 2, "standard output leads to");
    }
    folder.refuse("notch matrix r.csv >> r.csv 2>&1", 2, "");
}

#[test]
fn two_outputs_are_never_one_file() {
    let folder = Folder::new();
    folder.succeed("ln -s . here; ln -s new dangling; echo old > old; ln old hard; mkfifo pipe");
    for outputs in [
        "--out new --plot new",
        "--out new --plot here/new",
        "--out dangling --plot new",
        "--out old --plot hard",
        "--out pipe --plot ./pipe",
        "--out - --plot /dev/stdout",
    ] {
        folder.refuse(&format!("notch matrix r.csv {outputs}"), 2, "same file");
    }
    folder.refuse("notch matrix r.csv --json --out -", 2, "--json");
    folder.refuse("notch matrix r.csv --json --plot old >> old", 2, "--json");
    folder.succeed("notch matrix r.csv --json --out /dev/null --plot /dev/null > /dev/null");
}

/// The input is missing, so any other complaint shows that the output was checked first.
#[test]
fn an_output_that_cannot_be_written_is_refused_first() {
    let folder = Folder::new();
    folder.succeed("echo old > kept; chmod 444 kept; mkdir -m 555 shut; ln -s loop loop");
    for (name, cause) in [
        ("kept", "it is read-only"),
        ("shut", "it is a folder"),
        ("new/", "it names a folder"),
        ("shut/new", "the folder shut is read-only"),
        ("none/new", "the folder none does not exist"),
        ("kept/new", ""),
        ("loop", ""),
        (&"x".repeat(300), ""),
    ] {
        for (command, flag) in [("matrix", "--out"), ("run", "--plot"), ("report", "--out")] {
            let line = format!("notch {command} missing.csv {flag} {name}");
            folder.refuse(&line, 2, &format!("cannot write {flag} {name}: {cause}"));
        }
    }
}

#[test]
fn standard_output_takes_the_file_in_place_of_the_tables() {
    let folder = Folder::new();
    for command in [
        "matrix r.csv --out",
        "matrix r.csv --plot",
        "report r.csv --analyses matrices --out",
        "simulate economy --out",
    ] {
        folder.succeed(&format!("notch {command} file"));
        let expected = folder.read("file");
        for name in ["-", "/dev/stdout"] {
            let line = format!("notch {command} {name}");
            assert!(folder.succeed(&line).printed == expected, "{line}");
            folder.succeed(&format!("echo old > log; {line} >> log"));
            assert!(folder.read("log") == format!("old\n{expected}"), "{line}");
        }
    }
    folder.succeed("test ! -e ./-");
}

#[test]
fn pipes_and_open_files_are_written_in_place() {
    let folder = Folder::new();
    let csv = folder.succeed("notch matrix r.csv --out -").printed;
    folder.succeed("mkfifo pipe; cat pipe > copy & notch matrix r.csv --out pipe; wait");
    folder.succeed("test -p pipe");
    assert_eq!(folder.read("copy"), csv);
    for output in ["/dev/fd/3 3>> log", "/dev/stderr 2>> log"] {
        folder.succeed(&format!(
            "echo old > log; notch matrix r.csv --out {output}"
        ));
        let log = folder.read("log");
        assert!(log.starts_with("old\n") && log.ends_with(&csv), "{log}");
    }
}

#[test]
fn a_link_is_followed_and_permissions_stay() {
    let folder = Folder::new();
    folder.succeed("echo old > private; chmod 600 private; ln -s private a; ln -s new b");
    folder.succeed("notch matrix r.csv --out a --plot b && test -L a && test -L b");
    assert!(folder.read("private").contains("BBB"));
    assert!(folder.read("new").starts_with("<svg"));
    let listing = folder.succeed("ls -l private").printed;
    assert!(listing.starts_with("-rw-------"), "{listing}");
}

#[test]
fn a_failed_run_leaves_every_file_as_it_was() {
    let folder = Folder::new();
    folder.write("bad.csv", "id,date,rating\n1,never,A\n");
    folder.write("old", "old");
    folder.refuse("notch matrix bad.csv --out old --plot new", 1, "error");
    // A limit on the size of files stands in for a full disk.
    let full_disk = "trap '' XFSZ; ulimit -f 8; notch simulate portfolio --out old";
    folder.refuse(full_disk, 1, "cannot write --out old");
    if cfg!(target_os = "linux") {
        let second_fails = "notch matrix r.csv --plot old --out /dev/full";
        folder.refuse(second_fails, 1, "cannot write --out");
        folder.refuse(
            "notch matrix r.csv --out old > /dev/full",
            1,
            "cannot write",
        );
    }
}
