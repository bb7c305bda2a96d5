//! `--like`.

use crate::{Desk, assert_has, table};

#[test]
fn like_is_the_old_flags_with_the_new_ones_over_them() {
    let desk = Desk::with_table(|i, row| row[7] = (i % 3) as f64);
    let short = "--iterations 80";
    for (old, new, together) in [
        ("--seed 7 --chains 2 --thin 2 --fdr 0.2 --center-by x7 --transform rank-normal", "", None),
        ("--exclude x1,x2 --links off --epsilon 0.1", "--seed 3", None),
        ("--hidden 1 --ordinal x0,x1", "--seed 2", None),
        ("--hidden auto --ordinal none", "--without hidden,ordinal", Some("--seed 1")),
        ("--ordinal all", "--ordinal auto", Some("--seed 1")),
        ("--seed 2", "--prior horseshoe", None),
        ("--preset paper --burn-in 8", "--diagonal independent", None),
        ("--factors 3 --prior dl", "--singular-values 4", Some("--prior dl --singular-values 4")),
        ("--exclude x1 --chains 2", "--exclude x2 --chains 3", Some("--exclude x2 --chains 3")),
        ("--transform detrend --thin 2 --no-matrices", "--without transform,no-matrices", Some("--thin 2")),
    ] {
        let run = |out: &str, flags: &str| {
            desk.run(format!("fit data.csv --overwrite --out {out} {flags}").trim_end())
        };
        run("old", &format!("{short} {old}"));
        run("like", &format!("--like old {new}"));
        run("direct", &format!("{short} {}", together.map_or(format!("{old} {new}"), String::from)));
        desk.assert_same_fit("like", "direct");
        assert_eq!(desk.summary("like")["settings"], desk.summary("direct")["settings"]);
    }
    desk.refuse("fit data.csv --out new --like old --without colour", "no setting \"colour\"");
    desk.refuse("fit data.csv --out new --like nowhere", "summary.json");
}

#[test]
fn like_keeps_a_later_selection_and_the_categories() {
    let desk = Desk::with_table(|_, _| ());
    desk.write("groups.csv", "name,group\nx0,first\nx1,first\nx2,second\n");
    desk.run("fit data.csv --out old --max-iterations 200 --annotate groups.csv");
    desk.run("select old --fdr 0.02 --epsilon 0.3");
    desk.run("fit data.csv --out same --like old");
    desk.assert_same_fit("old", "same");

    desk.write("other.csv", table(100, 5, |_, _| ()));
    assert_has(&desk.run("fit other.csv --out other --like old --fdr 0.3").out, "among 5 variables");
    let summary = desk.summary("other");
    assert_eq!((&summary["selection"]["target_fdr"], &summary["epsilon"]), (&0.3.into(), &0.3.into()));
    assert_eq!(summary["categories"]["x2"], "second");
}

#[test]
fn like_with_another_method_drops_what_only_the_old_one_had() {
    let desk = Desk::with_table(|_, _| ());
    desk.run("fit data.csv --out pf --iterations 40 --fdr 0.2 --exclude x0");
    let said = desk.run("fit data.csv --out mb --like pf --method mb --lambda 0.3 --and-rule");
    assert!(said.out.contains("among 7 variables") && !said.err.contains("ignores"), "{}", said.err);
    desk.run("fit data.csv --out again --like mb");
    assert_eq!(desk.summary("again")["settings"], desk.summary("mb")["settings"]);
    desk.run("fit data.csv --out glasso --like mb --method glasso");
    assert_eq!(desk.summary("glasso")["solver"]["lambda"], 0.3);
    assert_has(&desk.run("fit data.csv --out back --like mb --method pf --iterations 40").out, "among 7");
    assert_has(&desk.run("fit data.csv --out warned --like mb --thin 2").err, "--thin, which it ignores");
}

#[test]
fn without_the_model_goes_its_prior() {
    let desk = Desk::with_table(|_, _| {});
    desk.run("fit data.csv --out old --prior horseshoe --factors 3 --iterations 40");
    desk.run("fit data.csv --out new --like old --without model --iterations 40");
    desk.run("fit data.csv --out plain --iterations 40");
    desk.assert_same_fit("new", "plain");
    desk.refuse("fit data.csv --out no --diagonal dp", "--prior horseshoe");
}
