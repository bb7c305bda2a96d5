//! The application that compares two groups: the personality items of `bfi.csv`, by gender.

use std::path::Path;

use anyhow::Result;
use pfgraph::{Analysis, Annotation, Existing, Silent, data::Grouping};

/// Each has five items, named by its first letter and a number.
const TRAITS: [&str; 5] = ["Agreeableness", "Conscientiousness", "Extraversion", "Neuroticism", "Openness"];

/// Saves the comparison in `folder`, and gives its part of the applications' page.
pub fn by_gender(table: &Path, folder: &Path) -> Result<String> {
    let mut analysis = Analysis::default();
    analysis.preparation.columns = vec!["A1:O5".into()];
    let items = |name: &'static str| (1..=5).map(move |item| (format!("{}{item}", &name[..1]), name));
    analysis.annotation = Some(Annotation::new(TRAITS.into_iter().flat_map(items)));
    let comparison =
        analysis.compare_in(table, &Grouping::by("gender"), folder, Existing::Resume, &Silent)?;
    let mut page = format!(
        "### bfi by gender\n\n{}\n\n| pair | A | B | B less A | 95% interval | probability |\n|---|--:|--:|--:|---|--:|\n",
        comparison.summary().join(" ")
    );
    // Every pair that is more likely to differ than not.
    for pair in comparison.select(0.5)?.differences() {
        let [from, to] = [pair.from, pair.to].map(|end| &comparison.names()[end]);
        let [a, b] = pair.partial_correlations;
        page += &format!(
            "| {from}–{to} | {a:.2} | {b:.2} | {:+.2} | {:+.2} to {:+.2} | {:.2} |\n",
            pair.difference, pair.interval.0, pair.interval.1, pair.probability
        );
    }
    Ok(page + "\n")
}
