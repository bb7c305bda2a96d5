//! The words for what the rows were found to be worth.

use pfgraph_model::engine::Inflation;
use pfgraph_text::{Message, quoted};

use super::{
    Network,
    phrases::{and, counted, remark},
    record::WorthRecord,
    rows::OUTLYING,
};
use crate::Record;

/// A reason is named if it accounts for this share of what the rows lost.
const NAMED: f64 = 0.15;

impl WorthRecord {
    /// Says why the rows are worth fewer, the largest reason first. It is `None` if they are not.
    fn reasons(&self, record: &Record) -> Option<String> {
        let Inflation { weights, tails, units, neighbours, copies, subjects, ordinal } = self.inflation;
        let mut all = [
            (weights, "their weights are unequal"),
            (tails, "some lie far from the others"),
            (units, "the rows of a unit are alike"),
            (neighbours, "neighbouring rows are alike"),
            (copies, "many are near copies of each other"),
            (subjects, "the edges vary from one unit to another"),
            (ordinal, "their ordinal values tell less"),
        ];
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        let total: f64 = all.iter().map(|own| own.0).sum();
        let named = all.iter().filter(|own| own.0 >= NAMED * total).map(|own| own.1.to_string());
        (self.degrees_of_freedom < record.data.degrees_of_freedom).then(|| and(&Vec::from_iter(named)))
    }

    /// Gives the number of independent rows, to two or three digits.
    fn about(&self) -> f64 {
        let step = 10f64.powf((self.rows / 2.0).log10().floor() - 1.0).max(1.0);
        (self.rows / step).round() * step
    }
}

/// Says what was done about the rows, if anything was.
pub(super) fn sentences(fit: &Network) -> Vec<Message> {
    let record = &fit.record;
    let Some(worth) = &record.worth else { return Vec::new() };
    let tails = worth.tail_freedom.map(|_| {
        let far = match fit.rows().map_or(0, |rows| rows.outlying()) {
            0 => String::new(),
            count => format!(
                ", and {} more than {OUTLYING} times as far out as a typical one",
                counted(count, "row")
            ),
        };
        format!("The table has heavy tails{far}, so rows that lie far out were given less weight.")
    });
    let fewer = worth.reasons(record).map(|reasons| {
        format!(
            "Your {} rows are worth about {} independent ones, because {reasons}.",
            record.data.rows,
            worth.about()
        )
    });
    let mut sentences: Vec<Message> = tails.into_iter().chain(fewer).map(remark).collect();
    if let Some(last) =
        sentences.last_mut().filter(|_| worth.inflation.copies > 0.0 || worth.tail_freedom.is_some())
    {
        *last = last.clone().advise("Each row's weight and look-alikes are in rows.csv.", []);
    }
    sentences
}

/// Gives the same for a paper's methods section, of a fit or of each of the `groups`.
pub(super) fn methods(groups: &[&Network]) -> Vec<String> {
    let Some(first) = groups[0].record.worth.as_ref() else { return Vec::new() };
    let recipe = &groups[0].record.settings.analysis.preparation;
    let weighted =
        first.weights.as_ref().map(|name| format!("The observations were weighted by {}.", quoted(name)));
    let sampled = first
        .sampling_units
        .map(|_| format!("Their sampling units were those of {}.", and(&recipe.sampling_units)));
    let mut found = Vec::new();
    for (fit, letter) in groups.iter().zip('A'..) {
        let Some(worth) = &fit.record.worth else { continue };
        let whose = if groups.len() > 1 { format!(" of group {letter}") } else { String::new() };
        found.extend(worth.tail_freedom.map(|freedom| {
            format!("To allow for heavy tails, the observations{whose} were weighted as under a multivariate t distribution with {freedom} degrees of freedom.")
        }));
        found.extend(worth.reasons(&fit.record).map(|reasons| {
            format!(
                "By a sandwich estimate, the {} observations{whose} were counted as {:.0} independent ones, because {reasons}.",
                fit.record.data.rows, worth.rows
            )
        }));
    }
    if found.is_empty() && first.examined {
        found.push(
            "The observations showed neither heavy tails nor dependence, and so all counted in full.".into(),
        );
    }
    weighted.into_iter().chain(sampled).chain(found).collect()
}
