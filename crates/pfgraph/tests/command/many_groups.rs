//! `pfgraph compare` on more than two groups, and `pfgraph contrast`.

use super::*;

/// The rows take turns among the sites and then the sexes, and each person has one at every site. In the sites at the `odd`
/// places, x7 goes against x6 and not with it.
fn desk(sites: &[&str], odd: &[usize]) -> Desk {
    let count = sites.len();
    let text = table(150 * count, 8, |i, row| row[7] *= if odd.contains(&(i % count)) { -10.0 } else { 1.0 });
    let cells = |i: usize| format!("{},{},p{}", sites[i % count], ["f", "m"][i / count % 2], i / count);
    let more = ["site,sex,id".into()].into_iter().chain((0..).map(cells));
    let desk = Desk::new();
    desk.write(
        "data.csv",
        text.lines().zip(more).map(|(line, more)| format!("{line},{more}\n")).collect::<String>(),
    );
    desk
}

#[test]
fn a_pair_has_one_row_with_the_groups_that_stand_apart() {
    let desk = desk(&["=Bonn", "Lima", "Oslo", "Pune", "Rome"], &[0, 3]);
    let said = desk.run("compare data.csv --by site --out fit --iterations 200");
    assert_has(&said.out, "Found 1 difference among 28 pairs between A, \"=Bonn\" (150 observations), B, ");
    assert_has(&said.out, "all equal, but for their overall strength, is 0.00.");
    assert_has(&said.err, "150 identifiers of \"id\" are in more than one group. This pairing is not used");
    let rows = desk.rows("fit/differences.csv");
    let cell = |heading: &str| &rows[1][rows[0].iter().position(|own| own == heading).unwrap()];
    let number = |heading: &str| cell(heading).parse::<f64>().unwrap();
    assert_eq!(
        [&rows[1][0], &rows[1][1], cell("apart"), cell("group_e")],
        ["x6", "x7", "'=Bonn; Pune", "Rome"]
    );
    let values = ["a", "b", "c", "d", "e"].map(|group| number(&format!("partial_correlation_{group}")));
    assert_eq!(
        values.map(|rho| (rho > 0.4, rho < -0.4)).map(|own| own.0 as i8 - own.1 as i8),
        [-1, 1, 1, -1, 1]
    );
    let range = values.into_iter().fold(-1.0, f64::max) - values.into_iter().fold(1.0, f64::min);
    assert!((number("difference") - range).abs() < 1e-5);
    assert_eq!(desk.pairs("fit/edges_e.csv"), chain());
    assert!(desk.summary("fit")["equality"]["bayes_factor"].as_f64() < Some(0.1));

    // Two groups that share the change do not differ from each other.
    assert_has(&desk.run("contrast fit --groups Pune,=Bonn --out alike").out, "Found 0 differences");
    desk.run("contrast fit --groups Pune,Lima --out unlike");
    let rows = desk.rows("unlike/differences.csv");
    assert_eq!((rows.len(), rows[0].len(), &*rows[1][8]), (2, 10, "Pune"));
    assert!((rows[1][4].parse::<f64>().unwrap() - (values[1] - values[3])).abs() < 1e-5);
    assert_eq!(desk.read("unlike/edges_a.csv"), desk.read("fit/edges_d.csv"));
    assert_has(&desk.run("select unlike --fdr 0.01").out, "Found 1 difference");
    assert_has(&desk.read("unlike/summary.json"), "They were two of 5 groups in one model.");
    for (flags, part) in [
        ("--groups Pune,Lima --out fit", "exists already"),
        ("--groups Pune,Kyiv --out other", "there is no group \"Kyiv\""),
        ("--groups Pune,Pune --out other", "given twice"),
        ("--groups Pune --out other", "two groups, not 1"),
    ] {
        desk.refuse(&format!("contrast fit {flags}"), part);
    }

    desk.run("compare data.csv --by site --groups Lima,Oslo --out fit --iterations 40 --overwrite");
    assert!(desk.path("fit/edges_b.csv").exists() && !desk.path("fit/edges_c.csv").exists());
    desk.write("fit/edges_c.csv", "mine");
    desk.run("compare data.csv --by site --groups Lima,Oslo --out fit --iterations 40 --overwrite");
    assert_eq!(desk.read("fit/edges_c.csv"), "mine");
}

#[test]
fn crossed_groups_that_are_equal_give_evidence_of_that_on_any_machines() {
    let desk = desk(&["Lima", "Oslo"], &[]);
    let line = "compare data.csv --by sex,site --iterations 200";
    let whole = desk.run(&format!("{line} --out whole"));
    assert_has(
        &whole.err,
        "\"sex\" by \"site\" are A, \"f/Lima\" (75 rows), B, \"f/Oslo\" (75 rows), C, \"m/Lima\"",
    );
    assert_has(
        &whole.out,
        "No difference is probable enough for a limit of 10% false ones. The most probable has",
    );
    assert!(desk.summary("whole")["equality"]["bayes_factor"].as_f64() > Some(2.0));
    for shard in 1..=2 {
        desk.run(&format!("{line} --shard {shard}/2 --out {shard} --threads {shard}"));
    }
    assert_eq!(desk.run("merge 2 1 --out merged").out, whole.out);
    desk.assert_same_files("whole", "merged", &["draws.bin", "edges_d.csv", "report.html"]);
    let said = desk
        .run("compare data.csv --by sex --by site --groups m/Oslo,f/Lima,f/Oslo --iterations 40 --out three");
    assert_has(&said.err, "Left out 75 row(s) of the other groups.");
    desk.refuse("compare data.csv --by id --out many", "\"id\" has 150 groups");
    desk.refuse("compare data.csv --by sex,sex --out many", "\"sex\" is given twice");
}

#[test]
fn each_of_several_tables_is_a_group() {
    let desk = Desk::new();
    for (name, sign) in [("a", 1.0), ("b", 1.0), ("c", -1.0)] {
        desk.write(&format!("{name}.csv"), table(150, 8, |_, row| row[7] *= sign));
    }
    let said = desk.run("compare a.csv b.csv c.csv --groups c,a,b --iterations 100 --out fit");
    assert_has(&said.out, "between A, \"c\" (150 observations), B, \"a\" (150), and C, \"b\" (150).");
    assert_has(&said.out, "It stands apart in 1 pair.\nB has");
    assert!(!said.err.contains("pairing"));
}
