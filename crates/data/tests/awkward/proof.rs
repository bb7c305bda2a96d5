//! A column is set aside only on proof, is named when it is, and can be kept.

use pfgraph_data::{Rule, Transform};
use rand::RngExt;

use crate::sheet::*;

fn answers(rows: usize, columns: usize) -> Sheet {
    Sheet::chain("q", rows, columns, |x| (3.5 + 1.4 * x).round().clamp(1.0, 6.0).to_string())
}

fn assays() -> Sheet {
    Sheet::chain("a", 120, 7, |x| format!("{:.2}", 10.0 * (0.3 * x).exp()))
}

fn keeping(sheet: &Sheet, names: &str) -> Outcome {
    load_with(sheet.csv(), |_, recipe| recipe.keep = list(names))
}

fn logged(sheet: &Sheet) -> Outcome {
    load_with(sheet.csv(), |_, recipe| recipe.transforms = vec![Transform::Log2])
}

#[test]
fn planned_missingness_loses_no_item() {
    for (block, forms) in [(6, 3), (4, 5), (9, 2), (1, 3), (2, 4)] {
        let is_left_out = |i: usize, j: usize| j >= 3 && (j - 3) / block % forms == i % forms;
        answers(600, 21)
            .map(|i, j, cell| if is_left_out(i, j) { "" } else { cell }.into())
            .load()
            .keeps_all();
    }
}

#[test]
fn a_total_of_incomplete_rows_is_found_under_either_convention() {
    let gappy = answers(200, 6).map(|i, j, cell| if i % 6 == j { "" } else { cell }.into());
    let sum = |row: &[f64]| row.iter().filter(|x| !x.is_nan()).sum::<f64>();
    gappy.clone().with_column(6, "t", |_, row| sum(row).to_string()).load().sets_aside("t", "total");
    gappy.with_column(6, "t", |_, row| format!("{:.2}", sum(row) / 5.0)).load().sets_aside("t", "total");
}

#[test]
fn incomplete_rows_refute_a_total_that_their_parts_cannot_make() {
    let sheet = answers(300, 7).map(|i, j, cell| if i >= 160 && j == 1 { "" } else { cell }.into());
    let writers: [fn(f64) -> String; 3] =
        [|sum| sum.to_string(), |sum| format!("{:.1}", sum / 7.0), |sum| format!("{:.3}", 0.37 * sum - 2.0)];
    for write in writers {
        let with = |other: &dyn Fn(usize, &[f64]) -> f64| {
            let total = |i: usize, row: &[f64]| if i < 160 { row.iter().sum() } else { other(i, row) };
            sheet.clone().with_column(7, "t", |i, row| write(total(i, row))).load()
        };
        let unrelated = with(&|i, _| (24.0 + 7.0 * noise(i, 0)).round());
        assert_eq!(unrelated.keeps_all().warns("though not in the others").table().warnings.len(), 1);
        let of_the_rest = |row: &[f64]| row[0] + row[2..].iter().sum::<f64>();
        with(&|i, row| of_the_rest(row) + (1 + i % 6) as f64).sets_aside("t", "total");
        with(&|_, row| of_the_rest(row)).sets_aside("t", "total");
    }
}

#[test]
fn columns_that_agree_only_in_the_complete_rows_stay() {
    let other = |i: usize| rng(i as u64).random_range(1..=6).to_string();
    let sheet =
        answers(400, 5).with_column(5, "like", |i, row| if i < 40 { row[0].to_string() } else { other(i) });
    sheet.map(|i, j, cell| if i >= 40 && j == 3 { "" } else { cell }.into()).load().keeps_all();
}

#[test]
fn a_copy_with_other_gaps_is_still_found() {
    let sheet = Sheet::measures().with_column(6, "copy", |_, row| (2.0 * row[0]).to_string());
    sheet.with_gaps("").load().sets_aside("copy", "");
}

#[test]
fn one_huge_row_makes_no_duplicates() {
    let with = |code: &'static str| Sheet::measures().with_row(9, move |_| code.into());
    with("12345678").load().keeps_all().warns("`missing = 12345678`");
    with("9.96921e36").load().fails("`missing = 9.96921e36`");
    load_with(with("9.96921e36").csv(), |options, _| options.missing = list("9.96921e36"))
        .is(&Sheet::measures().load());
}

#[test]
fn units_beyond_the_range_of_a_precision_are_named() {
    let sheet = Sheet::measures().map(|_, j, cell| if j == 2 { format!("{cell}e-170") } else { cell.into() });
    sheet.load().keeps_all().warns("values of \"m3\" are so small");
}

#[test]
fn rounded_ratios_and_products_are_named_and_go_under_logarithms() {
    let sheet = assays().with_column(7, "r", |_, row| format!("{:.3}", row[0] / row[4])).with_column(
        8,
        "p",
        |_, row| format!("{:.3e}", row[1] * row[2] / row[6].powi(2)),
    );
    logged(&sheet)
        .sets_aside("r,p", "collinear")
        .is(&logged(&assays()))
        .warns("ratio of \"a1\", \"a5\", to within");
    sheet.load().keeps_all().warns("`exclude = r,p`");
    logged(&sheet.with_gaps("")).sets_aside("r,p", "collinear");
}

#[test]
fn rounded_differences_and_other_units_go() {
    let exact = Sheet::chain("t", 80, 6, |x| (20.0 + 6.0 * x).to_string());
    let round = |sheet: Sheet| sheet.map(|_, _, cell| format!("{:.1}", cell.parse::<f64>().unwrap()));
    let sheet = round(exact.clone().with_column(0, "change", |_, row| (row[1] - row[0]).to_string()));
    sheet.load().sets_aside("change", "").warns("It is their difference");
    let sheet = round(exact.with_column(6, "F", |_, row| (32.0 + 1.8 * row[2]).to_string()));
    sheet.load().sets_aside("F", "collinear").warns("a multiple of \"t3\", to within their rounding");
    overruling(Rule::Totals, sheet.csv()).keeps_all().warns("`exclude = F`");
}

#[test]
fn columns_that_are_only_close_stay_in_peace() {
    let close = assays().with_column(7, "again", |i, row| format!("{:.2}", row[0] + 0.03 * noise(i, 0)));
    close.load().keeps_all().is_quiet();
    logged(&close).keeps_all().is_quiet();
    Sheet::chain("g", 14, 300, |x| format!("{:.1}", 8.0 + x)).load().keeps_all();
}

#[test]
fn a_wide_table_of_rare_counts_loses_no_sum_by_chance() {
    // Rows 0 and 1 are all that these three have, so one is the sum of the others.
    let rare = |sheet: Sheet, name: &str, rows: [u8; 2]| {
        sheet.with_column(0, name, |i, _| rows.get(i).unwrap_or(&0).to_string())
    };
    let sheet = Sheet::chain("g", 30, 60, |x| (9.0 * (0.5 * x).exp()).round().to_string());
    rare(rare(rare(sheet, "x", [1, 0]), "y", [0, 1]), "z", [1, 1]).load().keeps_all();
}

#[test]
fn whatever_is_set_aside_can_be_kept() {
    let sheet = Sheet::measures().with_column(0, "id", |i, _| (i * i).to_string()).with_labels();
    sheet.load().sets_aside("sample,id", "");
    assert_eq!(keeping(&sheet, "id").sets_aside("sample", "labels").table().names[0], "id");
    keeping(&sheet, "sample").fails("names labels");
    keeping(&sheet, "nobody").fails("correct `keep`");

    let sheet =
        Sheet::items().with_column(6, "mean", |_, row| format!("{:.1}", row.iter().sum::<f64>() / 6.0));
    sheet.load().sets_aside("mean", "total").warns("`keep`");
    keeping(&sheet, "mean").keeps_all().warns("`exclude = mean`");

    let sheet = Sheet::items().with_column(6, "copy", |_, row| row[1].to_string());
    sheet.load().sets_aside("copy", "").warns("`keep`");
    keeping(&sheet, "copy").sets_aside("Q2", "");
    keeping(&sheet, "copy,Q2").keeps_all().warns("false edges");
}

#[test]
fn a_kept_column_outlasts_the_choice_of_columns() {
    let sheet = Sheet::measures().with_column(6, "small", |i, _| (1e-3 * noise(i, 0)).to_string());
    let names = |columns: &str, top: &str| {
        let outcome = load_with(sheet.csv(), |_, recipe| {
            recipe.keep = list("small");
            recipe.columns = list(columns);
            recipe.top_variance = top.parse().ok();
        });
        outcome.table().names.clone()
    };
    assert_eq!(names("m1:m2", ""), list("m1,m2,small"));
    assert_eq!(names("*", "3")[2..], ["small"]);
}
