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

#[test]
fn long_format_and_a_choice_of_columns_give_the_same_graph_and_are_repeated() {
    let desk = Desk::with_table(|_, _| ());
    let rows = desk.rows("data.csv");
    let line = |(i, row): (usize, &Vec<String>)| {
        rows[0].iter().zip(row).map(|(name, value)| format!("r{i},{name},{value}\n")).collect::<String>()
            + &format!("r{i},extra,{}\n", i * i % 7)
    };
    desk.write(
        "long.csv",
        "row,name,value\n".to_string() + &rows[1..].iter().enumerate().map(line).collect::<String>(),
    );
    desk.refuse("fit long.csv --out other", "--long row,name,value");
    desk.run(FIT);
    let flags = format!(
        "long.csv --out long --long row,name,value --overrule totals --columns {}:{}",
        rows[0][0], rows[0][7]
    );
    desk.run(&FIT.replace("data.csv --out fit", &flags));
    desk.run("fit long.csv --out again --like long");
    assert_eq!(
        [desk.read("long/edges.csv"), desk.read("again/edges.csv")],
        [(); 2].map(|()| desk.read("fit/edges.csv"))
    );
    assert_has(&desk.run("fit long.csv --out all --like long --without columns").out, "9 variables");
}

#[test]
fn a_correlation_matrix_gives_the_graph_of_its_data() {
    let desk = Desk::with_table(|_, _| ());
    let rows = desk.rows("data.csv");
    let column = |j: usize| {
        let values: Vec<f64> = rows[1..].iter().map(|row| row[j].parse().unwrap()).collect();
        let mean = values.iter().sum::<f64>() / 200.0;
        values.into_iter().map(move |x| x - mean)
    };
    let entry = |i: usize, j: usize| {
        format!("{:.9}", column(i).zip(column(j)).map(|(x, y)| x * y).sum::<f64>() / 199.0)
    };
    let line =
        |i: usize| format!("{},{}\n", rows[0][i], (0..=i).map(|j| entry(i, j)).collect::<Vec<_>>().join(","));
    desk.write("matrix.csv", (0..8).map(line).collect::<String>());
    desk.refuse("fit matrix.csv --out other", "--correlations and --samples");
    desk.refuse("fit matrix.csv --out other --correlations", "--samples");
    let said = desk.run(&FIT.replace("data.csv", "matrix.csv --correlations --samples 200"));
    assert_has(&said.out, "from 200 observations");
    assert_eq!(desk.pairs("fit/edges.csv"), chain());
}

#[test]
fn a_note_names_the_flag_that_overrules_its_rule() {
    let desk = Desk::with_table(|_, row| row[7] = (row[..7].iter().sum::<f64>() / 0.07).round() / 100.0);
    assert_has(&desk.run(FIT).err, "It is their mean. (Undo with --overrule totals.)");
    assert_has(&desk.run(&format!("{FIT} --overwrite --overrule totals")).out, "8 variables");
    desk.refuse(&format!("{FIT} --overwrite --sheet wave2"), "leave out --sheet");
    desk.refuse(&format!("{FIT} --overwrite --overrule sums"), "choose from end-marker");
}
