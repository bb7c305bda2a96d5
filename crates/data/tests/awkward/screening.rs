//! Undeclared codes, totals, and what the rows add up to.

use pfgraph_data::{Rule, Transform};

use crate::sheet::*;

#[test]
fn an_undeclared_code_is_named() {
    let seven = Sheet::chain("Q", 150, 6, |x| (4.0 + 1.4 * x).round().clamp(1.0, 7.0).to_string());
    let binary = Sheet::chain("Q", 150, 6, |x| u8::from(x > 0.0).to_string());
    let ages = Sheet::chain("age", 150, 6, |x| (48.0 + 9.0 * x).round().to_string());
    for (sheet, codes) in [
        (Sheet::items(), "-99 -9 -1 7 8 9 77 99 999 -999999 50"),
        (seven.clone(), "9 -1 88"),
        (binary, "9 -9"),
        (ages.clone(), "99 -1 999"),
        (Sheet::measures(), "-99.99 -999 99 1000 -999.25"),
        (Sheet::counts(), "-1 9999 99999"),
    ] {
        for code in codes.split(' ') {
            let coded = sheet.clone().with_gaps(code);
            coded.load().warns(&format!("`missing = {code}`"));
            load_with(coded.csv(), |options, _| options.missing = list(code))
                .is(&sheet.clone().with_gaps("").load())
                .is_quiet();
        }
    }
    let put = |sheet: &Sheet, codes: &'static [&str]| {
        sheet.clone().map(|i, j, cell| codes.get(i).filter(|_| j == 2).unwrap_or(&cell).to_string())
    };
    put(&Sheet::items(), &["9", "9", "9"]).load().warns("3 cell(s) hold 9, far outside the rest of \"Q3\"");
    put(&Sheet::items(), &["98", "99", "99", "-9", "-9"]).load().warns("`missing = 98,99,-9`");
    put(&Sheet::measures(), &["-999", "-999"]).load().warns("-999");
    seven
        .with_gaps("9")
        .with_column(0, "years", |i, _| (i * 7 % 40).to_string())
        .load()
        .warns("`missing = 9`");
    load_with(ages.with_gaps("-9").csv(), |_, recipe| recipe.transforms = vec![Transform::Log2])
        .fails("`missing = -9`");
}

#[test]
fn doses_are_no_codes_and_a_calendar_is_not_long_format() {
    Sheet::measures()
        .with_column(0, "dose", |i, _| (0.25 * f64::from(1 << (i % 6))).to_string())
        .load()
        .is_quiet();
    let days = Sheet::measures().with_column(6, "Day", |i, _| (1 + i % 20).to_string());
    let table = days.with_column(6, "Month", |i, _| (5 + i / 20).to_string()).load();
    assert!(table.table().messages.iter().all(|warning| warning.kind != "long-format"));
}

fn mean(values: &[f64]) -> f64 {
    let present = || values.iter().filter(|x| !x.is_nan());
    present().sum::<f64>() / present().count() as f64
}

#[test]
fn totals_and_means_are_set_aside_even_when_rounded() {
    let scores: [fn(&[f64]) -> f64; 7] = [
        mean,
        |x| x.iter().sum(),
        |x| mean(&x[1..4]),
        |x| x[0] + x[2] + x[5],
        |x| (x[0] + x[2] + x[5]) / 3.0,
        |x| x[0] + (6.0 - x[1]) + x[3] + x[4],
        |x| (x[0] + (6.0 - x[1]) + x[3]) / 3.0,
    ];
    for clean in [Sheet::items(), Sheet::chain("m", 150, 6, |x| format!("{:.2}", 20.0 + 3.0 * x))] {
        for (kind, score) in scores.into_iter().enumerate() {
            for (decimals, at) in [(2, 6), (1, 0), (4, 3), (0, 6)] {
                let scored = clean.clone().with_column(at, "z", |_, x| format!("{:.decimals$}", score(x)));
                println!("score {kind} to {decimals} decimals, in column {at}");
                scored.load().is(&clean.load()).warns("Set aside \"z\"");
            }
        }
    }
    let rescaled: [fn(&[f64]) -> String; 4] = [
        |x| format!("{:.1}", (mean(x) - 1.0) * 25.0),
        |x| format!("{:.2}", (mean(x) - 3.0) / 0.7),
        |x| format!("{:.1}", (mean(x) * 10.0).floor() / 10.0),
        |x| format!("{:.2}", 0.213 * x[0] + 0.577 * x[2] - 0.331 * x[3]),
    ];
    for (score, at) in rescaled.into_iter().flat_map(|score| [(score, 0), (score, 6)]) {
        Sheet::items()
            .with_column(at, "z", |_, x| score(x))
            .load()
            .is(&Sheet::items().load())
            .warns("weighted sum");
    }
    let scored = Sheet::items().with_column(6, "z", |_, x| format!("{:.2}", mean(x)));
    assert_eq!(overruling(Rule::Totals, scored.csv()).table().names.len(), 7);
    let ranked =
        |sheet: &Sheet| load_with(sheet.csv(), |_, recipe| recipe.transforms = vec![Transform::RankNormal]);
    ranked(&scored).is(&ranked(&Sheet::items())).warns("their mean");
}

#[test]
fn totals_are_found_among_gaps_subscales_and_many_variables() {
    let gappy = Sheet::items().with_gaps("");
    gappy.clone().with_column(6, "z", |_, x| format!("{:.2}", mean(x))).load().is(&gappy.load());
    let subscales = Sheet::items()
        .with_column(6, "a", |_, x| format!("{:.1}", mean(&x[..3])))
        .with_column(7, "b", |_, x| format!("{:.1}", mean(&x[3..6])))
        .with_column(8, "all", |_, x| format!("{:.1}", mean(&x[..6])));
    subscales.load().is(&Sheet::items().load());
    let wide = Sheet::chain("g", 20, 500, |x| format!("{:.3}", 8.0 + x));
    for at in [0, 500] {
        wide.clone().with_column(at, "z", |_, x| format!("{:.2}", mean(x))).load().is(&wide.load());
    }
    // The total was made before its parts were rounded.
    let fine = Sheet::chain("m", 60, 6, |x| format!("{x:.6}"))
        .with_column(6, "z", |_, x| x.iter().sum::<f64>().to_string());
    assert_eq!(
        fine.map(|_, _, cell| format!("{:.1}", cell.parse::<f64>().unwrap())).load().table().names.len(),
        6
    );
    // A score of one's own is a variable.
    Sheet::items()
        .with_column(6, "total", |i, x| (x.iter().sum::<f64>() + (i * i % 5) as f64).to_string())
        .load()
        .is_quiet();
}

#[test]
fn a_constant_sum_is_named() {
    let counts = Sheet::counts();
    let sums: Vec<f64> =
        counts.0[1..].iter().map(|row| row.iter().map(|cell| cell.parse::<f64>().unwrap()).sum()).collect();
    for (sum, decimals) in [(1.0, 3), (100.0, 1), (1e6, 0), (1.0, 15)] {
        let shares = counts
            .clone()
            .map(|i, _, cell| format!("{:.decimals$}", sum * cell.parse::<f64>().unwrap() / sums[i]));
        shares.load().warns(&format!("constant sum, of about {sum},"));
        shares
            .with_column(0, "age", |i, _| (20 + i * i % 47).to_string())
            .load()
            .warns("\"gene1\" to \"gene8\" have a constant sum");
    }
}

#[test]
fn shares_with_a_column_for_each_sample_are_named() {
    let counts = Sheet::counts();
    let number = |cell: &str| cell.parse::<f64>().unwrap();
    let total = |j: usize| counts.0[1..].iter().map(|row| number(&row[j])).sum::<f64>();
    for (whole, decimals) in [(1.0, 4), (100.0, 2), (1e6, 0)] {
        let shares =
            counts.clone().map(|_, j, cell| format!("{:.decimals$}", whole * number(cell) / total(j)));
        shares.load().warns(&format!("Every column adds up to {whole},"));
        load_with(shares.csv(), |_, recipe| recipe.compositional = true).warns("transpose");
        load_with(shares.csv(), |options, recipe| (options.transpose, recipe.compositional) = (true, true))
            .is_quiet();
    }
    // These add up to 100 as well: 200 quantiles, and 100 measurements that are all close to 1.
    let normal = Sheet::chain("x", 200, 6, |x| x.to_string());
    let rank = |j: usize, x: f64| normal.0[1..].iter().filter(|row| number(&row[j]) < x).count() as f64;
    normal.clone().map(|_, j, cell| ((rank(j, number(cell)) + 0.5) / 200.0).to_string()).load().is_quiet();
    let close = Sheet::chain("x", 100, 6, |x| x.to_string());
    close.map(|_, j, cell| (1.0 + 1e-3 * (j + 1) as f64 * number(cell)).to_string()).load().is_quiet();
}

#[test]
fn counts_with_very_unequal_totals_are_named() {
    for (rows, columns, noise) in [(30, 8, 0.3), (60, 200, 1.2)] {
        let even = Sheet::chain("otu", rows, columns, |x| (200.0 * (noise * x).exp()).round().to_string());
        even.load().is_quiet();
        let deep = even.map(|i, _, cell| {
            (cell.parse::<f64>().unwrap() * (0.25 * (i * 7 % 11) as f64).exp()).round().to_string()
        });
        deep.load().warns("very unequal totals");
    }
}
