//! Fits in shards, and their merging.

use super::*;

#[test]
fn merged_shards_are_the_fit_of_one_machine() {
    let desk =
        Desk::with_table(|row, values| values[2] = if row == 7 { f64::NAN } else { values[2].round() });
    let models = [
        "--fdr 0.05",
        "--hidden 1 --ordinal x2",
        "--kernel pseudo",
        "--links off",
        "--prior horseshoe --factors 3",
    ];
    for model in models {
        let line = format!("fit data.csv --iterations 60 --chains 5 --overwrite {model}");
        let whole = desk.run(&format!("{line} --out whole"));
        for shard in 1..=3 {
            desk.run(&format!("{line} --shard {shard}/3 --out {shard} --threads {shard}"));
        }
        assert_eq!(desk.run("merge 3 1 2 --out merged --overwrite").out, whole.out);
        desk.assert_same_fit("whole", "merged");
    }
    desk.run("select merged --fdr 0.2");
}

#[test]
fn a_shard_that_does_not_belong_is_named() {
    let desk = Desk::with_table(|_, _| {});
    desk.write("other.csv", table(199, 8, |_, _| {}));
    for line in [
        "data.csv --shard 1/3 --out a",
        "data.csv --shard 2/3 --out b",
        "data.csv --shard 2/3 --out again",
        "data.csv --shard 3/3 --out c",
        "data.csv --shard 3/3 --out seeded --seed 2",
        "data.csv --shard 3/4 --out quarter",
        "other.csv --shard 3/3 --out other",
        "data.csv --out whole",
    ] {
        desk.run(&format!("fit {line} --iterations 20"));
    }
    for (shards, part) in [
        ("a c", "shard 2/3 is missing"),
        ("b", "shards 1/3, 3/3 are missing"),
        ("a b again c", "shard 2/3 is repeated, in b and again"),
        ("a b seeded", "a and seeded are shards of different fits: the setting seed is 1 in one and 2"),
        ("a b quarter", "number of shards is 3 in one and 4"),
        ("a b other", "the data differ"),
        ("a b whole", "whole holds a whole fit"),
        ("a b nowhere", "no such folder"),
    ] {
        desk.refuse(&format!("merge {shards} --out merged"), part);
    }
    assert!(!desk.path("merged").exists());
    desk.refuse("merge a b c --out whole", "--overwrite");
    desk.refuse("merge a b c --out a", "shard.bin exists");
    desk.refuse("select a", "one shard of a fit");
    let mut bytes = fs::read(desk.path("c/shard.bin")).unwrap();
    bytes[3000] ^= 1;
    desk.write("c/shard.bin", bytes);
    desk.refuse("merge a b c --out merged", "damaged");
}

#[test]
fn a_shard_is_refused_what_it_cannot_do_and_resumes_only_as_itself() {
    let desk = Desk::with_table(|_, _| {});
    desk.refuse("fit data.csv --out a --shard 1/2", "--iterations");
    desk.refuse("fit data.csv --out a --shard 1/6 --iterations 20", "--chains 6");
    desk.refuse("fit data.csv --out a --shard 1/2 --method mb", "no chains");
    desk.refuse("fit data.csv --out a --shard 0/2", "from 1 to N");
    let line = "fit data.csv --out a --iterations 20";
    desk.run(&format!("{line} --shard 1/2 --resume"));
    assert_has(&desk.run(&format!("{line} --shard 1/2 --resume")).err, "had finished already");
    desk.refuse(&format!("{line} --shard 2/2 --resume"), "shard was \"1/2\"");
    desk.refuse(&format!("{line} --shard 2/2"), "--overwrite");
    desk.refuse(&format!("{line} --resume"), "shard.bin exists");
    desk.run(&format!("{line} --overwrite"));
    assert!(!desk.path("a/shard.bin").exists());
    desk.refuse(&format!("{line} --shard 1/2 --resume"), "summary.json exists");
    desk.run(&format!("{line} --shard 1/2 --overwrite"));
    assert!(!desk.path("a/edges.csv").exists());
}

#[test]
fn an_annotation_given_to_any_one_shard_is_kept() {
    let desk = Desk::with_table(|_, _| {});
    desk.write("kinds.csv", "name,kind\nx0,early\nx1,late\nx2,late\n");
    desk.run("fit data.csv --iterations 20 --shard 1/2 --out a");
    desk.run("fit data.csv --iterations 20 --shard 2/2 --out b --annotate kinds.csv");
    desk.run("merge a b --out merged");
    assert_eq!(desk.summary("merged")["categories"]["x1"], "late");
}
