//! Awkward tables. The `data` crate's tests cover the file formats.

use std::fs::File;

use crate::{Desk, assert_has, chain, table};

const FIT: &str = "fit data.csv --out fit --iterations 600 --fdr 0.01";

#[test]
fn standard_input_is_a_table_too() {
    let desk = Desk::with_table(|_, _| ());
    desk.run(FIT);
    let mut piped = desk.command(&FIT.replace("data.csv --out fit", "- --out piped"));
    assert!(piped.stdin(File::open(desk.path("data.csv")).unwrap()).output().unwrap().status.success());
    assert_eq!(desk.read("piped/edges.csv"), desk.read("fit/edges.csv"));
}

#[test]
fn faults_are_reported_with_their_place() {
    let desk = Desk::new();
    desk.write("data.csv", "a,b,c\n1,2,3\n4,5\n7,8,1\n2,2,9\n");
    desk.refuse(FIT, "line 3");
    desk.write("data.csv", "a,b,c\n1,2,3\n4,5,6\n7,8o,1\n2,2,9\n5,1,1\n");
    desk.refuse(FIT, "8o");
}

#[test]
fn units_do_not_change_the_graph() {
    let desk = Desk::with_table(|_, row| (row[2], row[5]) = (row[2] * 1e-12, row[5] * 1e12));
    desk.run(FIT);
    assert_eq!(desk.pairs("fit/edges.csv"), chain());
    let precision = |j: usize| desk.rows("fit/precision.csv")[j + 1][j + 1].parse::<f64>().unwrap();
    assert!((precision(2) / 1.49e24 - 1.0).abs() < 0.3 && (precision(5) / 1.49e-24 - 1.0).abs() < 0.3);
}

#[test]
fn a_table_without_a_complete_row_fits_and_the_baselines_refuse_it() {
    let desk = Desk::with_table(|i, row| row[i % 8] = f64::NAN);
    assert_has(&desk.run(FIT).out, "from 200 observations, with 200 missing values");
    assert_eq!(desk.pairs("fit/edges.csv"), chain());
    desk.refuse("fit data.csv --out other --method glasso", "cannot use missing values");
}

#[test]
fn ten_rows_of_120_variables_fit_by_every_method() {
    let desk = Desk::new();
    desk.write("data.csv", table(10, 120, |_, _| ()));
    for flags in [
        "--iterations 100",
        "--preset paper --iterations 200",
        "--method glasso",
        "--method mb",
        "--method bagus",
    ] {
        assert_has(
            &desk.run(&format!("fit data.csv --out fit --overwrite {flags}")).out,
            "among 120 variables",
        );
        assert!(desk.rows("fit/precision.csv")[1][1].parse::<f64>().unwrap() > 0.0, "{flags}");
    }
}

#[test]
fn a_common_cause_is_adjusted_away() {
    let desk = Desk::with_table(|i, row| {
        row[7] = (i % 3) as f64;
        (0..7).for_each(|j| row[j] += 5.0 * f64::from(i % 3 == 1));
    });
    desk.run(&format!("{FIT} --center-by x7"));
    assert_eq!(desk.pairs("fit/edges.csv"), chain().into_iter().take(6).collect());
    assert_eq!(desk.summary("fit")["data"]["degrees_of_freedom"], 197);
}

#[test]
fn degenerate_columns_are_named_in_the_messages_and_the_report() {
    let desk = Desk::with_table(|_, row| (row[1], row[4]) = (2.0, row[3]));
    for text in [desk.run(FIT).err, desk.read("fit/report.html").replace("&#34;", "\"")] {
        assert_has(&text, "constant: \"x1\"");
        assert_has(&text, "\"x4\": it is a duplicate");
    }
}

#[test]
fn names_survive_and_stay_text() {
    let desk = Desk::new();
    let header = "\"a, b\",\"say \"\"hi\"\"\",Größe,=1+1,@cmd,-x,\"x;=2+3\",</script><b>";
    desk.write("data.csv", table(200, 8, |_, _| ()).replacen("x0,x1,x2,x3,x4,x5,x6,x7", header, 1));
    desk.write("groups.csv", "name,group\nGröße,<i>big\n=1+1,<i>big\n");
    desk.run(FIT);
    desk.run("report fit --annotate groups.csv");
    let written = ["a, b", "say \"hi\"", "Größe", "'=1+1", "'@cmd", "'-x", "x;'=2+3", "</script><b>"];
    assert_eq!(desk.rows("fit/precision.csv")[0][1..], written);
    for file in ["fit/edges.csv", "fit/diagnostics.csv"] {
        assert_eq!(
            desk.pairs(file),
            written.windows(2).map(|pair| (pair[0].into(), pair[1].into())).collect()
        );
    }
    for file in ["fit/report.html", "fit/graph.graphml", "fit/figures/network-circular.svg"] {
        let text = desk.read(file);
        assert!(text.contains("Größe") && text.contains("i&gt;big") | text.contains("u003ci>big"), "{file}");
        assert!(!text.contains("<b>") && !text.contains("<i>"), "{file}");
    }
    assert_eq!(pfgraph::SavedFit::open(desk.path("fit")).unwrap().names()[3], "=1+1");
}
