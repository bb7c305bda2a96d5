//! Units, weights and series.

use pfgraph_data::{Recipe, Rule, Transform};

use crate::sheet::*;

fn measures(rows: usize) -> Sheet {
    Sheet::chain("m", rows, 6, |x| format!("{x:.6}"))
}

fn with_recipe(sheet: &Sheet, change: impl FnOnce(&mut Recipe)) -> Outcome {
    load_with(sheet.csv(), |_, recipe| change(recipe))
}

fn column(outcome: &Outcome, j: usize) -> Vec<f64> {
    outcome.table().values.iter().skip(j).step_by(outcome.table().names.len()).copied().collect()
}

#[test]
fn repeated_identifiers_are_no_variable_and_name_the_unit() {
    let scattered = |row: usize| row * row % 307 % 30;
    let cases: [(&str, &dyn Fn(usize) -> usize); 6] = [
        ("patno", &|row| 151 + 7 * (row % 30)),
        ("ID", &|row| row / 3),
        ("school", &scattered),
        ("site", &|row| row / 60),
        ("k", &|row| row / 10 * 17 % 31),
        ("n", &|row| row / 10),
    ];
    for (name, unit) in cases {
        let shifted =
            measures(300).map(|i, j, cell| (cell.parse::<f64>().unwrap() + noise(unit(i), j)).to_string());
        let sheet = shifted.with_column(0, name, |row, _| unit(row).to_string());
        sheet.load().sets_aside(name, "identifier").warns(&format!("unit = {name}"));
        with_recipe(&sheet, |recipe| recipe.columns = list("m*")).warns(&format!("unit = {name}"));
        with_recipe(&sheet, |recipe| recipe.unit = list(name)).keeps_all().is_quiet();
        overruling(Rule::Identifiers, sheet.csv()).keeps_all();
    }
}

#[test]
fn real_variables_that_repeat_stay_variables() {
    let level =
        |row: usize, levels: f64| (levels * (0.5 + 0.2 * noise(row, 9)).clamp(0.0, 1.0)).round().to_string();
    let cases: [(&str, &dyn Fn(usize) -> String); 5] = [
        ("family", &|row| level(row, 4.0)),
        ("school", &|row| level(row, 100.0)),
        ("patient", &|row| level(row, 4.0)),
        ("dose", &|row| (row / 20).to_string()),
        ("score", &|row| (row * row / 4000).to_string()),
    ];
    for (name, cell) in cases {
        measures(300).with_column(0, name, |row, _| cell(row)).load().keeps_all();
    }
    measures(300).with_column(0, "town", |row, _| format!("t{}", row * row % 23)).load().is_quiet();
}

#[test]
fn a_surveys_design_is_named() {
    let sheet = measures(200).with_column(0, "psu", |row, _| (row % 2).to_string());
    let sheet = sheet.with_column(0, "stratum", |row, _| (row * row % 13).to_string());
    sheet.load().sets_aside("stratum,psu", "").warns("sampling_units = stratum,psu");
    with_recipe(&sheet, |recipe| recipe.sampling_units = list("stratum,psu"))
        .is(&measures(200).load())
        .is_quiet();
}

#[test]
fn returns_lags_and_trends_stay_within_units_in_any_order() {
    let level =
        |firm: usize, time: usize, j: usize| 5.0 * noise(firm, j) + 0.1 * noise(firm, 10 + j) * time as f64;
    let panel = |place: &dyn Fn(usize) -> [usize; 2]| {
        let price = |row: usize, j: usize, _: &str| {
            let [firm, time] = place(row);
            (level(firm, time, j) + 0.1 * noise(100 + 40 * firm + time, j)).exp().to_string()
        };
        measures(200).map(price).with_column(0, "firm", |row, _| format!("f{}", place(row)[0]))
    };
    let [by_firm, by_date] = [panel(&|row| [row / 40, row % 40]), panel(&|row| [row % 5, row / 5])];
    use Transform::*;
    for (transforms, rows, freedom) in [
        (vec![LogReturns], 195, 190),
        (vec![Log2, Detrend], 200, 190),
        (vec![Log2, Detrend, Prewhiten], 195, 185),
    ] {
        let [one, other] = [&by_firm, &by_date].map(|sheet| {
            let outcome = with_recipe(sheet, |recipe| {
                (recipe.unit, recipe.transforms) = (list("firm"), transforms.clone())
            });
            assert_eq!((outcome.table().rows(), outcome.table().degrees_of_freedom), (rows, freedom));
            let mut values = column(&outcome, 2);
            values.sort_by(f64::total_cmp);
            values
        });
        assert!(one.iter().zip(other).all(|(x, y)| (x - y).abs() < 1e-9 && x.abs() < 0.6), "{transforms:?}");
    }
    for sheet in [by_firm, by_date] {
        let within =
            with_recipe(&sheet, |recipe| (recipe.unit, recipe.transforms) = (list("firm"), vec![LogReturns]));
        let centred = with_recipe(&sheet, |recipe| {
            (recipe.center_by, recipe.transforms) = (list("firm"), vec![LogReturns])
        });
        centred.is(&within).notes("a series of its own");
    }
}

#[test]
fn prewhitening_chooses_its_lags_and_gives_back_the_innovations() {
    for (slopes, note) in [(&[0.6][..], "the one before"), (&[1.2, -0.7, 0.3], "the 3 before")] {
        let series = |j: usize| {
            let mut values: Vec<f64> = Vec::new();
            for row in 0..600 {
                values.push(
                    noise(row, j) + values.iter().rev().zip(slopes).map(|(x, slope)| x * slope).sum::<f64>(),
                );
            }
            values
        };
        let all: Vec<Vec<f64>> = (0..6).map(series).collect();
        let sheet =
            measures(600).map(|i, j, _| if i % 50 == 49 { "NA".into() } else { all[j][i].to_string() });
        let outcome = with_recipe(&sheet, |recipe| recipe.transforms = vec![Transform::Prewhiten]);
        // Each gap costs the row after it, however many lags there are.
        assert_eq!(outcome.notes(note).table().rows(), 576);
        let misses = column(&outcome, 0)
            .into_iter()
            .zip(&outcome.table().positions)
            .map(|(x, &row)| (x - noise(row, 0)).powi(2));
        assert!(misses.sum::<f64>() / 576.0 < 0.04);
    }
}

#[test]
fn bad_weights_and_lone_rows_are_named_with_their_column_and_line() {
    let weighted = |cell: &dyn Fn(usize) -> &'static str| {
        with_recipe(&measures(40).with_column(0, "w", |row, _| cell(row).into()), |recipe| {
            recipe.weights = Some("w".into())
        })
    };
    let with_one = |odd: &'static str| weighted(&|row| if row == 6 { odd } else { "1.5" });
    with_one("-2").fails("\"w\" is -2 on line 8");
    with_one("inf").fails("\"w\" is infinite on line 8");
    with_one("heavy").fails("line 8");
    assert_eq!(with_one("").warns("no weight in \"w\". The first is on line 8").table().rows(), 39);
    assert_eq!(with_one("0").notes("zero in \"w\". The first is on line 8").table().rows(), 39);
    weighted(&|_| "0").fails("every weight in \"w\" is zero or missing, from line 2");
    with_recipe(&measures(40), |recipe| recipe.weights = Some("w".into())).fails("no column \"w\"");

    let in_units = |unit: &dyn Fn(usize) -> String| {
        with_recipe(&measures(40).with_column(0, "who", |row, _| unit(row)), |recipe| {
            recipe.unit = list("who")
        })
    };
    in_units(&|row| format!("p{row}")).fails("every unit of \"who\" has only one row, from line 2");
    let some_alone = in_units(&|row| {
        [format!("p{}", row % 4), "lone".into(), String::new()][row.saturating_sub(37)].clone()
    });
    some_alone.notes("Left out 2 row(s) alone in their unit of \"who\"").notes("The first is on line 40");
}

#[test]
fn a_cut_off_on_the_total_is_found_and_a_floor_is_not() {
    let items = |shift: f64| Sheet::chain("q", 1500, 9, |x| (shift + x).round().clamp(0.0, 3.0).to_string());
    let total = |row: &[String]| row.iter().filter_map(|cell| cell.parse::<f64>().ok()).sum::<f64>();
    for (keeps, words) in [(13.0..99.0, "at least 13"), (1.0..12.0, "at most 11")] {
        let mut chosen = items(1.3);
        chosen.0.retain(|row| row[0] == "q1" || keeps.contains(&total(row)));
        chosen.with_column(0, "age", |row, _| (40.0 + 9.0 * noise(row, 0)).to_string()).load().warns(words);
    }
    for shift in [-0.8, 0.0, 1.3, 3.5] {
        assert!(items(shift).load().table().messages.iter().all(|warning| warning.kind != "selected-rows"));
    }
}
