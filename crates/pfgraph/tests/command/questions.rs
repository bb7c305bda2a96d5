//! What a fit's folder says beside its edges: the evidence on each pair, each variable's measures, and the methods.

use super::*;

const OF_COMMUNITIES: &str = "community,community_stability,bridge_expected_influence,bridge_expected_influence_lower,bridge_expected_influence_upper";

#[test]
fn every_pair_has_a_finite_bayes_factor_and_the_summary_counts_the_classes() {
    let desk = Desk::with_table(|_, _| ());
    let said = desk.run("fit data.csv --out fit --iterations 400 --verbose");
    let (edges, pairs, summary) =
        (desk.rows("fit/edges.csv"), desk.rows("fit/evidence.csv"), desk.summary("fit"));
    assert_eq!(
        edges[0].join(","),
        "from,to,partial_correlation,lower,upper,probability,bayes_factor,evidence,bound"
    );
    assert_eq!((&edges[1][7..], pairs.len()), (&["present".to_string(), "at least".into()][..], 29));
    let [prior, largest] =
        ["prior_odds", "largest_bayes_factor"].map(|key| summary["evidence"][key].as_f64().unwrap());
    let expected: f64 = pairs[1..].iter().map(|row| row[2].parse::<f64>().unwrap()).sum();
    assert!(
        (prior - (expected + 1.0) / (29.0 - expected)).abs() < 1e-5
            && (largest * prior - 1200.0).abs() < 1e-6
    );
    for row in &pairs[1..] {
        let [probability, factor] = [2, 3].map(|at| row[at].parse::<f64>().unwrap());
        let odds = (probability / (1.0 - probability)).clamp(1.0 / 1200.0, 1200.0);
        assert!((factor * prior / odds - 1.0).abs() < 1e-3, "{row:?}");
        assert_eq!(
            row[4],
            ["absent", "undecided", "present"][usize::from(factor >= 0.1) + usize::from(factor > 10.0)]
        );
    }
    for class in ["present", "undecided", "absent"] {
        let count = pairs.iter().filter(|row| row[4] == class).count();
        assert!(count > 0 && summary["evidence"][class] == count, "{class}");
        assert_has(&said.out, &format!("{count} {class}"));
    }
    assert_has(
        &desk.run("fit data.csv --out pseudo --kernel pseudo --iterations 400 --verbose").out,
        " 0 absent",
    );
}

#[test]
fn each_variable_has_a_row_and_with_categories_a_bridge_strength() {
    let desk = Desk::with_table(|_, _| ());
    desk.run("fit data.csv --out fit --iterations 100 --no-matrices");
    let plain = desk.rows("fit/nodes.csv");
    let measures = ["degree", "strength", "expected_influence", "predictability"]
        .map(|name| format!("{name},{name}_lower,{name}_upper"));
    assert_eq!(
        (plain[0].join(","), plain.len()),
        (format!("variable,{},selected_edges,{OF_COMMUNITIES}", measures.join(",")), 9)
    );
    desk.write("kinds.csv", "name,kind\nx0,=early\nx1,late one\nx2,late one\n");
    desk.run("report fit --annotate kinds.csv");
    let rows = desk.rows("fit/nodes.csv");
    assert_eq!(
        rows[0][14..].join(","),
        format!("category,bridge_strength,bridge_strength_lower,bridge_strength_upper,{OF_COMMUNITIES}")
    );
    assert!(
        rows[1][14] == "'=early"
            && rows[1][15].parse::<f64>().unwrap() > 0.3
            && rows[4][14..18].concat().is_empty()
    );
    assert!(
        rows.iter().zip(&plain).all(|(now, then)| now[..14] == then[..14])
            && !desk.path("fit/evidence.csv").exists()
    );
}

#[test]
fn a_users_own_nodes_file_is_never_replaced() {
    let desk = Desk::with_table(|_, _| ());
    desk.run("fit data.csv --out fit --iterations 40");
    desk.write("fit/nodes.csv", "name,kind\nx0,mine\n");
    for line in
        ["report fit --annotate fit/nodes.csv", "select fit --fdr 0.2", "fit data.csv --out fit --overwrite"]
    {
        desk.refuse(line, "nodes.csv in fit is not pfgraph's");
    }
    assert_eq!(desk.read("fit/nodes.csv"), "name,kind\nx0,mine\n");
}

#[test]
fn the_methods_paragraph_says_what_was_done() {
    let desk = Desk::with_table(|_, _| ());
    let paragraph = |flags: &str| {
        desk.run(&format!("fit data.csv --out fit --overwrite {flags}"));
        desk.summary("fit")["methods_paragraph"].as_str().unwrap().to_string()
    };
    let words = paragraph(
        "--iterations 80 --chains 3 --seed 7 --fdr 0.05 --epsilon 0.1 --transform rank-normal --adjust-for x7",
    );
    let parts = "7 variables from 200 observations|adjusted for x7 and replaced by the normal scores|arXiv:2107.11316|\
                 3 Markov chains of 80 sweeps from seed 7|first 20 of each|180 draws|±0.1|at most 0.05";
    parts
        .split('|')
        .chain([concat!("pfgraph ", env!("CARGO_PKG_VERSION"))])
        .for_each(|part| assert_has(&words, part));
    assert_has(&paragraph("--method glasso --tuning ebic"), "chosen by the extended BIC");
    assert_has(&paragraph("--kernel pseudo --iterations 40"), "approximate kernel");
    assert_has(
        &paragraph("--preset paper --iterations 80"),
        "Dirichlet–Laplace prior (a = 0.5, b = 2) on the loadings. It was sampled by that paper's",
    );
}
