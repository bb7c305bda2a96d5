//! A sparse table gives what the same numbers give in text.

use std::fs;

use flate2::GzBuilder;
use pfgraph_data::{
    DataFrame, Grouping, ReadOptions, Recipe, Table, Transform, Values,
    formats::{Compressed, Entries, Source, Sparse, Watch},
};
use proptest::prelude::*;

use crate::{archives::gzip, sheet::*};

fn counts() -> Sheet {
    let sheet = Sheet::chain("V", 40, 12, |x| x.to_string());
    sheet.map(|_, j, cell| {
        ((1 + j * 5 % 12) as f64 * cell.parse::<f64>().unwrap()).round().max(0.0).to_string()
    })
}

/// The rows that follow the header, listed row by row.
fn market(rows: &[Vec<String>]) -> String {
    let cells =
        rows.iter().zip(1..).flat_map(|(row, i)| row.iter().zip(1..).map(move |(cell, j)| (i, j, cell)));
    let lines: Vec<String> =
        cells.filter(|cell| cell.2 != "0").map(|(i, j, cell)| format!("{i} {j} {cell}\n")).collect();
    format!(
        "%%MatrixMarket matrix coordinate integer general\n%\n{} {} {}\n{}",
        rows.len(),
        rows[0].len(),
        lines.len(),
        lines.concat()
    )
}

fn by_gene(sheet: &Sheet) -> String {
    market(&Sheet(sheet.0[1..].to_vec()).transposed().0)
}

fn most_variable(_: &mut ReadOptions, recipe: &mut Recipe) {
    recipe.exclude = list("V8");
    recipe.transforms = vec![Transform::Log1p];
    recipe.top_variance = "40%".parse().ok();
}

#[test]
fn a_matrix_market_file_either_way_round() {
    let text = market(&counts().0[1..]);
    load(&text).is(&counts().load());
    load_with(gzip(GzBuilder::new(), text.as_bytes()), most_variable)
        .is(&load_with(counts().csv(), most_variable))
        .notes("4 most variable of 11");
    load_with(by_gene(&counts()), |options, _| options.transpose = true).is(&counts().load());
    load_with(&text, |_, recipe| recipe.transforms = vec![Transform::Log2]).fails("logarithm of 0");
    load(&text[..text.len() - 40]).fails("damaged or cut short");
    load(text.clone() + "41 1 3\n").fails("\"41 1 3\", which is no entry");
}

#[test]
fn a_10x_folder_packed_or_not() {
    let genes: String = (1..=12).map(|j| format!("ENSG{j}\tV{j}\tGene Expression\n")).collect();
    let barcodes: String = (0..40).map(|i| format!("cell{i}\n")).collect();
    let files = [("matrix.mtx", by_gene(&counts())), ("features.tsv", genes), ("barcodes.tsv", barcodes)];
    let clean = counts().load();
    for ending in ["", ".gz"] {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in &files {
            let bytes = if ending.is_empty() {
                text.clone().into_bytes()
            } else {
                gzip(GzBuilder::new(), text.as_bytes())
            };
            fs::write(folder.path().join(format!("{name}{ending}")), bytes).unwrap();
        }
        let read = |path: &std::path::Path| {
            Table::read_watched(Source::Path(path), &ReadOptions::default(), &Watch::default())
        };
        for path in [folder.path(), &folder.path().join(format!("matrix.mtx{ending}"))] {
            let table = read(path).unwrap();
            assert_eq!(table.row_labels()[39], "cell39");
            Outcome(Ok(table.prepare(&Recipe::default()).unwrap())).is(&clean).keeps_all();
        }
        let mut archive = tar::Builder::new(Vec::new());
        archive.append_dir_all("filtered", folder.path()).unwrap();
        load(gzip(GzBuilder::new(), &archive.into_inner().unwrap())).is(&clean);
        fs::write(folder.path().join(format!("barcodes.tsv{ending}")), "one\ntwo\n").unwrap();
        assert!(read(folder.path()).unwrap_err().to_string().contains("12 features and 2 barcodes"));
    }
}

#[cfg(feature = "hdf5")]
#[test]
fn an_anndata_file_has_its_descriptions_as_covariates() {
    let centred = |name: &str| {
        load_with(file(name), |_, recipe| {
            recipe.columns = list("x,y");
            recipe.center_by = list("arm");
        })
    };
    centred("declared.h5ad").is(&centred("declared.csv"));
    load(file("declared.h5ad")).sets_aside("arm,depth", "description");
}

/// A frame with the `cells` as a sparse matrix or as columns, and a column of two groups.
fn frame(cells: &[Vec<u8>], is_sparse: bool) -> Table {
    let names: Vec<String> = (0..cells.len()).map(|j| format!("g{j}")).collect();
    let rows = cells[0].len();
    // No two columns vary alike.
    let value = |j: usize, i: usize| f64::from(cells[j][i]) * (1.0 + 0.01 * noise(i, j).abs());
    let mut frame = DataFrame::default();
    if is_sparse {
        let stored =
            |j: usize| (0..rows).filter(move |&i| cells[j][i] > 0).map(move |i| (i as u32, value(j, i)));
        let (places, entries) = (0..cells.len()).flat_map(stored).unzip();
        let starts = (0..=cells.len()).map(|end| (0..end).flat_map(stored).count()).collect();
        let lines = Compressed { length: rows, starts, places, entries: Entries::Numbers(entries) };
        frame = frame.with_sparse(names, Sparse::from_columns(lines).unwrap());
    } else {
        for (j, name) in names.iter().enumerate() {
            frame = frame.with(name, Values::Numbers((0..rows).map(|i| value(j, i)).collect()));
        }
    }
    let arms = (0..rows).map(|i| Some(["a", "b", "b", "c"][i % 4].to_string())).collect();
    Table::from_frame(frame.with("arm", Values::Text(arms)), &ReadOptions::default()).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_most_variable_within_groups_are_those_of_the_dense_table(
        cells in prop::collection::vec(prop::collection::vec(prop_oneof![Just(0u8), 0u8..40], 48), 9),
        is_logged: bool,
    ) {
        let mut recipe = Recipe::default();
        recipe.top_variance = "4".parse().ok();
        recipe.keep = list("g3");
        recipe.transforms.extend(is_logged.then_some(Transform::Log1p));
        let prepare = |is_sparse| frame(&cells, is_sparse).prepare_groups(&recipe, &Grouping::by("arm").of("b", "a")).unwrap();
        let [sparse, dense] = [true, false].map(|is_sparse| prepare(is_sparse).map(|(_, table)| (table.names, table.values)));
        prop_assert_eq!(sparse, dense);
    }
}
