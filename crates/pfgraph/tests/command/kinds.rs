//! The flags for tables that are not Gaussian rows.

use crate::{Desk, assert_has, chain, table};

fn items() -> Desk {
    let desk = Desk::new();
    desk.write(
        "data.csv",
        table(600, 8, |_, row| row.iter_mut().for_each(|x| *x = x.round().clamp(-1.0, 2.0))),
    );
    desk
}

#[test]
fn items_are_ordinal_unless_the_method_or_the_user_says_no() {
    let desk = items();
    let said = desk.run("fit data.csv --out fit --iterations 200");
    assert_has(&said.err, "Took all 8 variables as ordinal");
    assert!(!said.err.contains("warning"), "{}", said.err);
    assert_eq!(desk.pairs("fit/edges.csv"), chain());
    for (flags, ordinal) in [
        ("--ordinal x1:x3,x7", 4),
        ("--ordinal x1 --ordinal x2 --exclude x2", 1),
        ("--ordinal none", 0),
        ("--transform prewhiten", 0),
        ("--preset paper", 0),
        ("--preset paper --kernel exact --ordinal auto", 8),
        ("--preset paper --kernel exact --ordinal all", 8),
        ("--prior dl --kernel latent", 0),
        ("--prior horseshoe", 8),
        ("--links off", 8),
    ] {
        desk.run(&format!("fit data.csv --out other --overwrite --iterations 40 {flags}"));
        assert_eq!(desk.summary("other")["latent"]["ordinal"].as_array().unwrap().len(), ordinal, "{flags}");
    }
    desk.refuse("fit data.csv --out no --ordinal x9", "no column \"x9\"");
}

#[test]
fn what_takes_items_as_numbers_warns_with_advice_that_works() {
    let desk = items();
    for (flags, advice) in [
        ("--method glasso", "--ordinal auto with --method pf"),
        ("--method mb", "--ordinal auto with --method pf"),
        ("--method bagus", "--ordinal auto with --method pf"),
        ("--preset paper --iterations 40", "--ordinal auto with --kernel exact"),
        ("--kernel pseudo --iterations 40", "--kernel exact"),
    ] {
        assert_has(&desk.run(&format!("fit data.csv --out fit --overwrite {flags}")).err, advice);
        let followed = advice.replace(" with", "");
        let said =
            desk.run(&format!("fit data.csv --out next --overwrite --like fit --iterations 40 {followed}"));
        assert_has(&said.err, "Took all 8 variables as ordinal");
    }
    desk.refuse("fit data.csv --out no --transform prewhiten --ordinal all", "--transform prewhiten");
}

#[test]
fn a_method_refuses_what_it_cannot_do() {
    let desk = items();
    for (method, remedy) in [
        ("--method glasso", "--method pf"),
        ("--method bagus", "--method pf"),
        ("--preset paper", "--kernel exact"),
        ("--prior horseshoe --kernel latent", "--kernel exact"),
    ] {
        for option in ["--ordinal all", "--ordinal x0", "--compositional", "--hidden 1", "--hidden auto"] {
            let name = option.split(' ').next().unwrap();
            desk.refuse(
                &format!("fit data.csv --out fit {method} {option}"),
                &format!("{remedy}, or leave out {name}"),
            );
        }
    }
    desk.refuse("fit data.csv --out fit --hidden 8", "at most 7 hidden causes");
    desk.refuse("fit data.csv --out fit --hidden some", "neither a number");
    desk.refuse("fit data.csv --out fit --compositional", "\"x0\" is -1 on line");
    desk.refuse(
        "fit data.csv --out fit --compositional --transform log1p",
        "--transform log1p or --compositional",
    );
    assert!(!desk.path("fit").exists());
}

#[test]
fn independent_shares_have_no_edges() {
    let desk = Desk::new();
    let close = |_, row: &mut [f64]| {
        (1..row.len()).rev().for_each(|j| row[j] -= 0.7 * row[j - 1]);
        let total: f64 = row.iter().map(|x| x.exp()).sum();
        row.iter_mut().for_each(|x| *x = Some(x.exp() / total).filter(|&share| share > 0.01).unwrap_or(0.0));
    };
    desk.write("data.csv", table(150, 10, close));
    assert_has(&desk.run("fit data.csv --out plain --iterations 100").err, "Use --compositional.");
    assert_has(
        &desk.run("fit data.csv --out glasso --method glasso").err,
        "use --compositional with --method pf",
    );
    let said = desk.run("fit data.csv --out fit --compositional");
    assert!(!said.err.contains("warning") && desk.pairs("fit/edges.csv").len() <= 1, "{}", said.err);
    assert!(desk.pairs("plain/edges.csv").len() > 10);
}

#[test]
fn a_hidden_cause_is_written_with_its_rows_and_variables() {
    let (desk, batch) = (Desk::new(), |row: usize| if row * row % 101 < 50 { -1.0 } else { 1.0 });
    let text = table(300, 24, |i, row| (0..16).for_each(|j| row[j] += [1.5, 1.5, -1.5][j % 3] * batch(i)));
    let labelled = text.lines().enumerate().map(|(at, line)| format!("=s{at},{line}\n"));
    desk.write(
        "data.csv",
        labelled.collect::<String>().replacen("=s0", "sample", 1).replacen("x0", "<b>", 1),
    );
    let said =
        desk.run("fit data.csv --out fit --iterations 200 --hidden auto --exclude =s2 --transform prewhiten");
    assert_has(&said.err, "Chose 1 hidden cause");
    assert_has(&said.out, "It drives 16 of the 24 variables");

    let (loadings, scores) = (desk.rows("fit/hidden_loadings.csv"), desk.rows("fit/hidden_scores.csv"));
    assert_eq!((&loadings[0][..], &*loadings[1][0]), (&["variable", "cause_1"].map(String::from)[..], "<b>"));
    let driven = |row: &Vec<String>| row[1].parse::<f64>().unwrap().abs() > 0.5;
    assert_eq!(
        loadings[1..].iter().map(driven).collect::<Vec<_>>(),
        [vec![true; 16], vec![false; 8]].concat()
    );
    assert_eq!((scores.len(), &scores[1][..2]), (299, &["3", "'=s3"].map(String::from)[..]));
    let agrees = |row: &&Vec<String>| {
        row[2].parse::<f64>().unwrap() * batch(row[0].parse::<usize>().unwrap() - 1) > 0.0
    };
    assert!(scores[1..].iter().filter(agrees).count() > 270);
    let page = desk.read("fit/report.html");
    assert!(page.contains("<h2>Hidden causes</h2>") && !page.contains("<b>"));

    desk.run("select fit --fdr 0.05");
    assert_eq!(desk.rows("fit/hidden_scores.csv"), scores);
    desk.run("fit data.csv --out fit --overwrite --iterations 40");
    assert!(!desk.path("fit/hidden_scores.csv").exists() && !desk.path("fit/hidden_loadings.csv").exists());
}
