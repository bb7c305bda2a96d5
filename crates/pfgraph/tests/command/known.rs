//! What the user knows of some pairs.

use std::collections::HashMap;

use crate::{Desk, assert_has, chain};

/// The first source is right, and the second wrong. The table has no edge between x0 and x7, or between x2 and x6.
const LIST: &str = "from,to,status,source
x0,x1,,right
x2,x1,expected,right
x2,x3,,right
x3,x4,,right
x4,x5,,right
x5,x6,,right
x0,x3,,=<i>wrong
x0,x5,,=<i>wrong
x1,x4,,=<i>wrong
x1,x6,,=<i>wrong
x7,x0,present,
x2,x6,absent,
";

fn desk() -> Desk {
    let desk = Desk::with_table(|_, _| ());
    desk.write("pairs.csv", LIST);
    desk
}

/// Gives the cells of a pair's row by their headings.
fn row(desk: &Desk, file: &str, pair: [&str; 2]) -> HashMap<String, String> {
    let rows = desk.rows(file);
    let cells =
        rows.iter().find(|row| row[..2] == pair).unwrap_or_else(|| panic!("{pair:?} is not in {file}"));
    rows[0].iter().cloned().zip(cells.iter().cloned()).collect()
}

fn number(row: &HashMap<String, String>, heading: &str) -> f64 {
    row[heading].parse().unwrap()
}

#[test]
fn each_status_has_its_effect_under_both_kernels_and_the_gate() {
    let desk = desk();
    for flags in ["--kernel exact", "--kernel pseudo", "--prior mgp"] {
        let said = desk
            .run(&format!("fit data.csv --out fit --overwrite --known pairs.csv --iterations 400 {flags}"));
        assert!(!said.err.contains("warning"), "{}", said.err);
        assert_has(&said.out, "You gave 1 present pair and 1 absent pair.");
        assert_has(&said.out, "Pairs from \"=<i>wrong\" are not clearly more likely");
        assert_has(&said.out, "times as likely to be edges as unlisted ones: 100% against");
        let mut edges = chain();
        edges.insert(("x0".into(), "x7".into()));
        assert_eq!(desk.pairs("fit/edges.csv"), edges, "{flags}");

        let present = row(&desk, "fit/edges.csv", ["x0", "x7"]);
        assert_eq!(
            [&*present["known"], &present["probability"], &present["bayes_factor"]],
            ["present", "1", ""]
        );
        let absent = row(&desk, "fit/evidence.csv", ["x2", "x6"]);
        assert_eq!([&*absent["known"], &absent["probability"], &absent["bayes_factor"]], ["absent", "0", ""]);
        assert_eq!(desk.rows("fit/partial_correlations.csv")[3][7], "0");

        let [right, wrong, unlisted] =
            [["x0", "x1"], ["x0", "x3"], ["x0", "x2"]].map(|pair| row(&desk, "fit/evidence.csv", pair));
        assert!(number(&right, "prior_odds") > 10.0 * number(&wrong, "prior_odds"));
        assert_eq!(unlisted["known"], "");
        for pair in [&wrong, &unlisted] {
            let odds = number(pair, "probability") / (1.0 - number(pair, "probability"));
            let ratio = number(pair, "bayes_factor") * number(pair, "prior_odds") / odds;
            assert!((ratio - 1.0).abs() < 1e-4, "{pair:?}");
        }
        let evidence = &desk.summary("fit")["evidence"];
        assert_eq!(
            ["present", "undecided", "absent"]
                .map(|class| evidence[class].as_u64().unwrap())
                .iter()
                .sum::<u64>(),
            26
        );

        let sources = desk.rows("fit/known_sources.csv");
        assert_eq!([&sources[1][..3], &sources[2][..3]], [["right", "6", "6"], ["'=<i>wrong", "4", "0"]]);
        let page = desk.read("fit/report.html");
        assert!(page.contains("Expected pairs") && !page.contains("<i>wrong"));
    }
}

#[test]
fn present_pairs_lend_no_room_to_the_false_discovery_rate() {
    let desk = Desk::new();
    // With few rows the chain's edges are unsure.
    desk.write("data.csv", crate::table(16, 8, |_, _| ()));
    desk.write("pairs.csv", "from,to,status\nx0,x1,present\nx1,x2,present\nx2,x3,present\n");
    desk.run("fit data.csv --out fit --known pairs.csv --iterations 400 --fdr 0.3");
    let rows = desk.rows("fit/edges.csv");
    let doubts =
        rows[1..].iter().filter(|row| row[9].is_empty()).map(|row| 1.0 - row[5].parse::<f64>().unwrap());
    let doubts = Vec::from_iter(doubts);
    let mean = doubts.iter().sum::<f64>() / doubts.len() as f64;
    assert!(doubts.len() + 4 == rows.len() && mean > 0.01, "{rows:?}");
    assert!((desk.summary("fit")["posterior_fdr"].as_f64().unwrap() - mean).abs() < 1e-6);
    assert_has(&desk.run("select fit --fdr 1e-9 --epsilon 0.9").out, "has only the edges that you gave");
    assert_eq!(desk.pairs("fit/edges.csv").len(), 3);
}

#[test]
fn the_list_is_kept_with_the_fit_repeated_and_checked_on_resuming() {
    let desk = desk();
    let fit = "fit data.csv --known pairs.csv --iterations 100";
    desk.run(&format!("{fit} --out fit"));
    desk.run("fit data.csv --like fit --out like");
    (1..3).for_each(|shard| _ = desk.run(&format!("{fit} --shard {shard}/2 --out part{shard}")));
    desk.run("merge part1 part2 --out merged");
    desk.run("report like");
    for other in ["like", "merged"] {
        desk.assert_same_files(
            "fit",
            other,
            &["draws.bin", "edges.csv", "evidence.csv", "known_sources.csv"],
        );
    }
    desk.run("fit data.csv --like fit --without known --out like --overwrite");
    assert!(desk.pairs("like/edges.csv") == chain() && !desk.path("like/known_sources.csv").exists());

    assert_has(&desk.run(&format!("{fit} --out fit --resume")).err, "finished already");
    desk.write("pairs.csv", LIST.replace("absent", "present"));
    desk.refuse(&format!("{fit} --out fit --resume"), "the setting known was");
    desk.write("like/known_sources.csv", LIST);
    desk.refuse(&format!("{fit} --out like --overwrite"), "known_sources.csv in like is not pfgraph's");
}

#[test]
fn a_comparison_has_the_list_in_both_groups() {
    let desk = desk();
    desk.run("compare data.csv data.csv --groups a,b --out both --known pairs.csv --iterations 200");
    for group in ["a", "b"] {
        assert_eq!(row(&desk, &format!("both/edges_{group}.csv"), ["x0", "x7"])["known"], "present");
        assert_eq!(row(&desk, &format!("both/evidence_{group}.csv"), ["x2", "x6"])["probability"], "0");
        assert_eq!(desk.rows(&format!("both/known_sources_{group}.csv"))[1][..3], ["right", "6", "6"]);
    }
    desk.run("select both --fdr 0.2");
    assert!(desk.pairs("both/differences.csv").is_empty());
    assert_has(&desk.read("both/report.html"), "Expected pairs");
}

#[test]
fn doubtful_lists_get_a_warning_and_unusable_ones_an_error() {
    let desk = desk();
    let fit = "fit data.csv --out fit --overwrite --iterations 100 --known pairs.csv";
    for (list, warning) in [
        (
            "from,to\nx0,x1\nx0,y\nz,y\nx1,y\n",
            "2 names are no variable of the fit: \"y\", \"z\". That leaves out 3 of its 4 pairs.",
        ),
        ("from,to\na,b\n", "No pair is left"),
        ("from,to\nx1,x1\n", "There is no pair of two variables in pairs.csv"),
        (
            "from,to,status\nx3,x4,absent\nx0,x2,absent\n",
            "in 1 pair that you gave as absent: \"x3\" with \"x4\".",
        ),
    ] {
        desk.write("pairs.csv", list);
        assert_has(&desk.run(fit).err, warning);
    }
    desk.write("few.csv", crate::table(40, 8, |_, _| ()));
    desk.write("list.csv", LIST);
    assert_has(&desk.run("fit few.csv --out few --iterations 100 --known list.csv").err, "With so few rows");
    desk.refuse(&format!("{fit} --prior dl --spike off --links on"), "Use --spike on, or leave out --known");
    desk.refuse(&format!("{fit} --links off"), "needs the model with links");
    assert_has(
        &desk.run(&format!("{fit} --method glasso")).err,
        "Leave out --known, --iterations, which it ignores",
    );
    desk.write("pairs.csv", "from,to,status\nx0,x1,present\nx1,x0,absent\n");
    desk.refuse(fit, "pairs.csv: the pair \"x1\" and \"x0\" is both present and absent");
    desk.refuse("fit data.csv --out other --known nowhere.csv", "cannot read nowhere.csv");
}
