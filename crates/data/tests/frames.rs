//! Data frames in memory, and new rows for a table that was prepared.

use approx::assert_relative_eq;
use pfgraph_data::{DataFrame, Grouping, Ordinal, ReadOptions, Recipe, Table, Transform, Values};

const ROWS: usize = 24;

fn wave(rate: f64) -> Vec<f64> {
    (0..ROWS).map(|row| 3.0 + (rate * (row * row) as f64).sin()).collect()
}

fn texts(cell: impl Fn(usize) -> String) -> Vec<Option<String>> {
    (0..ROWS).map(cell).map(Some).collect()
}

/// The codes take turns.
fn coded(levels: &[&str]) -> (Vec<Option<usize>>, Vec<String>) {
    (
        (0..ROWS).map(|row| Some(row % levels.len())).collect(),
        levels.iter().map(|&level| level.into()).collect(),
    )
}

fn ordered(levels: &[&str]) -> Values {
    let (codes, levels) = coded(levels);
    Values::Ordered { codes, levels }
}

fn categories(levels: &[&str]) -> Values {
    let (codes, levels) = coded(levels);
    Values::Categories { codes, levels }
}

fn two() -> DataFrame {
    DataFrame::default().with("a", Values::Numbers(wave(0.7))).with("b", Values::Numbers(wave(1.9)))
}

fn read(frame: DataFrame) -> Table {
    Table::from_frame(frame, &ReadOptions::default()).unwrap()
}

#[test]
fn a_frame_is_prepared_as_its_file_is() {
    let answer = |row: usize| ["agree", "disagree", "strongly agree"][row % 3].to_string();
    let (mut a, b) = (wave(0.7), wave(1.9).iter().map(|&x| x as f32).collect::<Vec<_>>());
    a[3] = f64::NAN;
    let line = |row: usize| format!("{},{},{},{},s{row}\n", row + 1, a[row], b[row], answer(row));
    let file = "id,a,b,q,site\n".to_string() + &(0..ROWS).map(line).collect::<String>();
    let frame = DataFrame::default()
        .with("id", Values::Numbers((1..=ROWS).map(|row| row as f64).collect()))
        .with("a", Values::Numbers(a))
        .with("b", Values::Singles(b))
        .with("q", Values::Text(texts(answer)))
        .with("site", Values::Text(texts(|row| format!("s{row}"))));
    let [own, filed] = [read(frame), Table::read(file.as_bytes(), &ReadOptions::default()).unwrap()]
        .map(|table| table.prepare(&Recipe::default()).unwrap());
    assert_eq!(own.names, ["a", "b", "q"]);
    let bits = |values: &[f64]| values.iter().map(|x| x.to_bits()).collect::<Vec<_>>();
    assert_eq!(bits(&own.values), bits(&filed.values));
}

#[test]
fn ordered_levels_keep_their_order_and_their_words() {
    let mut options = ReadOptions::default();
    options.missing = vec!["unsure".into(), "2".into()];
    let table = Table::from_frame(two().with("q", ordered(&["z", "m", "a", "unsure"])), &options).unwrap();
    let steps = table.numbers("q").unwrap();
    assert!(steps[..3] == [1.0, 2.0, 3.0] && steps[3].is_nan(), "{steps:?}");
    let groups = read(two().with("dose", ordered(&["low", "high"])))
        .prepare_groups(&Recipe::default(), &Grouping::by("dose"))
        .unwrap();
    assert_eq!(groups.map(|group| group.0), ["low", "high"]);
}

#[test]
fn categories_that_are_written_as_numbers_are_groups() {
    let table = read(two().with("batch", categories(&["1", "2", "3"])).with("sex", categories(&["0", "1"])));
    let plain = table.clone().prepare(&Recipe::default()).unwrap();
    assert_eq!(plain.names, ["a", "b", "sex"]);
    assert!(plain.warnings.iter().any(|warning| warning.starts_with("\"batch\" has categories in no order")));
    let mut recipe = Recipe::default();
    recipe.adjust_for = vec!["batch".into()];
    let adjusted = table.prepare(&recipe).unwrap();
    assert_eq!(adjusted.covariates.len(), 2);
    assert!(adjusted.messages.iter().all(|warning| warning.kind != "unknown-scale"));
}

#[test]
fn row_names_are_never_a_variable() {
    let unnamed =
        DataFrame::default().with("", Values::Numbers(wave(0.7))).with("", Values::Numbers(wave(1.9)));
    for (frame, names) in [(two(), ["a", "b"]), (unnamed, ["V1", "V2"])] {
        for last in ["7", "other"] {
            let name = |row: usize| if row + 1 == ROWS { last.into() } else { (row * row % 5).to_string() };
            let table = read(frame.clone().with_row_names(texts(name)));
            assert_eq!(table.row_labels()[ROWS - 1], last);
            assert_eq!(table.prepare(&Recipe::default()).unwrap().names, names);
        }
    }
}

#[test]
fn a_frame_that_is_no_table_says_why() {
    let beyond = Values::Ordered { codes: vec![Some(1); ROWS], levels: vec!["only".into()] };
    for (frame, cause) in [
        (DataFrame::default(), "no columns"),
        (DataFrame::default().with("a", Values::Numbers(Vec::new())), "no rows"),
        (two().with("c", Values::Numbers(vec![1.0])), "\"c\" has 1 values for 24 rows"),
        (two().with("c", beyond), "no level on row 1"),
    ] {
        let error = Table::from_frame(frame, &ReadOptions::default()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_table_deviates_from_its_own_margins_by_its_prepared_values() {
    let table = read(two().with("site", categories(&["north", "south", "east"])));
    let steps = [
        Transform::Log2,
        Transform::LogReturns,
        Transform::RankNormal,
        Transform::Prewhiten,
        Transform::Detrend,
    ];
    for (step, is_centred) in steps.into_iter().flat_map(|step| [(step, false), (step, true)]) {
        let mut recipe = Recipe::default();
        (recipe.transforms, recipe.center_by) =
            (vec![step], is_centred.then(|| "site".into()).into_iter().collect());
        let prepared = table.clone().prepare(&recipe).unwrap();
        let deviations = table.clone().deviations(&recipe, &prepared.names, &prepared.margins).unwrap();
        assert_relative_eq!(&deviations[..], &prepared.values[..], epsilon = 1e-12);
        let one = Table::from_rows(["a", "b"], &[1.0, 2.0]).unwrap().with_labels("site", &["east"]).unwrap();
        assert!(
            one.deviations(&recipe, &prepared.names, &prepared.margins).map_or(true, |row| row.len() <= 2)
        );
    }
}

#[test]
fn new_rows_are_measured_from_the_old_means_by_name() {
    let mut recipe = Recipe::default();
    recipe.ordinal = Some(Ordinal::Auto);
    let old = read(two().with("q", ordered(&["no", "yes"]))).prepare(&recipe).unwrap();
    let deviations = |names: [&str; 3]| {
        Table::from_rows(names, &[2.0, 10.0, 20.0]).unwrap().deviations(&recipe, &old.names, &old.margins)
    };
    let mean = |rate| wave(rate).iter().sum::<f64>() / ROWS as f64;
    let expected = [20.0 - mean(0.7), 10.0 - mean(1.9), (23.0f64 / 24.0).sqrt()];
    assert_relative_eq!(&deviations(["q", "b", "a"]).unwrap()[..], &expected[..], epsilon = 1e-12);
    assert!(deviations(["q", "b", "c"]).unwrap_err().to_string().contains("no numbers for \"a\""));
}
