//! What the command says to someone who has not read the manual.

use crate::{Desk, assert_has};

const OF_SAMPLERS: [&str; 6] = ["prior odds", "sweep", " draws from", "halves", "R-hat", "posterior"];

/// Gives the number that stands after some `words`, or 0 if they are not in the `text`.
fn number_after(text: &str, words: &str) -> usize {
    text.split_once(words).map_or(0, |(_, rest)| rest.split(' ').next().unwrap().parse().unwrap())
}

#[test]
fn the_result_is_short_and_the_samplers_terms_wait_for_verbose() {
    let desk = Desk::with_table(|_, _| ());
    desk.run("simulate diary --variables 4 --persons 20 --days 3 --out diary");
    desk.write("other.csv", crate::table(150, 8, |_, _| ()));
    for line in [
        "fit data.csv",
        "compare data.csv other.csv --iterations 400",
        "temporal diary/data.csv --unit person --day day --iterations 200",
    ] {
        let said = desk.run(&format!("{line} --out fit --overwrite"));
        assert!(
            said.out.split_whitespace().count() < if line.starts_with("fit") { 110 } else { 180 },
            "{}",
            said.out
        );
        assert!(OF_SAMPLERS.iter().all(|term| !said.out.contains(term)), "{}", said.out);
        assert_has(&said.err, "Next, open fit");
        let verbose = desk.run("report fit --verbose").out;
        let details = verbose.strip_prefix(&said.out).unwrap();
        ["sweeps", "halves", "R-hat", "effective sample size"]
            .iter()
            .for_each(|term| assert_has(details, term));
        let summary = desk.summary("fit");
        assert_eq!(summary["details"], serde_json::json!(Vec::from_iter(details.lines())));
        for term in ["R-hat", "effective sample size"] {
            assert_has(summary["methods_paragraph"].as_str().unwrap(), term);
        }
    }
}

#[test]
fn the_words_account_for_every_pair_that_is_only_an_edge_or_only_present() {
    let desk = Desk::new();
    desk.run("simulate banded --variables 16 --samples 120 --out .");
    desk.run("fit data.csv --out fit --iterations 400");
    let accounted = [0.3, 0.001].map(|rate| {
        let said = desk.run(&format!("select fit --fdr {rate}")).out;
        let [edges, pairs] = ["edges", "evidence"].map(|name| desk.rows(&format!("fit/{name}.csv")));
        let present = pairs.iter().filter(|row| row[4] == "present").count();
        let both = edges.iter().filter(|row| row[7] == "present").count();
        let counts = ["edges include ", "edges leave out "].map(|words| number_after(&said, words));
        assert_eq!(number_after(&said, "strong that "), present);
        assert_eq!(counts, [edges.len() - 1 - both, present - both], "{said}");
        counts
    });
    assert!(accounted[0][0] > 0 && accounted[1][1] > 0, "{accounted:?}");
}

#[test]
fn intervals_on_few_effective_draws_are_counted_until_a_longer_run_firms_them() {
    let desk = Desk::with_table(|_, _| ());
    let said = desk.run("fit data.csv --out short --iterations 30 --fdr 0.01").out;
    let is_rough = |row: &&Vec<String>| row[3..5].iter().any(|size| size.parse::<f64>().unwrap() < 100.0);
    let rough = desk.rows("short/diagnostics.csv")[1..].iter().filter(is_rough).count();
    assert!(rough > 1);
    assert_has(&said, &format!("But {rough} edges have rough intervals"));
    assert_has(&said, "--iterations 120");
    assert!(!desk.run("fit data.csv --out long --iterations 480 --fdr 0.01").out.contains("rough"));
}

#[test]
fn the_short_help_has_about_a_dozen_options_and_the_long_one_all() {
    let desk = Desk::new();
    let options = |line: &str| {
        desk.run(line)
            .out
            .lines()
            .filter(|line| line.starts_with("  ") && line.trim_start().starts_with('-'))
            .count()
    };
    assert!((10..=14).contains(&options("fit -h")) && options("fit --help") > 55);
    assert_has(&desk.run("compare -h").out, "--by <");
    ["--unit <", "--day <", "--time <"]
        .iter()
        .for_each(|flag| assert_has(&desk.run("temporal -h").out, flag));
}

#[test]
fn the_report_has_the_words_that_select_gives_at_another_rate() {
    let desk = Desk::new();
    desk.run("simulate rsm --variables 30 --samples 80 --out .");
    let own = desk.run("fit data.csv --out fit --iterations 300").out;
    let page = desk.read("fit/report.html");
    let words = page
        .split_once("data-rate=\"0.01\" data-for=\"result\">")
        .unwrap()
        .1
        .split("</template>")
        .next()
        .unwrap();
    let strict = desk.run("select fit --fdr 0.01").out;
    assert_ne!(own.lines().next(), strict.lines().next());
    strict.lines().take(3).for_each(|line| assert_has(words, line));
    assert_has(&desk.read("fit/figures/network-force.svg"), "At a false discovery rate of 0.01");
}
