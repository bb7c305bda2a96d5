//! Never losing a run, or a fit.

use std::{
    collections::BTreeSet,
    fs,
    process::{Child, Stdio},
    time::Duration,
};

use pfgraph::{Error, SavedFit};

use crate::{Desk, assert_has, table};

/// Starts a run, and waits until its checkpoint is larger than `size` bytes.
fn start(desk: &Desk, line: &str, size: u64) -> Child {
    let mut child = desk.command(line).stderr(Stdio::null()).stdout(Stdio::null()).spawn().unwrap();
    while !fs::metadata(desk.path("cut/checkpoint.bin")).is_ok_and(|file| file.len() > size) {
        assert!(child.try_wait().unwrap().is_none(), "the run ended before it could be cut");
        std::thread::sleep(Duration::from_millis(5));
    }
    child
}

#[test]
fn a_fit_is_never_overwritten_unasked() {
    let desk = Desk::with_table(|_, _| ());
    desk.run("fit data.csv --out fit --iterations 100");
    let before = desk.read("fit/summary.json");
    desk.refuse("fit data.csv --out fit --iterations 100 --seed 2", "--overwrite");
    desk.refuse("fit data.csv --out fit --iterations 100 --seed 2 --resume", "seed was 1 and is now 2");
    desk.refuse("demo --out fit", "another fit");
    desk.refuse("fit fit/precision.csv --out fit --overwrite", "its own data");
    assert_eq!(desk.read("fit/summary.json"), before);
    assert_has(&desk.run("fit data.csv --out fit --iterations 100 --resume").err, "finished already");
}

#[test]
fn a_fit_that_ends_while_another_command_reads_its_table_is_kept() {
    let desk = Desk::with_table(|_, _| ());
    let mut slow = desk.command("fit - --out fit --iterations 100 --seed 2");
    let mut slow = slow.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A pipe does not hold this much, so the command is past its first look at the folder.
    let mut input = slow.stdin.take().unwrap();
    std::io::Write::write_all(&mut input, table(8000, 8, |_, _| ()).as_bytes()).unwrap();
    desk.run("fit data.csv --out fit --iterations 100");
    drop(input);
    assert_has(&crate::Said::from(slow.wait_with_output().unwrap()).err, "exists already");
    assert_eq!(desk.summary("fit")["seed"], 1);
}

#[test]
fn a_killed_or_interrupted_run_resumes_to_the_same_result() {
    let desk = Desk::new();
    let text = table(60, 40, |i, row| row[i % 40] = f64::NAN);
    desk.write("data.csv", &text);
    let line = "fit data.csv --out cut --iterations 12000 --chains 2 --threads 1";
    desk.run(&line.replace("cut", "whole").replace("threads 1", "threads 2"));

    // A checkpoint of this size holds the chains.
    let mut child = start(&desk, line, 2000);
    desk.refuse(&format!("{line} --resume"), "another pfgraph");
    desk.refuse(line, "another pfgraph");
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(matches!(SavedFit::open(desk.path("cut")), Err(Error::Unfinished(_))));
    desk.refuse(line, "--resume");
    desk.refuse(&format!("{line} --resume --fdr 0.2"), "fdr was 0.1 and is now 0.2");
    desk.write("data.csv", text.replacen("e-1,", "e-2,", 1));
    desk.refuse(&format!("{line} --resume"), "the data have changed");
    desk.write("data.csv", &text);

    if cfg!(unix) {
        let mut child = desk.command(&format!("{line} --resume")).stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = std::io::BufRead::lines(std::io::BufReader::new(child.stderr.take().unwrap()));
        assert!(lines.any(|line| line.unwrap().starts_with("Sampling")));
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -INT {0}; kill -TERM {0}", child.id())])
            .status()
            .unwrap();
        assert!(!child.wait().unwrap().success());
    }
    assert_has(&desk.run(&format!("{line} --resume")).err, "Resuming");
    desk.assert_same_fit("whole", "cut");
    assert!(!desk.path("cut/checkpoint.bin").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn each_signal_leaves_a_checkpoint_whichever_others_are_ignored() {
    use std::{io::BufRead, process::Command};
    let desk = Desk::with_table(|_, _| ());
    // The signals that are sent must be ones that whatever runs the tests has not had ignored.
    for (ignored, sent) in [("HUP", "TERM"), ("HUP INT", "TERM TERM"), ("TERM", "USR1"), ("INT", "USR2")] {
        let script =
            format!("trap '' {ignored}; exec \"$0\" fit data.csv --out cut --overwrite --iterations 1000000");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_pfgraph")]).current_dir(desk.path(""));
        let mut child = shell.stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = std::io::BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(lines.any(|line| line.starts_with("Sampling")));
        let id = child.id();
        let send = |signals: &str| {
            let script = format!("for signal in {signals}; do kill -$signal {id}; done");
            Command::new("sh").args(["-c", &script]).status().unwrap()
        };
        assert!(send(ignored).success());
        std::thread::sleep(Duration::from_millis(100));
        assert!(child.try_wait().unwrap().is_none(), "{ignored} must stay ignored");
        send(sent);
        assert!(lines.any(|line| line.contains("interrupted. Repeat the fit with --resume")), "{sent}");
        assert_eq!(child.wait().unwrap().code(), Some(130));
        // A checkpoint of this size holds the chains.
        assert!(fs::metadata(desk.path("cut/checkpoint.bin")).unwrap().len() > 1000, "{sent}");
    }
}

/// A limit on the size of files makes writes fail as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_harms_no_file_and_the_run_resumes() {
    let desk = Desk::with_table(|_, _| ());
    let cramped = |line: &str| {
        let script = format!("trap '' XFSZ; ulimit -f 16; exec \"$0\" {line}");
        let mut shell = std::process::Command::new("sh");
        let output = shell
            .args(["-c", &script, env!("CARGO_BIN_EXE_pfgraph")])
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_has(&crate::Said::from(output).err, "cannot write");
    };
    desk.run("fit data.csv --out whole --iterations 300");
    cramped("fit data.csv --out cut --iterations 300");
    assert_eq!(fs::read_dir(desk.path("cut")).unwrap().count(), 1, "only the checkpoint is left");
    desk.run("fit data.csv --out cut --iterations 300 --resume");
    desk.assert_same_fit("whole", "cut");
    cramped("select cut --epsilon 0.5");
    cramped("fit data.csv --out cut --iterations 300 --seed 2 --overwrite");
    desk.assert_same_fit("whole", "cut");
    assert_eq!(
        SavedFit::open(desk.path("cut")).unwrap().edges(),
        SavedFit::open(desk.path("whole")).unwrap().edges()
    );
}

#[test]
fn a_damaged_or_newer_folder_gets_a_clear_error() {
    let desk = Desk::with_table(|_, _| ());
    desk.run("fit data.csv --out fit --iterations 100");
    desk.run("fit data.csv --out other --iterations 100 --seed 2");
    let (draws, summary) = (fs::read(desk.path("fit/draws.bin")).unwrap(), desk.read("fit/summary.json"));
    let mut flipped = draws.clone();
    flipped[draws.len() / 2] ^= 1;
    for broken in [&flipped, &draws[..draws.len() / 2], &[], &fs::read(desk.path("other/draws.bin")).unwrap()]
    {
        desk.write("fit/draws.bin", broken);
        desk.refuse("select fit", "draws.bin is damaged");
    }
    desk.write("fit/draws.bin", draws);
    desk.write("fit/summary.json", &summary[..100]);
    desk.refuse("report fit", "summary.json is damaged");
    desk.write("fit/summary.json", summary.replace("\"format_version\": 3", "\"format_version\": 99"));
    desk.refuse("report fit", "format version 99");
    desk.refuse("report nowhere", "summary.json");
}

#[test]
fn a_selection_that_fails_partway_changes_no_file() {
    let desk = Desk::with_table(|_, _| {});
    desk.run("fit data.csv --out fit --iterations 40");
    // The report takes its name after the tables have, and cannot take that of a folder.
    fs::remove_file(desk.path("fit/report.html")).unwrap();
    fs::create_dir_all(desk.path("fit/report.html/in-the-way")).unwrap();
    let files = || {
        let paths = fs::read_dir(desk.path("fit")).unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| (fs::read(&path).ok(), path)).collect::<BTreeSet<_>>()
    };
    let before = files();
    desk.refuse("select fit --epsilon 0.9", "cannot write");
    assert!(files() == before);
}
