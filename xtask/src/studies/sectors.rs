//! What a list of the pairs of stocks in one sector does, by how well the fit predicts returns that it has not seen.

use std::{fs::File, path::Path};

use anyhow::{Context, Result};
use pfgraph::{
    Analysis, Claim, Known, Silent,
    data::{Recipe, Transform, prepare, read, read_text_rows},
};

use super::held_out::{FOLDS, Split};

/// Rows are held out in runs of this many, so that their neighbours in time give little away.
const BLOCK: usize = 13;

/// Prints a row for each fold. The `sectors` have a header, and then a ticker and its sector in each row.
pub fn run(prices: &Path, sectors: &Path) -> Result<()> {
    let mut recipe = Recipe::default();
    recipe.transforms = vec![Transform::LogReturns, Transform::RankNormal];
    let returns = prepare(read(File::open(prices)?, &Default::default())?, &recipe)?;
    let rows = read_text_rows(File::open(sectors)?)?;
    let stocks = Vec::from_iter(rows.iter().skip(1).filter_map(|row| row.first().zip(row.get(1))));
    let mut claims = Vec::new();
    for (at, &(one, sector)) in stocks.iter().enumerate() {
        let alike = stocks[..at].iter().filter(|other| other.1 == sector);
        claims.extend(alike.map(|other| Claim::expected(one, other.0)));
    }
    let mut listed = Analysis::default();
    listed.model.known = Some(Known::new(claims));
    println!(
        "| fold | held out, no list | with the list | gain | edges, no list | with the list | times as likely |"
    );
    println!("|--:|{}", "--:|".repeat(6));
    for fold in 0..FOLDS {
        let split = Split::of_fold(&returns, BLOCK, fold);
        let fits =
            [Analysis::default().run(split.training()?, &Silent)?, listed.run(split.training()?, &Silent)?];
        let [plain, helped] = fits.each_ref().map(|fit| split.score(&fit.matrices().0));
        let (plain, helped) = plain.zip(helped).context("a fit left out a stock")?;
        let times = fits[1].sources().first().and_then(|source| source.times_as_likely());
        let [before, after] = fits.map(|fit| fit.edges().len());
        let times = times.context("no pair of the stocks is in one sector")?;
        println!(
            "| {} | {plain:.4} | {helped:.4} | {:+.4} | {before} | {after} | {times:.1} |",
            fold + 1,
            helped - plain
        );
    }
    Ok(())
}
