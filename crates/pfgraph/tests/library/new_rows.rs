//! Predicting, imputing, scoring and drawing rows.

use pfgraph::{
    Planning, Results, Silent,
    data::{DataFrame, Grouping, Values},
};

use super::*;

fn numbers(frame: &DataFrame, column: usize) -> &[f64] {
    let Values::Numbers(numbers) = &frame.columns[column].values else {
        panic!("column {column} has no numbers")
    };
    numbers
}

fn words(frame: &DataFrame, column: usize) -> Vec<&str> {
    match &frame.columns[column].values {
        Values::Categories { codes, levels } | Values::Ordered { codes, levels } => {
            codes.iter().map(|code| code.map_or("", |code| &*levels[code])).collect()
        }
        Values::Text(texts) => texts.iter().map(|text| text.as_deref().unwrap_or_default()).collect(),
        _ => panic!("column {column} has no words"),
    }
}

fn mean(values: impl IntoIterator<Item = impl Into<f64>>) -> f64 {
    let (count, sum) =
        values.into_iter().fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value.into()));
    sum / count
}

fn prepared(recipe: &str) -> Analysis {
    analysis(&format!(r#"{{"model": {{"iterations": 120, "chains": 2}}, "preparation": {recipe}}}"#))
}

/// Gives a fit of the first 1,500 of some rows of four, and the others.
fn split<'a>(values: &'a [f64], recipe: &str) -> (Results, &'a [f64]) {
    let (fitted, new) = values.split_at(4 * 1500);
    (prepared(recipe).run(table_of(fitted, 4), &Silent).unwrap(), new)
}

/// Hides one cell in each row. It gives the share that the intervals cover, and the imputed rows.
fn imputed(results: &Results, new: &[f64]) -> (f64, DataFrame) {
    let hidden = |at: usize| at >= 8 && at % 4 == at / 4 % 3;
    let shown = Vec::from_iter((0..new.len()).map(|at| if hidden(at) { f64::NAN } else { new[at] }));
    let filled = results.impute(table_of(&shown, 4), &Silent).unwrap();
    assert!((0..new.len()).all(|at| hidden(at) || numbers(&filled.table, at % 4)[at / 4] == new[at]));
    let ends = |at: usize| [&filled.cells.lower, &filled.cells.upper].map(|end| numbers(end, at % 4)[at / 4]);
    (
        mean(
            (0..new.len())
                .filter(|&at| hidden(at))
                .map(|at| ends(at)[0] <= new[at] && new[at] <= ends(at)[1]),
        ),
        filled.table,
    )
}

#[test]
fn a_prediction_is_the_true_regression_and_its_intervals_cover() {
    let all = values(4500, 4);
    let (results, new) = split(&all, "{}");
    // Given its neighbours, x1 has the mean 0.7 (x0 + x2)/1.49 and the variance 1/1.49.
    let predictions = results
        .predict(table_of(&[2.0, 50.0, 1.0, 0.0, 2.0, f64::NAN, f64::NAN, f64::NAN], 4), &Silent)
        .unwrap();
    let [value, upper] = [&predictions.values, &predictions.upper].map(|frame| numbers(frame, 1));
    assert!(
        (value[0] - 2.1 / 1.49).abs() < 0.1 && (upper[0] - value[0] - 1.96 / 1.49f64.sqrt()).abs() < 0.08
    );
    assert!((value[1] - 1.4).abs() < 0.1 && (upper[1] - value[1] - 1.96).abs() < 0.1);
    assert!((imputed(&results, new).0 - 0.95).abs() < 0.015);
    let scores = results.score(table_of(new, 4), &Silent).unwrap();
    assert!(
        (scores.mean() + 2.0 * (1.0 + std::f64::consts::TAU.ln())).abs() < 0.08
            && (mean(scores.distances) - 4.0).abs() < 0.2
    );
}

#[test]
fn every_transform_keeps_the_true_density_the_coverage_and_the_distribution_of_drawn_rows() {
    let plain = values(3500, 4);
    let truth = split(&plain, "{}").0.score(table_of(&plain[6000..], 4), &Silent).unwrap().mean();
    let serial = |step: fn(f64, f64) -> f64| {
        let mut series = plain.clone();
        (4..series.len()).for_each(|at| series[at] = step(series[at - 4], series[at]));
        series
    };
    let raised = Vec::from_iter(plain.iter().map(|x| x.exp()));
    let prices = Vec::from_iter(serial(|before, x| before + 0.01 * x).iter().map(|x| x.exp()));
    let trending = Vec::from_iter(plain.iter().zip(0..).map(|(x, at)| x + 1e-3 * f64::from(at / 4)));
    let by_logarithm = |values: &[f64]| -4.0 * mean(values[6000..].iter().map(|x| x.ln()));
    let cases = [
        (r#"["log2"]"#, &raised, by_logarithm(&raised)),
        (r#"["rank-normal"]"#, &raised, by_logarithm(&raised)),
        (r#"["log-returns", "rank-normal"]"#, &prices, by_logarithm(&prices) + 4.0 * 100f64.ln()),
        (r#"["prewhiten"]"#, &serial(|before, x| 0.8 * before + x), 0.0),
        (r#"["detrend"]"#, &trending, 0.0),
    ];
    for (transforms, all, ln_jacobian) in cases {
        let (results, new) = split(all, &format!(r#"{{"transforms": {transforms}}}"#));
        let score = results.score(table_of(new, 4), &Silent).unwrap().mean();
        assert!((score - truth - ln_jacobian).abs() < 0.1, "{transforms}: {score}");
        assert!((imputed(&results, new).0 - 0.95).abs() < 0.025, "{transforms}");
        let own = results.score(results.sample(1500, 1, &Silent).unwrap(), &Silent).unwrap();
        assert!((mean(own.distances) - 4.0).abs() < 0.3, "{transforms}");
    }
}

#[test]
fn ranks_are_those_of_the_fitted_rows_also_after_saving() {
    let all = values(1501, 4);
    let (results, new) = split(&all, r#"{"transforms": ["rank-normal"]}"#);
    let folder = tempfile::tempdir().unwrap();
    results.save(folder.path()).unwrap();
    let score = |results: &Results, row: &[f64]| results.score(table_of(row, 4), &Silent).unwrap();
    assert!(score(&results, &[-20.0; 4]).distances[0] > 40.0);
    assert_eq!(score(&Results::open(folder.path()).unwrap(), new), score(&results, new));
}

/// The rows have an ordinal x0, an x1 that three regions shift in order, and an x2 that goes with age and with the site.
fn mixed(rows: std::ops::Range<usize>) -> DataFrame {
    let all = values(3000, 4);
    let column = |j: usize, shift: &dyn Fn(usize) -> f64| {
        Values::Numbers(rows.clone().map(|row| all[4 * row + j] + shift(row)).collect())
    };
    let labels = |words: &[&str], period: usize| {
        Values::Text(rows.clone().map(|row| Some(words[row / period % words.len()].into())).collect())
    };
    let age = |row: usize| (row * 7 % 61) as f64;
    let codes = rows.clone().map(|row| {
        Some([-1.0, 0.0, 0.5].partition_point(|&cut| cut < all[4 * row] + 0.03 * (age(row) - 30.0)))
    });
    DataFrame::default()
        .with(
            "x0",
            Values::Ordered {
                codes: codes.collect(),
                levels: ["no", "little", "some", "much"].map(String::from).into(),
            },
        )
        .with("x1", column(1, &|row| 4.0 * (row % 3) as f64))
        .with("x2", column(2, &|row| 0.1 * age(row) + 5.0 * (row / 5 % 2) as f64))
        .with("x3", column(3, &|_| 0.0))
        .with("region", labels(&["west", "middle", "east"], 1))
        .with("age", Values::Numbers(rows.clone().map(age).collect()))
        .with("site", labels(&["a", "b"], 5))
}

const MIXED: &str = r#"{"nominal": ["region"], "adjust_for": ["age"], "center_by": ["site"]}"#;

#[test]
fn levels_and_covariates_come_back_as_the_table_had_them() {
    let results = prepared(MIXED).run(mixed(0..1500), &Silent).unwrap();
    let new = mixed(1500..3000);
    let found = results.predict(new.clone(), &Silent).unwrap();
    let agreement = |column: usize| {
        mean(words(&found.values, column).into_iter().zip(words(&new, column)).map(|(a, b)| a == b))
    };
    assert!(agreement(0) > 0.45 && agreement(4) > 0.95);
    assert!((mean(numbers(&found.probabilities, 0).iter().copied()) - agreement(4)).abs() < 0.02);
    let errors = numbers(&found.values, 2).iter().zip(numbers(&new, 2)).map(|(a, b)| (a - b).powi(2));
    assert!((mean(errors) - 1.0 / 1.49).abs() < 0.07);

    let drawn = results.sample(3000, 1, &Silent).unwrap();
    assert_eq!(
        Vec::from_iter(drawn.columns.iter().map(|own| &*own.name)),
        ["x0", "x1", "x2", "x3", "region", "age", "site"]
    );
    for (column, word, other) in [(4, "east", 1), (0, "much", 1), (0, "much", 5), (6, "b", 2)] {
        let of = |frame: &DataFrame| {
            let has = Vec::from_iter(words(frame, column).into_iter().map(|own| own == word));
            let values =
                Vec::from_iter(numbers(frame, other).iter().zip(&has).filter(|own| *own.1).map(|own| *own.0));
            (mean(has), mean(values))
        };
        let [real, simulated] = [&new, &drawn].map(of);
        assert!(
            (real.0 - simulated.0).abs() < 0.04 && (simulated.1 / real.1 - 1.0).abs() < 0.08,
            "{word}: {real:?} {simulated:?}"
        );
    }

    // Over all the levels, the probabilities of a row that has nothing else add up to 1.
    for column in [0, 4] {
        let mut alone = mixed(0..if column == 0 { 4 } else { 3 });
        let rows = alone.rows();
        (0..5)
            .filter(|&j| j != column)
            .for_each(|j| alone.columns[j].values = Values::Numbers(vec![f64::NAN; rows]));
        alone.columns[5].values = Values::Numbers(vec![50.0; rows]);
        if let Values::Ordered { codes, .. } = &mut alone.columns[0].values {
            *codes = (0..4).map(Some).collect();
        }
        let total: f64 =
            results.score(alone, &Silent).unwrap().log_densities.iter().map(|own| own.exp()).sum();
        assert!((total - 1.0).abs() < 1e-6, "{column}: {total}");
    }
    let mut planning = Planning::new([1000]);
    planning.replications = 1;
    let above = results.plan(&planning, &Silent).unwrap().yields.remove(1);
    assert!(above.edges >= 4.0 && above.found.0 > 0.8, "{above:?}");
}

#[test]
fn a_column_or_a_level_that_does_not_belong_is_named() {
    let results = prepared(MIXED).run(mixed(0..300), &Silent).unwrap();
    let text = |word: &str| Values::Text(vec![Some(word.into())]);
    let with = |column: usize, values: Values| {
        let mut row = mixed(0..1);
        row.columns[column].values = values;
        row
    };
    let mut renamed = mixed(0..1);
    renamed.columns[5].name = "years".into();
    for (row, part) in [
        (with(0, text("lots")), "\"x0\" is \"lots\" on row 1"),
        (with(4, text("north")), "\"region\" is \"north\""),
        (with(6, text("c")), "\"site\" is \"c\""),
        (with(1, text("high")), "\"x1\" is \"high\""),
        (mixed(0..1).with("x9", text("1")), "it has \"x9\""),
        (renamed, "it lacks \"age\", which the fit needs, and it has \"years\""),
    ] {
        let error = results.predict(row, &Silent).unwrap_err().to_string();
        assert!(error.contains(part), "{error}");
    }
    assert!(results.predict(with(4, text("EAST")), &Silent).is_ok());
}

#[test]
fn a_row_is_measured_from_the_other_rows_of_its_unit() {
    let mut all = values(4500, 4);
    all.iter_mut().zip(0..).for_each(|(x, at)| *x += f64::from(at / 12 * 5 % 17));
    let table = |rows: std::ops::Range<usize>| {
        let persons = Vec::from_iter(rows.clone().map(|row| format!("p{}", row / 3)));
        table_of(&all[4 * rows.start..4 * rows.end], 4).with_labels("person", &persons).unwrap()
    };
    let results = prepared(r#"{"unit": ["person"]}"#).run(table(0..1500), &Silent).unwrap();
    let found = results.predict(table(1500..4500), &Silent).unwrap();
    let ends = numbers(&found.lower, 1).iter().zip(numbers(&found.upper, 1));
    let covered =
        mean(ends.zip(all[6000..].chunks(4)).map(|((lower, upper), row)| (*lower..*upper).contains(&row[1])));
    assert!((covered - 0.95).abs() < 0.02, "{covered}");
}

#[test]
fn each_group_of_a_comparison_predicts_from_its_own_means() {
    let mut all = values(600, 4);
    all[1200..].iter_mut().for_each(|x| *x += 10.0);
    let arms = Vec::from_iter((0..600).map(|row| ["a", "b"][row / 300]));
    let table = table_of(&all, 4).with_labels("arm", &arms).unwrap();
    let folder = tempfile::tempdir().unwrap();
    prepared("{}").compare(table, &Grouping::by("arm"), &Silent).unwrap().save(folder.path()).unwrap();
    for (group, centre) in pfgraph::Comparison::open(folder.path()).unwrap().groups().iter().zip([0.0, 10.0])
    {
        let found = group.predict(table_of(&[f64::NAN; 4], 4), &Silent).unwrap();
        assert!((numbers(&found.values, 0)[0] - centre).abs() < 0.2);
    }
}

#[test]
fn under_heavy_tails_a_wild_cell_misleads_neither_the_slopes_nor_its_row() {
    let mut all = values(1000, 8);
    for (row, cells) in all.chunks_mut(8).enumerate() {
        let scale = [0.5, 0.7, 1.0, 1.0, 2.5][row % 5];
        cells.iter_mut().for_each(|x| *x *= scale);
        cells[3] += if row % 250 == 0 { [-80.0, 80.0][row / 250 % 2] } else { 0.0 };
    }
    let results = prepared("{}").run(table_of(&all, 8), &Silent).unwrap();
    let rows =
        [[0.0, 1.0, 2.0, f64::NAN, 1.0, 0.7, 0.5, 0.0], [0.0, 1.0, f64::NAN, 80.0, 0.0, 0.0, 0.0, 0.0]];
    let filled = results.impute(table_of(rows.as_flattened(), 8), &Silent).unwrap().table;
    let [from_neighbours, without_the_wild] = [numbers(&filled, 3)[0], numbers(&filled, 2)[1]];
    assert!(
        (from_neighbours - 2.1 / 1.49).abs() < 0.25 && (without_the_wild - 0.6).abs() < 0.25,
        "{filled:?}"
    );
}
