//! `pfgraph compare`.

use super::*;

/// Rows take the `labels` in turn. In the group of the second, x7 goes against x6 and not with it.
fn desk(labels: &[&str], change: impl Fn(usize, &mut [f64])) -> Desk {
    let text = table(600, 8, |i, row| {
        row[7] *= if i % labels.len() == 1 { -10.0 } else { 1.0 };
        change(i % labels.len(), row);
    });
    let labels = ["arm"].iter().chain(labels.iter().cycle());
    let desk = Desk::new();
    desk.write(
        "data.csv",
        text.lines().zip(labels).map(|(line, label)| format!("{line},{label}\n")).collect::<String>(),
    );
    desk
}

#[test]
fn it_writes_the_differences_and_each_group_and_can_be_selected_and_reported_again() {
    let desk = desk(&["=drug", "placebo", ""], |_, _| ());
    let said = desk.run("compare data.csv --by arm --out fit --iterations 200");
    assert_has(&said.out, "Found 1 difference among 28 pairs between A, \"=drug\" (200 observations)");
    assert_has(&said.err, "Left out 200 row(s) with no group");
    let rows = desk.rows("fit/differences.csv");
    assert_eq!(
        rows[0].join(","),
        "from,to,partial_correlation_a,partial_correlation_b,difference,lower,upper,probability,group_a,group_b"
    );
    assert_eq!([&rows[1][..2], &rows[1][8..]].concat(), ["x6", "x7", "'=drug", "placebo"]);
    let [a, b, difference, lower, upper, probability] =
        [2, 3, 4, 5, 6, 7].map(|at| rows[1][at].parse::<f64>().unwrap());
    assert!(
        a > 0.4
            && b < -0.4
            && (b - a - difference).abs() < 1e-5
            && lower < difference
            && difference < upper
            && probability > 0.99
    );
    assert_eq!([desk.pairs("fit/edges_a.csv"), desk.pairs("fit/edges_b.csv")], [chain(), chain()]);
    assert_eq!(desk.rows("fit/strength_differences.csv").len(), 9);
    let total = &desk.summary("fit")["total_strength_difference"];
    assert!(total["lower"].as_f64() < Some(0.0) && total["upper"].as_f64() > Some(0.0), "{total}");

    desk.run("compare data.csv --by arm --out swapped --like fit --groups placebo,=drug --threads 1");
    assert!(desk.rows("swapped/differences.csv")[1][4].parse::<f64>().unwrap() > 0.8);
    desk.run("compare data.csv --by arm --out like --like fit --threads 1");
    assert_eq!(desk.read("like/report.html"), desk.read("fit/report.html"));

    assert_has(&desk.run("select fit --epsilon 0.8").out, "A has 0 edges");
    desk.write("kinds.csv", "name,kind\nx0,early\nx1,late\nx2,late\n");
    assert_has(&desk.run("report fit --annotate kinds.csv --verbose").out, "a gap of more than 0.8");
    assert!(
        desk.read("fit/nodes_b.csv").contains("bridge_strength") && desk.pairs("fit/edges_a.csv").is_empty()
    );
    desk.refuse("compare data.csv --by arm --out fit --iterations 200", "exists already");
    desk.refuse("fit data.csv --out fit --iterations 200 --resume", "by was \"arm\"");
}

#[test]
fn what_stands_in_its_way_is_named() {
    let desk = desk(&["a", "b", "\"c, नियंत्रण\""], |group, row| {
        row[3] = if group == 1 { 0.0 } else { row[3] }
    });
    let line = "compare data.csv --out fit --iterations 40 --by arm";
    desk.refuse(&format!("{line} --groups a"), "two groups or more, not 1");
    for option in ["method glasso", "preset paper", "kernel pseudo", "links off", "diagonal dp"] {
        desk.refuse(
            &format!("{line} --groups a,b --{option}"),
            &format!("Leave out --{}", option.split(' ').next().unwrap()),
        );
    }
    desk.refuse(&format!("{line} --groups a,b --max-memory 0.001"), "would need");
    assert!(!desk.path("fit").exists() && !desk.run("compare --help").out.contains("--lambda <"));
    assert_has(
        &desk.run(&format!("{line} --groups a,b")).err,
        "warning: In the group \"b\": Set aside as constant: \"x3\".",
    );
    let with_comma =
        desk.command(&format!("{line} --overwrite --groups a --groups")).arg("c, नियंत्रण").output().unwrap();
    assert_has(&Said::from(with_comma).out, "B, \"c, नियंत्रण\" (200)");
}

#[test]
fn merged_shards_are_the_comparison_of_one_machine() {
    let desk = desk(&["a", "b"], |_, row| row[2] = row[2].round());
    for model in ["--fdr 0.05", "--hidden 1 --ordinal x2", "--prior horseshoe --factors 3"] {
        let line = format!("compare data.csv --by arm --iterations 60 --chains 5 --overwrite {model}");
        let whole = desk.run(&format!("{line} --out whole"));
        for shard in 1..=3 {
            desk.run(&format!("{line} --shard {shard}/3 --out {shard} --threads {shard}"));
        }
        assert_eq!(desk.run("merge 3 1 2 --out merged --overwrite").out, whole.out);
        desk.assert_same_files(
            "whole",
            "merged",
            &["draws.bin", "differences.csv", "edges_b.csv", "report.html"],
        );
    }
    desk.run("fit data.csv --exclude arm --iterations 60 --chains 5 --shard 3/3 --out alone");
    desk.refuse("merge 1 2 alone --out mixed", "shards of different fits");
}
