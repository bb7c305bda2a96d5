//! Other priors, the gate, and their parameters.

use serde_json::json;

use crate::{Desk, assert_has, chain};

const FIT: &str = "fit data.csv --out fit --overwrite --iterations 100";

#[test]
fn a_prior_alone_gets_links_and_the_gate_and_the_papers_models_do_not() {
    let desk = Desk::with_table(|_, _| ());
    for (flags, spike, links) in [
        ("--prior dl", true, true),
        ("--prior mgp --links on", true, true),
        ("--prior dl --spike on --links off", true, false),
        ("--prior dl --spike off --links on", false, true),
        ("--prior dl --spike off", false, false),
        ("--prior dl --links off", false, false),
        ("--prior dl --diagonal independent", false, false),
        ("--prior dl --kernel latent", false, false),
        ("--prior dl --singular-values 4", false, false),
        ("--preset paper --kernel exact --factors 3", false, false),
    ] {
        let said = desk.run(&format!("{FIT} {flags}"));
        let summary = desk.summary("fit");
        let settings = &summary["settings"];
        assert_eq!(
            [&settings["spike"], &settings["links"]],
            [&json!(if spike { "on" } else { "off" }), &json!(links)]
        );
        assert_eq!(said.err.contains("the stated"), !(spike && links), "{flags}: {}", said.err);
        if spike && links {
            assert!(summary["epsilon"] == 0.02 && desk.pairs("fit/edges.csv") == chain(), "{flags}");
        }
        desk.run("fit data.csv --out like --overwrite --like fit");
        desk.assert_same_fit("fit", "like");
    }
    desk.refuse(
        &format!("{FIT} --prior dl --spike on --kernel latent"),
        "Leave out --spike, or change --kernel",
    );
    assert_has(&desk.run(&format!("{FIT} --spike off")).err, "has a spike of its own, and keeps it");
}

#[test]
fn a_fit_from_before_the_gate_is_repeated_and_kept_as_it_was() {
    let desk = Desk::with_table(|_, _| ());
    for flags in ["--prior horseshoe", "--prior horseshoe --links on"] {
        desk.run(&format!("{FIT} {flags} --spike off"));
        let mut summary = desk.summary("fit");
        summary["settings"].as_object_mut().unwrap().remove("spike").unwrap();
        desk.write("fit/summary.json", summary.to_string());
        desk.run("fit data.csv --out like --overwrite --like fit");
        desk.assert_same_fit("fit", "like");
        let resume = format!("fit data.csv --out fit --iterations 100 --resume {flags}");
        assert_has(&desk.run(&resume).err, "finished already");
        desk.refuse(&format!("{resume} --spike on"), "the setting spike was \"off\"");
    }
}

#[test]
fn each_parameter_changes_the_draws_and_is_recorded() {
    let desk = Desk::with_table(|_, _| ());
    for (model, flag, words) in [
        ("--prior dl", "--dl-a 0.3", "(a = 0.3, b = 2)"),
        ("--prior dl-learned", "--dl-a 1", "concentration (a = 1)"),
        ("--preset paper", "--dl-b 5", "(a = 0.5, b = 5)"),
        ("--prior mgp", "--mgp-nu 7", "(ν = 7, a₁ = 2.1, a₂ = 3.1)"),
        ("--prior mgp", "--mgp-a1 1", "a₁ = 1,"),
        ("--prior mgp", "--mgp-a2 2", "a₂ = 2)"),
        ("--kernel exact", "--edge-prior 0.1", "fixed at 0.1"),
        ("--kernel pseudo", "--edge-prior 0.1", "the fixed prior odds of 0.111"),
        ("--kernel exact", "--slab-scale 2", "2 times pfgraph's default"),
        ("--kernel pseudo", "--slab-scale 2", "2 times pfgraph's default"),
    ] {
        desk.run(&format!("{FIT} {model} {flag}"));
        assert_has(desk.summary("fit")["methods_paragraph"].as_str().unwrap(), words);
        desk.run("fit data.csv --out like --overwrite --like fit");
        desk.assert_same_fit("fit", "like");
        let name = flag.trim_start_matches('-').split(' ').next().unwrap();
        desk.run(&format!("fit data.csv --out like --overwrite --like fit --without {name}"));
        assert_ne!(desk.read("fit/precision.csv"), desk.read("like/precision.csv"), "{flag}");
    }
    assert_has(
        &desk.run(&format!("{FIT} --edge-prior 0.6")).err,
        "an edge with probability 0.6, and the table lowers",
    );
    // No edge of the chain is this strong, so the prior does not expect one either.
    desk.run(&format!("{FIT} --edge-prior 0.1"));
    assert!(!desk.run("select fit --epsilon 0.8").err.contains("the stated"));
    assert!(desk.summary("fit")["evidence"]["prior_odds"].as_f64().unwrap() < 0.02);
    for (flags, part) in [
        ("--dl-a 1", "leave out --dl-a, or use --prior dl"),
        ("--prior dl-learned --dl-b 1", "the prior dl-learned has no such parameter"),
        ("--prior mgp --mgp-nu 0", "--mgp-nu must be from 0.01 to 100"),
        ("--edge-prior 1", "--edge-prior must be from 1e-9 to 0.99"),
        ("--slab-scale NaN", "--slab-scale must be from"),
        ("--slab-scale 2 --links off", "needs the model with links"),
    ] {
        desk.refuse(&format!("{FIT} {flags}"), part);
    }
}
