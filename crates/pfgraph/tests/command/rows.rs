//! The flags and the outputs for rows that are not independent Gaussian draws.

use crate::{Desk, assert_has, chain, table};

/// Adds a column with this `heading` to a table.
fn with_column(text: &str, heading: &str, cell: impl Fn(usize) -> String) -> String {
    let cells = [heading.to_string()].into_iter().chain((0..).map(cell));
    text.lines().zip(cells).map(|(line, cell)| format!("{line},{cell}\n")).collect()
}

/// Has 150 rows twice over, of which the fifth is wild.
fn doubled() -> Desk {
    let desk = Desk::new();
    let once = table(150, 12, |i, row| row.iter_mut().for_each(|x| *x *= if i == 4 { 12.0 } else { 1.0 }));
    let twice = once.clone() + once.split_once('\n').unwrap().1;
    desk.write("data.csv", with_column(&twice, "sample", |row| format!("=<s{row}>")));
    desk
}

#[test]
fn the_fit_says_what_the_rows_are_worth_and_lists_them() {
    let desk = doubled();
    for kernel in ["exact", "pseudo"] {
        let said =
            desk.run(&format!("fit data.csv --out fit --overwrite --iterations 100 --kernel {kernel}"));
        assert_has(&said.out, "independent ones, because many are near copies of each other");
        assert!((120.0..155.0).contains(&desk.summary("fit")["worth"]["rows"].as_f64().unwrap()));
    }
    assert_has(desk.summary("fit")["methods_paragraph"].as_str().unwrap(), "multivariate t");
    let rows = desk.rows("fit/rows.csv");
    assert_eq!(rows[0].join(","), "row,label,weight,survey_weight,tail_weight,distance,look_alikes");
    assert_eq!((rows.len(), &rows[5][..2]), (301, &["5", "'=<s4>"].map(String::from)[..]));
    assert!(rows[5][2].parse::<f64>().unwrap() < 0.05 && rows[5][6].split(' ').any(|row| row == "155"));
    let page = desk.read("fit/report.html");
    assert!(page.contains("The most outlying rows") && page.contains("&lt;s4&gt;") && !page.contains("<s4>"));
    desk.run("select fit --fdr 0.05");
    assert_eq!(desk.rows("fit/rows.csv"), rows);
}

#[test]
fn the_preset_and_independent_rows_turn_it_off_and_baselines_never_have_it() {
    let desk = doubled();
    for (flags, is_on) in
        [("--rows independent", false), ("--preset paper", false), ("--preset paper --rows auto", true)]
    {
        desk.run(&format!("fit data.csv --out fit --overwrite --iterations 40 {flags}"));
        desk.run("fit data.csv --out like --overwrite --like fit");
        desk.assert_same_files("fit", "like", &["draws.bin"]);
        let worth = &desk.summary("fit")["worth"];
        assert_eq!([worth["rows"] != 300.0, worth["tail_freedom"].is_number()], [is_on; 2], "{flags}");
    }
    desk.run("fit data.csv --out fit --overwrite --method glasso");
    assert!(!desk.path("fit/rows.csv").exists());
    desk.write("weighted.csv", with_column(&desk.read("data.csv"), "w", |row| (row % 3).to_string()));
    assert_has(&desk.run("fit weighted.csv --out alike --method glasso --weights w").err, "takes no weights");
    desk.assert_same_files("fit", "alike", &["edges.csv"]);
    desk.refuse("fit data.csv --out no --rows independent --sampling-units sample", "--rows auto");
}

#[test]
fn shards_keep_the_rows_and_a_users_own_table_of_rows_is_safe() {
    let desk = doubled();
    desk.run("fit data.csv --out whole --iterations 40");
    (1..3).for_each(|shard| {
        drop(desk.run(&format!("fit data.csv --out s{shard} --iterations 40 --shard {shard}/2")))
    });
    desk.run("merge s1 s2 --out merged");
    desk.assert_same_files("whole", "merged", &["draws.bin", "rows.csv"]);
    desk.write("whole/rows.csv", "cell,type\n");
    desk.refuse("fit data.csv --out whole --overwrite", "rows.csv in whole is not pfgraph's");
}

#[test]
fn weights_undo_a_sample_that_follows_the_values() {
    let desk = Desk::new();
    let all = table(3000, 8, |_, _| ());
    let is_rare = |line: &str| {
        let cells: Vec<f64> = line.split(',').filter_map(|cell| cell.parse().ok()).collect();
        cells.len() == 8 && cells[0] * cells[7] < 0.0
    };
    let lines: Vec<&str> =
        all.lines().enumerate().filter(|(at, line)| !is_rare(line) || at % 4 == 0).map(|own| own.1).collect();
    let weighted =
        with_column(&lines.join("\n"), "w", |row| if is_rare(lines[row + 1]) { "4" } else { "1" }.into());
    desk.write("data.csv", with_column(&weighted, "area", |row| (row % 50).to_string()));
    desk.run("fit data.csv --out plain --iterations 200 --columns x*");
    assert!(desk.pairs("plain/edges.csv").contains(&("x0".into(), "x7".into())));
    let said =
        desk.run("fit data.csv --out fit --iterations 200 --columns x* --weights w --sampling-units area");
    assert_has(&said.out, "because their weights are unequal");
    assert_has(desk.summary("fit")["methods_paragraph"].as_str().unwrap(), "weighted by \"w\"");
    assert_eq!(desk.pairs("fit/edges.csv"), chain());
    let few = desk.run("fit data.csv --out few --iterations 40 --columns x* --sampling-units w");
    assert_has(&few.err, "only 2 unit(s)");
}

#[test]
fn subjects_that_vary_make_no_difference_between_equal_groups() {
    let desk = Desk::new();
    // Each subject has its own slope of x1 on x0. By chance the second group's are larger.
    let slopes = [-0.5, 0.3, -0.3, 0.1, -0.4, 0.2, 0.5, -0.2, 0.4, -0.1, 0.3, 0.4];
    let change = |i: usize, row: &mut [f64]| {
        (1..4).for_each(|j| row[j] += slopes[i / 400] * row[0] * 0.7f64.powi(j as i32 - 1))
    };
    let subjects = with_column(&table(4800, 4, change), "subject", |row| (row / 400).to_string());
    desk.write("data.csv", with_column(&subjects, "arm", |row| (row / 2400).to_string()));
    desk.run("compare data.csv --by arm --unit subject --out naive --iterations 200 --rows independent");
    assert!(!desk.pairs("naive/differences.csv").is_empty());
    let said = desk.run("compare data.csv --by arm --unit subject --out fit --iterations 200");
    assert_has(&said.out, "the edges vary from one unit to another");
    assert!(desk.pairs("fit/differences.csv").is_empty());
    assert_eq!(desk.rows("fit/rows_b.csv")[1][0], "2401");
}
