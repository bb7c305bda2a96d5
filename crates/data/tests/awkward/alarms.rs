//! Clean tables lose nothing, and get no warning that is untrue.

use rand::RngExt;
use rand_distr::{Poisson, StandardNormal};

use crate::sheet::*;

/// Gaussian rows whose graph is a tree: a chain, a few hubs, or at random.
fn latent(seed: u64) -> Vec<Vec<f64>> {
    let mut rng = rng(seed);
    let (rows, columns) =
        ([20, 40, 100, 200, 400][rng.random_range(0..5)], [4, 8, 20, 50, 100][rng.random_range(0..5)]);
    let parent = |j: usize| {
        let parent = [j.max(1) - 1, (j.max(1) - 1) / 6 * 6, rng.random_range(0..j.max(1))][seed as usize % 3];
        (
            parent,
            if j == 0 {
                0.0
            } else {
                rng.random_range(0.3..0.75) * if seed.is_multiple_of(4) && rng.random() { -1.0 } else { 1.0 }
            },
        )
    };
    let parents: Vec<(usize, f64)> = (0..columns).map(parent).collect();
    let row = |_| {
        let mut row = vec![0.0; columns];
        for (j, &(parent, slope)) in parents.iter().enumerate() {
            row[j] =
                slope * row[parent] + (1.0 - slope * slope).sqrt() * rng.sample::<f64, _>(StandardNormal);
        }
        row
    };
    (0..rows).map(row).collect()
}

/// `value` gets the seed, a uniform number of the column's own, the Gaussian value, and a Poisson sampler.
/// Heavy tails, and the `shapes`, are true of some of the tables.
fn assert_no_alarm(shapes: &[&str], value: impl Fn(u64, f64, f64, &mut dyn FnMut(f64) -> f64) -> String) {
    let seeds = std::env::var("PFGRAPH_SEEDS").map_or(200, |seeds| seeds.parse().unwrap());
    let mut alarms = Vec::new();
    for seed in 0..seeds {
        let (latent, mut rng) = (latent(seed), rng(!seed));
        let own: Vec<f64> = latent[0].iter().map(|_| rng.random()).collect();
        let mut cell = |(&x, &own): (&f64, &f64)| match seed % 5 == 0 && rng.random_bool(0.05) {
            true => "NA".into(),
            false => value(seed, own, x, &mut |mean| rng.sample(Poisson::new(mean).unwrap())),
        };
        let header = (1..=own.len()).map(|j| format!("x{j}")).collect();
        let sheet = Sheet(
            [header]
                .into_iter()
                .chain(latent.iter().map(|row| row.iter().zip(&own).map(&mut cell).collect()))
                .collect(),
        );
        let across =
            load_with(sheet.clone().with_labels().transposed().csv(), |options, _| options.transpose = true);
        for outcome in [sheet.load(), across] {
            let table = outcome.table();
            // A sparse column can be constant, or a copy of another, in truth.
            let is_true = |warning: &&pfgraph_data::text::Message| {
                warning.kind == "heavy-tails"
                    || shapes.contains(&&*warning.kind)
                    || (warning.kind == "set-aside" && warning.remedy.is_none())
            };
            let acted = table.remarks.iter().filter(|note| note.remedy.is_some());
            alarms.extend(
                table
                    .messages
                    .iter()
                    .filter(|warning| !is_true(warning))
                    .chain(acted)
                    .map(|said| format!("{seed}: {said}")),
            );
            assert_eq!(table.rows(), latent.len(), "{seed}: {:?}", table.notes);
        }
    }
    assert!(alarms.is_empty(), "{alarms:#?}");
}

#[test]
fn continuous_tables() {
    assert_no_alarm(&[], |seed, own, x, _| match seed / 3 % 4 {
        0 => x.to_string(),
        1 => format!("{:.2}", 10.0 * own + x),
        2 => format!("{:.1}", (100.0 + 15.0 * x) * 10f64.powf(3.0 * own - 1.0)),
        _ => format!("{:.3e}", (x + 9.0 * own).exp()),
    });
}

#[test]
fn answers_on_scales() {
    assert_no_alarm(&["tied-values"], |seed, own, x, _| {
        let (low, high) =
            [(1.0, 5.0), (1.0, 7.0), (0.0, 3.0), (0.0, 10.0), (-3.0, 3.0), (1.0, 9.0), (0.0, 100.0)]
                [seed as usize % 7];
        let range: f64 = high - low;
        ((low + range * (0.25 + 0.5 * own + 0.22 * x)).round().clamp(low, high) + 0.0).to_string()
    });
}

#[test]
fn counts() {
    assert_no_alarm(&["tied-values", "skewed-counts", "low-counts"], |seed, own, x, poisson| {
        let (level, range, noise) =
            [(0.5, 1.0, 0.3), (-1.0, 3.0, 1.0), (4.0, 3.0, 0.4), (1.0, 6.0, 0.8)][seed as usize / 3 % 4];
        poisson((level + range * own + noise * x).exp()).to_string()
    });
}
