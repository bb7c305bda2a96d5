//! Which variables are parts, and which of those share a total.

use std::ops::Range;

use crate::sheet::*;

const ROWS: usize = 150;

/// Counts whose depth is the one with this `source`. Each source is independent of the others.
fn counts(name: impl Fn(usize) -> String, parts: usize, source: usize, seed: usize) -> Sheet {
    let count = |i: usize, j: usize| {
        (6.0 + 0.8 * noise(i, 900 + source) + 0.7 * noise(i, 40 * seed + j)).exp().round()
    };
    Sheet::chain("", ROWS, parts, |_| String::new()).with_header(name).map(|i, j, _| count(i, j).to_string())
}

fn series(prefix: &str, parts: usize, source: usize, seed: usize) -> Sheet {
    counts(|j| format!("{prefix}{j}"), parts, source, seed)
}

fn beside(mut left: Sheet, right: Sheet) -> Sheet {
    left.0.iter_mut().zip(right.0).for_each(|(row, more)| row.extend(more));
    left
}

fn by_rows(sheet: Sheet, change: impl Fn(f64, &[f64]) -> String) -> Sheet {
    let rows: Vec<Vec<f64>> =
        sheet.0[1..].iter().map(|row| row.iter().map(|cell| cell.parse().unwrap()).collect()).collect();
    sheet.map(|i, j, _| change(rows[i][j], &rows[i]))
}

fn percentages(counts: Sheet) -> Sheet {
    by_rows(counts, |count, row| format!("{:.2}", 100.0 * count / row.iter().sum::<f64>()))
}

fn with_environment(sheet: Sheet) -> Sheet {
    sheet.with_column(0, "pH", |i, _| format!("{:.2}", 7.0 + 0.5 * noise(i, 800))).with_column(
        0,
        "frost",
        |i, _| format!("{:.1}", 4.0 * noise(i, 801)),
    )
}

fn composed(sheet: &Sheet) -> Outcome {
    load_with(sheet.csv(), |_, recipe| recipe.compositional = true)
}

fn with_parts(sheet: &Sheet, parts: &str) -> Outcome {
    load_with(sheet.csv(), |_, recipe| recipe.parts = list(parts))
}

#[track_caller]
fn assert_blocks(outcome: &Outcome, blocks: impl IntoIterator<Item = Range<usize>>) {
    let blocks: Vec<Vec<usize>> = blocks.into_iter().map(Vec::from_iter).collect();
    assert_eq!(outcome.is_quiet().keeps_all().table().blocks, blocks);
}

#[test]
fn measurements_beside_counts_or_shares_are_no_parts() {
    let taxa = series("otu", 9, 0, 0);
    assert_blocks(&composed(&taxa), Some(0..9));
    assert_blocks(&composed(&with_environment(taxa.clone())), Some(2..11));
    assert_blocks(&composed(&with_environment(percentages(taxa.clone()))), Some(2..11));
    let aged = taxa.clone().with_column(9, "age", |i, _| (50.0 + 9.0 * noise(i, 802)).round().to_string());
    assert_blocks(&composed(&aged), Some(0..9));
    composed(&taxa.with_column(9, "sex", |i, _| (i % 2).to_string())).warns("perhaps measurements: \"sex\"");
}

#[test]
fn estimated_counts_are_parts() {
    let named = counts(|j| char::from(b'a' + j as u8).to_string(), 9, 0, 0);
    assert_blocks(
        &composed(&named.map(|i, j, cell| if j % 3 == 0 { format!("{cell}.{i}") } else { cell.into() })),
        Some(0..9),
    );
}

#[test]
fn parts_are_split_where_names_and_depths_both_differ() {
    let bacteria = series("16S_", 7, 0, 0);
    assert_blocks(&composed(&beside(bacteria.clone(), series("ITS_", 5, 1, 1))), [0..7, 7..12]);
    assert_blocks(&composed(&beside(bacteria.clone(), series("ITS_", 5, 0, 1))), Some(0..12));
    let shares = percentages(counts(|j| format!("16S_{}", 7 + j), 5, 1, 1));
    assert_blocks(&composed(&beside(percentages(bacteria.clone()), shares.clone())), [0..7, 7..12]);
    assert_blocks(&composed(&beside(bacteria, shares)), [0..7, 7..12]);
}

#[test]
fn a_change_of_depth_without_names_gets_a_remedy_that_works() {
    let sheet = beside(series("", 7, 0, 0), series("", 6, 1, 1)).with_header(|j| format!("t{j}"));
    composed(&sheet).warns("`parts = t0:t6,t7:t12`");
    assert_blocks(&with_parts(&sheet, "t0:t6,t7:t12"), [0..7, 7..13]);
    assert_blocks(&with_parts(&sheet, "t1,t2,t3"), Some(1..4));
    with_parts(&sheet, "t0:t6,t6:t12").fails("\"t6\" is in two blocks");
    with_parts(&sheet, "t0:t6,t7:t8").fails("2 remain in \"t7\" to \"t8\"");
}

#[test]
fn parts_that_go_with_their_neighbours_are_one_block() {
    let wave = |i: usize, j: usize| (j..j + 8).map(|k| 0.35 * noise(i, k)).sum::<f64>();
    let taxa = series("otu", 40, 0, 0).map(|i, j, _| (6.0 + wave(i, j)).exp().round().to_string());
    assert_blocks(&composed(&taxa), Some(0..40));
}

#[test]
fn centred_log_ratios_are_the_shares_that_they_came_from() {
    let taxa = series("otu", 9, 0, 0);
    let ratios = by_rows(taxa.clone(), |count, row| {
        (count.ln() - row.iter().map(|x| x.ln() / 9.0).sum::<f64>()).to_string()
    });
    let shares = by_rows(taxa.clone(), |count, row| (count / row.iter().sum::<f64>()).to_string());
    ratios.load().warns("centred log-ratios, or centred within each row, use `compositional");
    composed(&ratios).is(&composed(&shares)).notes("as centred log-ratios");
    let rounded = by_rows(ratios, |ratio, _| format!("{ratio:.3}"));
    assert_blocks(&composed(&with_environment(rounded)), Some(2..11));
    composed(&by_rows(taxa, |count, _| (count.ln() - 6.0).to_string()))
        .fails("no count or share is negative");
}
