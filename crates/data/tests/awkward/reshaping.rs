//! Long format, and correlation matrices.

use pfgraph_data::{Long, Prepared, Rule, Transform};

use crate::sheet::*;

fn day(i: usize) -> String {
    format!("2024-{:02}-{:02}", 1 + i / 28, 1 + i % 28)
}

/// A line for each value that is not empty: by rows, or by variables.
fn long(wide: &Sheet, by_rows: bool, key: fn(usize) -> String) -> Sheet {
    let (rows, columns) = (wide.0.len() - 1, wide.0[0].len());
    let cells =
        (0..rows * columns).map(|k| if by_rows { (k / columns, k % columns) } else { (k % rows, k / rows) });
    let lines = cells.map(|(i, j)| vec![key(i), wide.0[0][j].clone(), wide.0[i + 1][j].clone()]);
    Sheet([list("when,what,value")].into_iter().chain(lines.filter(|line| !line[2].is_empty())).collect())
}

fn widened(sheet: &Sheet) -> Outcome {
    load_with(sheet.csv(), |options, _| options.long = "when,what,value".parse().ok())
}

#[test]
fn long_format_gives_the_wide_table_in_its_order() {
    let late = Sheet::measures().map(|i, j, cell| if j == 0 && i < 7 { "" } else { cell }.into());
    for key in [day, |i| format!("{}/{}/24", 1 + i % 28, 1 + i / 28), |i: usize| (i * 37 % 101).to_string()] {
        for by_rows in [true, false] {
            widened(&long(&Sheet::measures(), by_rows, key)).is(&Sheet::measures().load()).is_quiet();
        }
        widened(&long(&late, false, key)).is(&late.load());
    }
    let mut shuffled = long(&Sheet::measures(), true, day);
    shuffled.0[1..].sort_by_key(|line| (line[1].clone(), line[2].clone()));
    widened(&shuffled).is(&Sheet::measures().load());
    let words = ["Never", "Rarely", "Sometimes", "Often", "Always"];
    let worded = Sheet::items().map(|_, _, cell| words[cell.parse::<usize>().unwrap() - 1].into());
    widened(&long(&worded, true, day)).is(&Sheet::items().load());
}

#[test]
fn what_describes_a_row_stays_as_a_covariate() {
    let age = |i: usize| (20 + i * i % 31).to_string();
    let sheet = long(&Sheet::measures(), true, day).with_column(3, "age", |k, _| age(k / 6)).with_column(
        4,
        "volume",
        |k, _| (k * k).to_string(),
    );
    widened(&sheet).is(&Sheet::measures().load()).notes("\"volume\"").notes("\"age\"");
    let adjusted = |sheet: &Sheet, long| {
        load_with(sheet.csv(), |options, recipe| (options.long, recipe.adjust_for) = (long, list("age")))
    };
    adjusted(&sheet, Some(Long::new("when", "what", "value")))
        .is(&adjusted(&Sheet::measures().with_column(0, "age", |i, _| age(i)), None));
}

#[test]
fn faults_of_long_format_name_their_place() {
    let sheet = long(&Sheet::measures(), true, day);
    let again = sheet.0[9].clone();
    widened(&sheet.clone().with_row(30, |j| again[j].clone()))
        .fails("\"2024-01-02\", \"m3\" is repeated: it is on line 10 and on line 31");
    widened(&sheet.clone().map(|i, j, cell| if (i, j) == (5, 2) { "oops" } else { cell }.into()))
        .fails("line 7, column 3");
    widened(&sheet.clone().map(|i, j, cell| if (i, j) == (5, 1) { "" } else { cell }.into()))
        .fails("line 7 has nothing in \"what\"");
    widened(&sheet.with_header(|j| ["when", "ticker", "value"][j].into())).fails("no column \"what\"");
}

#[test]
fn a_table_that_looks_long_says_so() {
    for by_rows in [true, false] {
        for key in [day, |i: usize| (i + 1).to_string()] {
            let sheet = long(&Sheet::measures(), by_rows, key);
            let said = |outcome: Outcome| {
                outcome.0.map_or_else(|error| error.to_string(), |table| table.warnings.join(" "))
            };
            assert!(said(sheet.load()).contains("`long = when,what,value`"));
            let numbered = sheet.map(|_, j, cell| if j == 1 { &cell[1..] } else { cell }.into());
            numbered
                .with_column(3, "rt", |k, _| format!("0.{}", k * k % 997))
                .load()
                .warns("`long = when,what,value`");
        }
    }
    let groups = Sheet::measures().with_column(0, "sex", |i, _| ["f", "m"][i % 2].into()).with_column(
        0,
        "site",
        |i, _| format!("s{}", i / 10),
    );
    groups.load().is_quiet();
}

const NAMES: [&str; 4] = ["Worry", "Low mood", "N", "Sleep"];
const MATRIX: [[f64; 4]; 4] =
    [[1.0, 0.52, -0.2, 0.1], [0.52, 1.0, 0.0, 0.31], [-0.2, 0.0, 1.0, 0.25], [0.1, 0.31, 0.25, 1.0]];

/// `cell` gets the row, the column and the correlation.
fn printed(cell: impl Fn(usize, usize, f64) -> String) -> Sheet {
    let row =
        |i: usize| [NAMES[i].into()].into_iter().chain((0..4).map(|j| cell(i, j, MATRIX[i][j]))).collect();
    Sheet([list(",Worry,Low mood,N,Sleep")].into_iter().chain((0..4).map(row)).collect())
}

fn whole() -> Sheet {
    printed(|_, _, r| r.to_string())
}

fn as_matrix(text: &str, samples: usize) -> Outcome {
    load_with(text, |options, _| (options.correlations, options.samples) = (true, Some(samples)))
}

fn covariance(table: &Prepared, i: usize, j: usize) -> f64 {
    table.values.chunks(table.names.len()).map(|row| row[i] * row[j]).sum::<f64>()
        / table.degrees_of_freedom as f64
}

fn layouts() -> Vec<String> {
    let triangle = |diagonal: &'static str| {
        printed(move |i, j, r| {
            if j < i {
                format!("{r:.2}**").replace("0.", ".")
            } else if i == j {
                diagonal.into()
            } else {
                String::new()
            }
        })
    };
    let paper = |diagonal| {
        let numbered = triangle(diagonal)
            .map(|i, j, cell| if j == 0 { format!("{}. {cell}", i + 1) } else { cell.into() });
        let numbered = numbered.with_header(|j| if j == 0 { "Variable".into() } else { j.to_string() });
        numbered
            .with_column(1, "SD", |i, _| format!("0.{}", 81 + i))
            .with_column(1, "M", |i, _| format!("3.{i}"))
    };
    let statistic =
        |label: &'static str, value: &'static str| move |j| if j == 0 { label } else { value }.to_string();
    let spss = whole().with_column(1, "", |_, _| "Pearson Correlation".into());
    let spss = (1..5).rev().fold(spss, |sheet, at| {
        sheet
            .with_row(at + 1, |j| ["", "N", "90"][j.min(2)].into())
            .with_row(at + 1, |j| ["", "Sig. (2-tailed)", ".003"][j.min(2)].into())
    });
    vec![
        whole().csv(),
        whole().joined(";").replace('.', ","),
        whole().csv()[1..].into(),
        whole().with_row(5, statistic("Mean", "3.2")).with_row(6, statistic("Std. deviation", "0.9")).csv(),
        whole().with_row(1, statistic("Sample size", "90")).csv(),
        printed(|i, j, r| if j >= i { r.to_string() } else { "NA".into() }).csv(),
        triangle("1").csv().lines().map(|line| line.trim_end_matches(',').to_string() + "\n").collect(),
        triangle("").csv(),
        format!("Table 2\n{}Note. **p < .01\n", paper("—").csv()),
        Sheet(paper("").0.iter().map(|row| row[..6].to_vec()).collect()).csv(),
        paper("(.85)").csv(),
        spss.csv(),
        Sheet([0, 2, 3, 4].map(|i| triangle("").0[i][..4].to_vec()).into()).csv(),
        Sheet([0, 2, 3, 4].map(|i| triangle("").0[i][..4].to_vec()).into()).transposed().csv(),
    ]
}

#[test]
fn a_matrix_in_any_layout_gives_rows_that_have_it() {
    for text in layouts() {
        let found = as_matrix(&text, 90);
        assert!(found.0.is_ok(), "{text}{:?}", found.0);
        let table = found.is_quiet().table();
        assert_eq!(
            (&table.names[..], table.degrees_of_freedom),
            (&NAMES.map(String::from)[..], 89),
            "{text}"
        );
        for (i, j) in (0..16).map(|k| (k / 4, k % 4)) {
            assert!((covariance(table, i, j) - MATRIX[i][j]).abs() < 1e-12, "{text}");
        }
    }
    let bare = as_matrix("4\n1 9\n-1 0.5 2.25\n", 10);
    assert!((covariance(bare.notes("lower triangle of a covariance").table(), 2, 0) + 1.0).abs() < 1e-12);
}

#[test]
fn a_matrix_that_is_given_as_data_is_named() {
    for text in layouts() {
        load(&text).fails(
            "correlation matrix, and not like observations; fit it as one with `correlations` and `samples`",
        );
    }
    whole()
        .with_column(5, "loading", |i, _| format!("0.{i}5"))
        .with_row(5, |j| if j == 0 { "Weight".into() } else { format!("{j}.5") })
        .load()
        .fails("correlation matrix");
    printed(|i, j, r| if j > i { 0.001 } else { r }.to_string()).load().fails("correlation matrix");
    assert_eq!(overruling(Rule::Matrix, whole().csv()).table().rows(), 4);
}

#[test]
fn a_matrix_that_no_data_have_is_refused() {
    let with = |entry: f64| {
        printed(move |i, j, r| {
            if i + j == 1 {
                entry
            } else if i + j == 2 && i != j {
                -0.9
            } else {
                r
            }
            .to_string()
        })
        .csv()
    };
    as_matrix(&with(0.9), 90).fails("not positive semi-definite");
    as_matrix(&with(1.2), 90).fails("\"Low mood\" with \"Worry\"");
    as_matrix(&whole().csv().replacen("0.31", "0.13", 1), 90)
        .fails("\"0.31\" on line 5, column 3, and \"0.13\" on line 3, column 5");
    as_matrix(&whole().csv().replace(",N,Sleep", ",Sleep,N"), 90).fails("row 3 of the matrix is \"N\"");
    as_matrix(&Sheet::measures().csv(), 90).fails("not square");
    as_matrix(&whole().csv(), 4).fails("rank 4");
    as_matrix(&whole().csv(), usize::MAX).fails("larger than the limit");
    as_matrix(&printed(|i, j, r| if i == j { 0.85 } else { r }.to_string()).csv(), 90).warns("reliabilities");
    load_with(whole().csv(), |options, _| options.samples = Some(90)).fails("together");
    let logged = load_with(whole().csv(), |options, recipe| {
        (options.correlations, options.samples, recipe.transforms) =
            (true, Some(90), vec![Transform::RankNormal]);
    });
    logged.fails("leave out `transform`");
}

#[test]
fn a_singular_matrix_of_more_variables_than_observations_is_read() {
    let clean = Sheet::chain("x", 12, 30, |x| x.to_string()).load();
    let entry = |i: usize, j: usize| format!("{:.9}", covariance(clean.table(), i, j));
    let found =
        as_matrix(&Sheet((0..30).map(|i| (0..30).map(|j| entry(i, j)).collect()).collect()).csv(), 12);
    assert!((0..900).all(|k| {
        (covariance(found.table(), k / 30, k % 30) - covariance(clean.table(), k / 30, k % 30)).abs() < 1e-6
    }));
}
