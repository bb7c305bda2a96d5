//! Methods, settings and outputs.

use pfgraph_simstudy::{Dataset, Standard};

use crate::{Desk, assert_has, chain, table};

#[test]
fn the_demo_recovers_most_of_its_graph_and_can_be_repeated() {
    let desk = Desk::new();
    let first = desk.run("demo").out;
    let f1: f64 = first.rsplit("F1 ").next().unwrap()[..4].parse().unwrap();
    assert!(f1 > 0.7, "{first}");
    assert_eq!(desk.run("demo").out, first);
}

#[test]
fn a_simulated_graph_is_recovered_with_its_precision() {
    let desk = Desk::new();
    desk.run("simulate hub --variables 20 --samples 3000 --out truth");
    assert_has(&desk.run("fit truth/data.csv --out fit --fdr 0.01").out, "It converged");
    assert_eq!(desk.pairs("fit/edges.csv"), desk.pairs("truth/true_edges.csv"));
    for name in ["precision.csv", "partial_correlations.csv"] {
        let (found, real) = (desk.rows(&format!("fit/{name}")), desk.rows(&format!("truth/true_{name}")));
        assert_eq!(found[0], real[0]);
        for (a, b) in found[1..].iter().zip(&real[1..]).flat_map(|(a, b)| a[1..].iter().zip(&b[1..])) {
            assert!(
                (a.parse::<f64>().unwrap() - b.parse::<f64>().unwrap()).abs() < 0.12,
                "{name}: {a} for {b}"
            );
        }
    }
    let rate = |name: &str| desk.summary("fit")["diagnostics"]["acceptance"][name]["rate"].as_f64().unwrap();
    assert!(["add_link", "drop_link", "relocate"].map(rate).iter().all(|rate| *rate > 0.0 && *rate < 1.0));
    assert_has(&desk.read("fit/report.html"), "<td>drop link</td>");
    let edges = desk.rows("fit/edges.csv");
    assert_eq!(
        edges[0].join(","),
        "from,to,partial_correlation,lower,upper,probability,bayes_factor,evidence,bound"
    );
    for row in &edges[1..] {
        assert!([3, 2, 4].map(|at| row[at].parse::<f64>().unwrap()).is_sorted(), "{row:?}");
    }
    desk.refuse("simulate hub --variables 20 --samples 30 --out truth", "--overwrite");
}

#[test]
fn every_method_and_prior_finds_a_strong_chain() {
    let desk = Desk::with_table(|_, _| ());
    let priors = ["spike-slab", "dl", "dl-learned", "horseshoe", "mgp"]
        .map(|prior| ["on", "off"].map(|links| format!("--prior {prior} --links {links} --iterations 400")))
        .concat();
    let others =
        ["--preset paper", "--method glasso", "--method mb", "--method bagus", "--method mb --lambda 0.3"];
    for flags in priors.iter().map(String::as_str).chain(others) {
        desk.run(&format!("fit data.csv --out fit --overwrite {flags}"));
        assert!(desk.pairs("fit/edges.csv").is_superset(&chain()), "{flags}");
        assert_eq!(desk.path("fit/draws.bin").exists(), !flags.contains("--method"), "{flags}");
        desk.run("report fit");
    }
    assert_eq!(desk.pairs("fit/edges.csv"), chain());
    desk.refuse("select fit --fdr 0.2", "no posterior");
}

#[test]
fn links_are_recorded_and_a_named_diagonal_turns_them_off() {
    let desk = Desk::with_table(|_, _| ());
    for (folder, flags, links) in [
        ("default", "--seed 1", true),
        ("on", "--links on", true),
        ("off", "--links off", false),
        ("named", "--diagonal independent", false),
        ("continuous", "--prior horseshoe --spike off", false),
    ] {
        let said = desk.run(&format!("fit data.csv --out {folder} --iterations 100 {flags}"));
        assert_eq!(desk.summary(folder)["settings"]["links"], links, "{flags}");
        assert_eq!(said.err.contains("share of false edges"), !links, "{flags}");
    }
    desk.assert_same_fit("default", "on");
    desk.assert_same_fit("off", "named");
    desk.refuse("fit data.csv --out off --iterations 100 --resume", "links was false and is now true");
}

#[test]
fn a_table_with_no_sparse_graph_is_told_so() {
    // Thirty hidden causes join every pair weakly, and the first two variables are joined strongly.
    let desk = Desk::new();
    let normals =
        |rows, columns, seed| Dataset::simulate(&Standard::Empty, columns, rows, seed).unwrap().values;
    let (causes, weights) = (normals(200, 30, 2), normals(100, 30, 3));
    let change = |i: usize, row: &mut [f64]| {
        (0..100)
            .for_each(|j| row[j] += (0..30).map(|h| causes[30 * i + h] * weights[30 * j + h]).sum::<f64>());
        row[1] += 20.0 * row[0];
    };
    desk.write("data.csv", table(200, 100, change));
    let said = desk.run("fit data.csv --out fit --iterations 40");
    assert_has(&said.out, "The graph is dense");
    assert_has(&desk.read("fit/report.html"), "The graph is dense");
    let epsilon = desk.summary("fit")["diagnostics"]["stable_epsilon"].as_f64().unwrap();
    assert_has(&said.out, &format!("--epsilon {epsilon}`"));
    assert_has(&desk.run(&format!("select fit --epsilon {epsilon}")).out, "It converged");
    assert!(desk.pairs("fit/edges.csv").contains(&("x0".into(), "x1".into())));
}

#[test]
fn threads_change_nothing_and_the_seed_does() {
    let desk = Desk::with_table(|i, row| row[i % 8] *= if i % 5 == 0 { f64::NAN } else { 1.0 });
    let [one, seven] = [1, 7].map(|threads| {
        desk.run(&format!("fit data.csv --out {threads} --iterations 300 --threads {threads}"))
    });
    assert_eq!(one.out, seven.out);
    desk.assert_same_fit("1", "7");
    desk.run("fit data.csv --out other --iterations 300 --seed 2");
    assert_ne!(desk.read("other/edges.csv"), desk.read("1/edges.csv"));
}

#[test]
fn selecting_again_equals_fitting_with_that_rate() {
    let desk = Desk::new();
    desk.run("simulate rsm --variables 30 --samples 80 --out truth");
    desk.run("fit truth/data.csv --out direct --iterations 300 --fdr 0.02 --epsilon 0.1");
    desk.run("fit truth/data.csv --out later --iterations 300");
    assert!(desk.pairs("later/edges.csv").len() > desk.pairs("direct/edges.csv").len());
    desk.run("select later --fdr 0.02 --epsilon 0.1");
    desk.assert_same_fit("direct", "later");
    desk.refuse("select later --fdr 7", "7");
}

#[test]
fn short_runs_and_empty_or_dense_graphs_are_explained() {
    let desk = Desk::new();
    desk.run("simulate banded --variables 60 --samples 60 --out hard");
    let said = desk.run("fit hard/data.csv --out hard --max-iterations 12");
    assert_has(&said.out, "has not converged, and stopped at its limit of 12 iterations");
    assert_has(&said.err, "--max-iterations 48");
    assert_eq!(desk.summary("hard")["diagnostics"]["converged"], false);

    desk.run("simulate empty --variables 10 --samples 50 --out none");
    assert_has(&desk.run("fit none/data.csv --out none").out, "The graph is empty");
    assert_has(&desk.run("fit none/data.csv --out all --method glasso --lambda 0.001").err, "very dense");
}

#[test]
fn the_dense_outputs_can_be_skipped() {
    let desk = Desk::with_table(|_, _| ());
    desk.run("fit data.csv --out with --iterations 200");
    desk.run("fit data.csv --out without --iterations 200 --no-matrices");
    assert!(!desk.path("without/precision.csv").exists());
    assert_eq!(desk.read("with/edges.csv"), desk.read("without/edges.csv"));
}

#[test]
fn bad_settings_are_named_before_anything_is_written() {
    let desk = Desk::with_table(|_, _| ());
    for (flags, part) in [
        ("--fdr 1.5", "1.5"),
        ("--epsilon -1", "epsilon"),
        ("--chains 0", "chains"),
        ("--iterations 100 --burn-in 100", "burn-in"),
        ("--kernel latent", "continuous prior"),
        ("--links on --diagonal independent", "Leave out --diagonal"),
        ("--links on --prior dl --kernel latent", "--kernel exact"),
        ("--links on --preset paper", "--preset paper has the latent"),
        ("--lambda 0.1", "--method"),
        ("--method glasso --lambda -1", "--lambda"),
        ("--transform sqrt", "rank-normal"),
        ("--exclude y", "\"y\""),
        ("--max-memory 0.00001", "--top-variance"),
    ] {
        desk.refuse(&format!("fit data.csv --out fit {flags}"), part);
        assert!(!desk.path("fit").exists(), "{flags}");
    }
    desk.refuse("fit absent.csv --out fit", "absent.csv");
}
