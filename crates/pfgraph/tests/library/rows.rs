//! Rows that carry a unit, a time or a weight.

use pfgraph::{Results, Silent, data::staged::RowDesign};

use crate::{analysis, short, table_of, values};

fn pairs(results: &Results) -> Vec<(usize, usize)> {
    let mut pairs: Vec<_> = results.edges().iter().map(|edge| (edge.from, edge.to)).collect();
    pairs.sort_unstable();
    pairs
}

const CHAIN: [(usize, usize); 5] = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)];

#[test]
fn the_graph_is_the_one_within_units() {
    let mut values = values(400, 6);
    for (i, row) in values.chunks_mut(6).enumerate() {
        [0, 5].into_iter().for_each(|j| row[j] += 3.0 * (i / 50) as f64);
    }
    assert!(pairs(&short().run(table_of(&values, 6), &Silent).unwrap()).contains(&(0, 5)));
    let design = RowDesign { units: Some((0..400).map(|i| i / 50).collect()), ..RowDesign::default() };
    assert_eq!(
        pairs(&short().run(table_of(&values, 6).with_design(design).unwrap(), &Silent).unwrap()),
        CHAIN
    );
}

#[test]
fn a_lag_crosses_no_unit_and_no_gap_in_time() {
    let design = RowDesign {
        units: Some((0..200).map(|i| i / 50).collect()),
        times: Some((0..200).map(|i| i + i64::from(i >= 20)).collect()),
        ..RowDesign::default()
    };
    let prices: Vec<f64> = values(200, 6).into_iter().map(f64::exp).collect();
    for transform in ["prewhiten", "log-returns"] {
        let json =
            format!(r#"{{"model": {{"iterations": 40}}, "preparation": {{"transforms": ["{transform}"]}}}}"#);
        let table = table_of(&prices, 6).with_design(design.clone()).unwrap();
        let summary = analysis(&json).run(table, &Silent).unwrap().summary();
        assert!(summary[0].contains("from 195 observations"), "{summary:?}");
    }
}

#[test]
fn rows_of_little_weight_do_little_harm() {
    let mut values = values(400, 6);
    for (i, row) in values.chunks_mut(6).enumerate().step_by(40) {
        row[0] = 30.0 * (i as f64).cos();
        row[5] = row[0];
    }
    let mut alike = short();
    alike.model.rows = Some(pfgraph::Rows::Independent);
    assert!(pairs(&alike.run(table_of(&values, 6), &Silent).unwrap()).contains(&(0, 5)));
    let weights = Some((0..400).map(|i| if i % 40 == 0 { 1e-4 } else { 1.0 }).collect());
    let design = RowDesign { weights, ..RowDesign::default() };
    assert!(table_of(&values[6..], 6).with_design(design.clone()).is_err());
    assert_eq!(pairs(&alike.run(table_of(&values, 6).with_design(design).unwrap(), &Silent).unwrap()), CHAIN);
}
