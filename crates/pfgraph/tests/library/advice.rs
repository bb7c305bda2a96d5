//! Each remedy for a fault of the rows is followed as it is worded, and must leave fewer false edges and no warning.

use pfgraph::{
    Analysis, Results, Silent,
    data::Table,
    settings::{Given, SETTINGS},
    text::{Message, Value},
};
use pfgraph_simstudy::{Dataset, Standard};

use crate::{analysis, table_of, values};

const VARIABLES: usize = 16;

/// Gives independent standard normals, row after row.
fn noise(rows: usize, seed: u64) -> Vec<f64> {
    Dataset::simulate(&Standard::Empty, VARIABLES, rows, seed).unwrap().values
}

fn changed(values: &[f64], cell: impl Fn(usize, usize, f64) -> f64) -> Vec<f64> {
    values.iter().enumerate().map(|(at, &x)| cell(at / VARIABLES, at % VARIABLES, x)).collect()
}

fn with_units(values: &[f64], name: &str, unit: impl Fn(usize) -> usize) -> Table {
    let labels: Vec<String> = (0..values.len() / VARIABLES).map(|row| format!("u{}", unit(row))).collect();
    table_of(values, VARIABLES).with_labels(name, &labels).unwrap()
}

/// Gives the numbers of true and of false edges. The true ones join neighbours.
fn edges(results: &Results) -> [usize; 2] {
    let edges = results.edges();
    let right = edges.iter().filter(|edge| edge.from + 1 == edge.to).count();
    [right, edges.len() - right]
}

/// Gives the `analysis` with the first setting of a remedy. One that it only names gets the `column`.
fn following(analysis: &Analysis, advice: &Message, column: &str) -> Analysis {
    let setting = &advice.remedy.as_ref().unwrap().settings()[0];
    let word = if let Value::Word(word) = &setting.value { word } else { column };
    let entry = SETTINGS.iter().find(|entry| entry.name == setting.name).unwrap();
    Given::apply(vec![Given::new(entry, vec![word.into()]).unwrap()], analysis.clone())
}

fn start(model: &str) -> Analysis {
    analysis(&format!(r#"{{"model": {{"iterations": 200, "chains": 2{model}}}}}"#))
}

/// The `table` must get a warning of this `kind`, whose remedy must work.
#[track_caller]
fn assert_cured(table: Table, analysis: Analysis, kind: &str) {
    let before = analysis.run(table.clone(), &Silent).unwrap();
    let warnings = before.data_warnings();
    let advice =
        warnings.iter().find(|warning| warning.kind == kind).unwrap_or_else(|| panic!("{warnings:?}"));
    let after = following(&analysis, advice, "batch").run(table, &Silent).unwrap();
    let [right, wrong] = edges(&after);
    assert!(
        wrong < edges(&before)[1] && wrong <= 2 && right >= 14,
        "{:?} became {right}, {wrong}",
        edges(&before)
    );
    assert_eq!(after.data_warnings(), []);
}

#[test]
fn heavy_tails_are_cured_by_weights_and_skew_by_ranks() {
    let scales = noise(400, 2);
    let scale = |row: usize| (scales[row * VARIABLES..][..3].iter().map(|x| x * x).sum::<f64>() / 3.0).sqrt();
    let heavy = changed(&values(400, VARIABLES), |row, _, x| x / scale(row));
    assert_cured(table_of(&heavy, VARIABLES), start(r#", "rows": "independent""#), "heavy-tails");
    let skewed = changed(&values(1500, VARIABLES), |_, _, x| x.exp());
    assert_cured(table_of(&skewed, VARIABLES), start(""), "heavy-tails");
}

#[test]
fn series_are_cured_by_prewhitening() {
    // Counting the rows as fewer is not enough when only some columns follow themselves.
    let mut uneven = values(600, VARIABLES);
    for at in (VARIABLES..uneven.len()).filter(|at| (at % VARIABLES).is_multiple_of(3)) {
        uneven[at] += 0.97 * uneven[at - VARIABLES];
    }
    assert_cured(table_of(&uneven, VARIABLES), start(""), "serial-rows");

    let mut smooth = values(500, VARIABLES);
    for _ in 0..3 {
        (VARIABLES..smooth.len()).for_each(|at| smooth[at] += 0.5 * smooth[at - VARIABLES]);
    }
    assert_cured(table_of(&smooth, VARIABLES), start(r#", "rows": "independent""#), "serial-rows");
}

#[test]
fn an_even_series_needs_no_warning_and_its_note_finds_more_edges() {
    let mut series = noise(300, 3);
    (0..series.len()).filter(|at| at % VARIABLES > 0).for_each(|at| series[at] += 0.25 * series[at - 1]);
    (VARIABLES..series.len()).for_each(|at| series[at] += 0.7 * series[at - VARIABLES]);
    let before = start("").run(table_of(&series, VARIABLES), &Silent).unwrap();
    assert!(before.data_warnings().is_empty() && edges(&before)[1] <= 1);
    assert!(before.notes().iter().any(|note| note.contains("prewhiten")));
    let mut whitened = start("");
    whitened.preparation.transforms.push("prewhiten".parse().unwrap());
    assert!(edges(&whitened.run(table_of(&series, VARIABLES), &Silent).unwrap())[0] > edges(&before)[0]);
}

#[test]
fn units_are_cured_by_naming_them() {
    let means = noise(40, 2);
    let scattered = |row: usize| row * row % 601 % 40;
    let pupils =
        changed(&values(600, VARIABLES), |row, j, x| x + 0.8 * means[scattered(row) * VARIABLES + j]);
    assert_cured(
        with_units(&pupils, "school", scattered),
        start(r#", "rows": "independent""#),
        "repeated-identifiers",
    );

    // Between persons the variables go together in another way than within them.
    let traits = |row: usize, j: usize| means[row / 15 * VARIABLES + j % 4];
    let diary = changed(&values(600, VARIABLES), |row, j, x| x + 2.0 * traits(row, j));
    assert_cured(with_units(&diary, "person", |row| row / 15), start(""), "repeated-identifiers");
}

#[test]
fn sorted_batches_are_cured_by_naming_them() {
    let means = noise(6, 2);
    let batches = changed(&values(600, VARIABLES), |row, j, x| x + 2.0 * means[row / 100 * VARIABLES + j]);
    assert_cured(
        with_units(&batches, "batch", |row| row / 100),
        start(r#", "rows": "independent""#),
        "sorted-rows",
    );
}

#[test]
fn stacked_imputations_are_cured_by_sampling_units_and_by_default() {
    let imputed = noise(750, 2);
    let cell = |row: usize, j: usize, x: f64| {
        if (row % 150 + j).is_multiple_of(17) { x + 0.3 * imputed[row * VARIABLES + j] } else { x }
    };
    let table = with_units(&changed(&values(150, VARIABLES).repeat(5), cell), "id", |row| row % 150);
    let naive = start(r#", "rows": "independent""#).run(table.clone(), &Silent).unwrap();
    let default = start("").run(table.clone(), &Silent).unwrap();
    let advised = following(&start(""), &default.data_warnings()[0], "").run(table, &Silent).unwrap();
    assert!(edges(&naive)[1] > 15 && advised.data_warnings().is_empty());
    assert!([&default, &advised].map(edges).iter().all(|&[right, wrong]| right == 15 && wrong <= 2));
}

#[test]
fn rows_above_a_cut_off_are_cured_by_taking_all() {
    let all = values(3000, VARIABLES);
    let chosen: Vec<&[f64]> = all.chunks(VARIABLES).filter(|row| row.iter().sum::<f64>() > 6.0).collect();
    let items = |values: &[f64]| start("").run(table_of(values, VARIABLES), &Silent).unwrap();
    let [before, after] = [&chosen.concat(), &all].map(|values| items(values));
    assert_eq!(before.data_warnings()[0].kind, "selected-rows");
    assert!(edges(&after)[1] < edges(&before)[1] && after.data_warnings().is_empty());
}

#[test]
fn binary_items_in_small_units_get_a_warning_and_finer_ones_none() {
    let means = noise(200, 2);
    let latent = changed(&values(600, VARIABLES), |row, j, x| x + means[row / 3 * VARIABLES + j]);
    let mut within = analysis(r#"{"model": {"iterations": 8, "chains": 1}}"#);
    within.preparation.unit = vec!["person".into()];
    for (highest, kinds) in [(0.0, &["coarse-units"][..]), (3.0, &[])] {
        let items = changed(&latent, |_, _, x| x.floor().clamp(-1.0 - highest, highest));
        let warnings =
            within.run(with_units(&items, "person", |row| row / 3), &Silent).unwrap().data_warnings();
        assert_eq!(Vec::from_iter(warnings.iter().map(|warning| &*warning.kind)), kinds);
    }
}
