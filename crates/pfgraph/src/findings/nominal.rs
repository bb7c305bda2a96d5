//! What is said of nominal variables, and the effects of their levels.

use pfgraph_data::Nominal;
use pfgraph_model::{Estimate, engine::Indicators};
use pfgraph_parallel as parallel;
use pfgraph_text::{Message, listed};

use super::{
    LevelEffect, Network,
    phrases::{counted, remark},
};
use crate::{Record, Result};

/// The report has the effects along so many edges.
const IN_REPORT: usize = 200;

/// Gives the columns of some `nominal` ones among so many `variables`, if there are any.
pub(crate) fn indicators(variables: usize, nominal: &[Nominal]) -> Result<Option<Indicators>> {
    let levels = Vec::from_iter(nominal.iter().map(|own| (own.variable, own.levels.len())));
    Ok((!nominal.is_empty()).then(|| Indicators::new(variables, &levels)).transpose()?)
}

impl Network {
    /// Gives each nominal variable with each other that a selected edge joins it to, in order.
    fn nominal_edges(&self) -> Vec<(&Nominal, usize)> {
        let edges = if self.record.nominal.is_empty() { Vec::new() } else { self.edges() };
        let ends = || edges.iter().flat_map(|edge| [(edge.from, edge.to), (edge.to, edge.from)]);
        let each = self.record.nominal.iter();
        each.flat_map(|own| ends().filter(|pair| pair.0 == own.variable).map(move |pair| (own, pair.1)))
            .collect()
    }

    fn effects_along(&self, nominal: &Nominal, other: usize) -> Vec<LevelEffect> {
        let rows: f64 = nominal.rows.iter().map(|&rows| rows as f64).sum();
        let shares = Vec::from_iter(nominal.rows.iter().map(|&own| own as f64 / rows));
        let estimates =
            self.posterior().map_or(Vec::new(), |own| own.level_effects(nominal.variable, &shares, other));
        let outcomes = self.record.nominal.iter().find(|own| own.variable == other).map(|own| &own.levels);
        let mut effects = Vec::new();
        for ((level, &rows), estimates) in nominal.levels.iter().zip(&nominal.rows).zip(estimates) {
            effects.extend(estimates.into_iter().enumerate().map(
                |(at, Estimate { mean, lower, upper, .. })| LevelEffect {
                    variable: nominal.variable,
                    level: level.clone(),
                    rows,
                    other,
                    other_level: outcomes.map(|levels| levels[at].clone()),
                    effect: mean,
                    interval: (lower, upper),
                },
            ));
        }
        effects
    }

    /// Gives the rows of `level_effects.csv`.
    pub fn level_effects(&self) -> &[LevelEffect] {
        let along = |(nominal, other)| self.effects_along(nominal, other);
        parallel::once(&self.level_effects, || parallel::map(self.nominal_edges(), along).concat()).as_slice()
    }
}

/// Gives the report's table, with a header, of the highest and the lowest level along each edge. It is empty if there is none.
pub(super) fn table(fit: &Network) -> Vec<Vec<String>> {
    let row = |effects: &[LevelEffect]| {
        let by_effect = |a: &&LevelEffect, b: &&LevelEffect| a.effect.total_cmp(&b.effect);
        let shown = |own: &LevelEffect| {
            let outcome = own.other_level.as_ref().map_or(String::new(), |level| format!(", on {level}"));
            format!(
                "{}{outcome}: {:+.2} ({:+.2} to {:+.2})",
                own.level, own.effect, own.interval.0, own.interval.1
            )
        };
        let ends = [effects.iter().max_by(by_effect), effects.iter().min_by(by_effect)].into_iter().flatten();
        [effects[0].variable, effects[0].other]
            .map(|at| fit.names()[at].clone())
            .into_iter()
            .chain(ends.map(shown))
            .collect()
    };
    let edges = fit.level_effects().chunk_by(|a, b| (a.variable, a.other) == (b.variable, b.other));
    let rows = Vec::from_iter(edges.take(IN_REPORT).map(row));
    let header =
        ["Nominal variable", "Its neighbour", "Highest level", "Lowest level"].map(String::from).into();
    (!rows.is_empty()).then_some(header).into_iter().chain(rows).collect()
}

fn names(record: &Record) -> String {
    listed(record.nominal.iter().map(|own| &record.names[own.variable]))
}

/// Gives the summary's sentence, if there are nominal variables.
pub(super) fn sentence(fit: &Network) -> Option<Message> {
    let record = &fit.record;
    (!record.nominal.is_empty()).then(|| {
        let count = fit.edges().iter().filter(|edge| record.is_unsigned(edge.from, edge.to)).count();
        remark(format!(
            "The nominal {} {} {}. Such an edge has a size and no sign, and the level effects say what each level does.",
            names(record),
            if record.nominal.len() == 1 { "has" } else { "have" },
            counted(count, "edge")
        ))
    })
}

/// Gives the same for the methods paragraph.
pub(super) fn methods(record: &Record) -> Option<String> {
    (!record.nominal.is_empty()).then(|| {
        format!(
            "We treated {} as nominal: each was one node, entered by an indicator for every level but the commonest, and the size of \
             its edges was the canonical partial correlation.",
            names(record)
        )
    })
}
