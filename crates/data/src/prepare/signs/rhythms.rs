//! Trends and daily rhythms that a diary's persons share. Two variables that have one seem to predict each other.

use pfgraph_linalg::{dot, unit};
use pfgraph_text::Setting;

use crate::{
    design::{Occasions, count},
    listed,
    prepare::{Recipe, Transform, regress::residualise, work::Work},
    quoted,
    remarks::with_names,
    sign::{Sign, Symptom},
};

/// A pattern does harm if it has this share of two variables' variance within persons, …
const HARMFUL: f64 = 0.04;

/// … and it is taken as real at this many times its share by chance, for one degree of freedom.
const BEYOND_CHANCE: f64 = 12.0;

/// With more different times than this, they are no times of day, and no waves.
const MOST_SLOTS: usize = 30;

/// Looks at the residuals of a diary with these `occasions`.
pub(super) fn warnings(work: &Work, occasions: &Occasions, recipe: &Recipe) -> Vec<Symptom> {
    let rows = work.rows();
    let predecessors = work.design.predecessors(rows);
    let directions = Vec::from_iter(work.variables.iter().map(|variable| unit(&variable.values)));
    // A series that follows itself shows a slow pattern more often by chance.
    let noise = |values: &[f64]| {
        let products = (0..rows).filter_map(|row| Some(values[row] * values[predecessors[row]? as usize]));
        let likeness = products.sum::<f64>().clamp(0.0, 0.99);
        (1.0 + likeness) / (1.0 - likeness) / rows as f64
    };
    let showing = |share: &dyn Fn(&[f64]) -> f64, freedom: usize| {
        let chance = BEYOND_CHANCE + 2.0 * (freedom as f64 - 1.0);
        let shows = |values: &[f64]| share(values) > HARMFUL.max(chance * noise(values));
        let names = work.variables.iter().zip(&directions).filter(|own| shows(own.1)).map(|own| &own.0.name);
        Some(Vec::from_iter(names)).filter(|names| names.len() > 1).map(listed)
    };
    let harm = "which can create false temporal and contemporaneous edges between them";

    let mut clock = occasions.clock.clone();
    residualise(&mut [&mut clock], &[], &work.design, rows);
    let clock = unit(&clock);
    let trending =
        showing(&|values| dot(values, &clock).powi(2), 1).filter(|_| !recipe.wants(Transform::Detrend));
    let trend = trending.map(|names| {
        let cause = format!("There is a trend over time in {names}, {harm}.");
        Sign::Trends.shown(cause).advise("Allow for it with {}.", [Setting::word("transform", "detrend")])
    });

    let slots = count(&occasions.slots);
    let by_slot = |values: &[f64]| {
        let mut sums = vec![[0.0; 2]; slots];
        for (&slot, &value) in occasions.slots.iter().zip(values).filter(|cell| *cell.1 != 0.0) {
            let own = &mut sums[slot as usize];
            *own = [own[0] + value, own[1] + 1.0];
        }
        sums.iter().map(|[sum, count]| sum * sum / count.max(1.0)).sum()
    };
    let time = occasions.time.as_ref().filter(|_| slots <= MOST_SLOTS && 2 * slots <= rows);
    let rhythm = time.and_then(|time| {
        let cause =
            format!("The means of {} change with {}, {harm}.", showing(&by_slot, slots - 1)?, quoted(time));
        Some(Sign::Rhythms.shown(cause).advise("Allow for that with {}.", [with_names("center_by", time)]))
    });
    trend.into_iter().chain(rhythm).collect()
}
