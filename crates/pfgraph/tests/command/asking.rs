//! The commands that ask a fit a question.

use std::path::Path;

use super::*;

#[test]
fn pairs_and_differences_are_tables_with_a_sentence_and_a_figure() {
    let desk = Desk::with_table(|_, _| ());
    desk.run("fit data.csv --out fit --iterations 100");
    let edge = desk.rows("fit/edges.csv").remove(1);
    let said = desk.run(&format!("pair fit {} {}", edge[1], edge[0]));
    assert_has(&said.out, &format!("bound,selected\n{},true\n", edge.join(",")));
    assert_has(&desk.run("pair fit x0,x7").err, "It is not selected");
    assert_has(&desk.run("differences fit --edge x0,x1 --edge x0,x7").err, "They differ.");
    desk.run("differences fit --variables --measure degree --out all.csv --figure all.svg");
    assert_eq!(desk.rows("all.csv").len(), 1 + 28);
    assert_has(&desk.read("all.svg"), "Differences in degree");
    assert_has(&desk.read("fit/report.html"), "data-name=\"edge-differences\"");
    assert_has(&desk.read("fit/graph.graphml"), "<data key=\"label\">x7</data><data key=\"community\">");
    desk.refuse("differences fit --out all.csv", "all.csv exists already");
    desk.refuse("pair fit x0 x1 x2", "two by two");
    desk.refuse("pair fit x0 y", "no variable \"y\"");
    desk.refuse("pair fit x0 x1 --graph a", "only one graph");
}

#[test]
fn a_table_comes_back_with_its_own_cells_and_its_gaps_filled() {
    let desk = Desk::new();
    let lines = Vec::from_iter(
        table(200, 3, |_, row| row[2] = row[2].round().clamp(-2.0, 2.0)).lines().map(String::from),
    );
    let named = lines
        .iter()
        .enumerate()
        .map(|(row, line)| if row == 0 { format!("=id,{line}\n") } else { format!("p{row},{line}\n") });
    desk.write("data.csv", named.collect::<String>());
    desk.run("fit data.csv --out fit --iterations 100");
    desk.write("new.csv", "x2,=id,x0,x1\n,@a,0.123456789012,4\n1,b,,NA\n");
    desk.run("impute fit new.csv --intervals --out filled.csv");
    let filled = desk.rows("filled.csv");
    assert_eq!(filled[0].join(","), "x2,'=id,x0,x1,x0_lower,x0_upper,x1_lower,x1_upper,x2_lower,x2_upper");
    assert_eq!(filled[1][..8].join(","), "2,'@a,0.123456789012,4,,,,");
    assert!(filled[2][..8].iter().all(|cell| !cell.is_empty()));
    assert_has(&desk.run("predict fit new.csv").out, "row,label,x0,x0_lower,x0_upper,x1,");
    desk.run("sample fit --samples 30 --out drawn.csv");
    assert_eq!(desk.run("sample fit --samples 30 --threads 1").out, desk.read("drawn.csv"));
    assert_has(&desk.run("score fit drawn.csv").err, "The mean log density of 30 rows");
    desk.write("odd.csv", "x0,x1,x2\n1,1,0\n1,1,7\n");
    desk.refuse("score fit odd.csv", "odd.csv: \"x2\" is \"7\" on line 3, a level that the fit never saw");
    desk.write("odd.csv", "x0,x1,x2\n1,1,0\ninf,1,1\n");
    desk.refuse("predict fit odd.csv", "--missing (new rows are read with the fit's settings");
}

#[test]
fn a_plan_is_printed_and_saved_and_replaces_only_a_plan() {
    let desk = Desk::with_table(|_, _| ());
    desk.run("fit data.csv --out fit --iterations 200");
    assert_has(&desk.run("plan fit --samples 300,20 --replications 2").out, "20 rows   300 rows");
    let rows = desk.rows("pfgraph-plan/plan.csv");
    assert!(rows.iter().any(|row| row[..4] == ["300", "above 0.3", "7", "1"]), "{rows:?}");
    desk.run("plan --truth fit/edges.csv --samples 50 --replications 1");
    assert_has(&desk.read("pfgraph-plan/plan.svg"), "True edges that are found");
    desk.write("plan.csv", "mine");
    desk.refuse("plan fit --samples 50 --out .", "plan.csv exists already");
    desk.refuse("plan fit --samples 3", "too few");
}

#[test]
fn every_saved_fit_draws_and_predicts_or_says_what_it_lacks() {
    let desk = Desk::new();
    let mut answered = BTreeSet::new();
    for fit in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fits")).unwrap().flatten() {
        let name = fit.file_name().into_string().unwrap();
        fs::create_dir(desk.path(&name)).unwrap();
        for file in fs::read_dir(fit.path()).unwrap().flatten() {
            fs::copy(file.path(), desk.path(&name).join(file.file_name())).unwrap();
        }
        if ["groups", "diary"].iter().any(|key| !desk.summary(&name)[key].is_null()) {
            desk.refuse(&format!("sample {name}"), "name one with --graph");
            continue;
        }
        let drawn =
            desk.command(&format!("sample {name} --samples 20 --out rows.csv --overwrite")).output().unwrap();
        if drawn.status.success() {
            assert_eq!(desk.run(&format!("predict {name} rows.csv")).out.lines().count(), 21);
            answered.insert(name);
        } else {
            assert_has(&Said::from(drawn).err, "was saved by an earlier version, and lacks the");
        }
    }
    assert!(answered.contains("v3-frozen") && !answered.contains("v1-paper"), "{answered:?}");

    let mut summary = desk.summary("v3-known");
    summary["settings"]["preparation"]["transforms"] = vec!["rank-normal"].into();
    desk.write("v3-known/summary.json", summary.to_string());
    desk.write("rows.csv", table(30, 4, |_, _| ()));
    desk.refuse("impute v3-known rows.csv", "lacks the ranks of its table");
    let said = desk.run("score v3-known rows.csv");
    assert_has(&said.err, "any such step was fitted to these rows");
    assert_eq!(said.out.lines().count(), 31);
}
