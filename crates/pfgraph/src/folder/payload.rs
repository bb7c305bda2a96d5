//! What the binary file of a result holds: each network in turn, and then the frozen preparations. Changing this needs a new format version.
//!
//! The file is the 8 bytes `PFGRAPH\0`, the format version, a payload in the postcard encoding, and the CRC-32 of all
//! that. The version and the checksum are little-endian 32-bit integers. In the payloads, `[T]` is a sequence and
//! `T?` an option:
//!
//! ```text
//! draws.bin      scales: [f64], chains: [[draw]], links: [chain_links], then causes if there are any,
//!                and then rows if the summary has `worth`
//! draw           sweep: usize, log_likelihood: f64, diagonal: [f32], factors: u32,
//!                row_starts: [u32], columns: [u32], values: [f32]
//! chain_links    draws: [draw_links], tallies: [tally]
//! draw_links     row_starts: [u32], entries: [(column: u32, value: f32)]
//! tally          after: usize, sweeps: usize, sums: [(position: usize, sum: f32)]
//! causes         scores: [[f64]], loadings: [[f64]], rows: [usize], labels: [string]
//! rows           positions: [usize], labels: [string], weights: [f32], survey_weights: [f32],
//!                tail_weights: [f32], distances: [f32], look_alikes: [[usize]]
//! ```
//!
//! ```text
//! of a comparison, for each group: (draws as above, causes?, rows as above), and then the draws of the differences,
//!                and among more than two groups those of each one's own links
//! ```
//!
//! ```text
//! of a diary, draws as above: contemporaneous, any between persons, the lags between variables,
//!                then person_lags: [f32], and the own lags
//! ```
//!
//! ```text
//! estimate.bin   diagonal: [f64], entries: [entry], background_probability: f64?
//! entry          position: usize, precision: f64, partial_correlation: f64,
//!                probability: f64?, selected: bool
//! ```
//!
//! ```text
//! either ends    with [frozen], one for the table or for each group, unless it is of a diary or an earlier fit
//! frozen         variables: [(steps: [[step]], words, missing: f64)], covariates: [covariate], trend?, intake
//! ```
//!
//! A draw holds the diagonal of Ω for the standardised data, L = diag(Ω)^(−½) Λ, and each link divided by √(ω_ii
//! ω_jj), so that ρ_ij = −L_i · L_j − link. L is in compressed sparse rows, or dense by rows if `row_starts` is
//! empty. Under the `pseudo` kernel it is dense with no columns. The links are in compressed sparse rows of the lower
//! triangle. `scales` are the standard deviations that the columns were divided by; with a latent table, those of E.
//! The pair i < j, counted from zero, has position j(j − 1)/2 + i.
//!
//! A tally covers `sweeps` sweeps that follow sweep `after`. It sums each link's conditional probability over its two
//! visits in each sweep, or twice that of the `pseudo` kernel's one. `links` has an item for each chain, or none in a
//! model without links.
//!
//! A group's draws hold the sum of the shared links and its own. A draw of the differences has no columns, ones on
//! its diagonal, and a link for each pair at which any group has an own link, whose ρ is B's less A's, or among more
//! the largest less the least. A draw of own links holds their values alone.
//!
//! With nominal variables a draw is over their indicators. That of a variable's second level is at its own position,
//! and the others follow the last variable.
//!
//! A draw of lags is a graph of 2d variables, with links alone. The lag from i to j is the ρ of the pair i and d + j,
//! and the diagonal holds the persons' spread. `person_lags` has a d × d matrix for each person, by rows, and row i
//! has what variable i predicts.
//!
//! A `frozen` is what new rows take. Its parts are the types of the same names in `crates/data/src/frozen`.
//!
//! Each list of `rows` but the first may be empty, and places in the table count from 0.
//!
//! Versions 1 and 2 have no `worth`, `rows`, `known`, `spike`, `diary`, `nominal` or `frozen`, and at most two
//! groups. Version 1 has no links: its `draws.bin` ends after `chains`, and its settings lack `links`. It has no
//! `data_warnings`, `moves` or `latent`, and `solver.lambda` may be `null`, for a penalty that overflowed. `select`
//! and `report` leave a folder in its version.

use std::{io, path::Path, sync::Arc};

use pfgraph_data::staged::MOST_GROUPS;
use pfgraph_model::Posterior;
use serde::{Serialize, Serializer, de::DeserializeOwned, ser::SerializeTuple};

use super::container;
use crate::{
    Error, Findings, Record, Result, Role,
    findings::{Fitted, causes::Found, nominal::indicators, point::Point, rows::FittedRows},
};

struct Payload<'a>(&'a Findings);

impl Serialize for Payload<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // The encoding gives a tuple no length and no frame.
        let mut parts = serializer.serialize_tuple(0)?;
        for (network, role) in self.0.networks.iter().zip(self.0.record.roles()) {
            network.point().iter().try_for_each(|point| parts.serialize_element(point))?;
            network.posterior().iter().try_for_each(|posterior| parts.serialize_element(posterior))?;
            match role {
                Role::Group(_) => parts.serialize_element(&network.causes())?,
                _ => network.causes().iter().try_for_each(|causes| parts.serialize_element(causes))?,
            }
            network.rows().iter().try_for_each(|rows| parts.serialize_element(rows))?;
            network.person_lags().iter().try_for_each(|lags| parts.serialize_element(lags))?;
        }
        let preparations = self.0.record.preparations();
        if !preparations.is_empty() {
            parts.serialize_element(&preparations)?;
        }
        parts.end()
    }
}

/// Writes the whole file, and returns its checksum.
pub fn encode(out: &mut dyn io::Write, findings: &Findings) -> io::Result<u32> {
    container::write(out, &Payload(findings))
}

/// Makes the record's selection in the payload of the file at `path`.
pub fn decode(mut payload: Vec<u8>, record: Record, path: &Path) -> Result<Findings> {
    // Version 1 ended before the list of links. A zero is that list when it is empty.
    payload.extend((record.format_version == 1).then_some(0));
    let mut rest = &payload[..];
    let fitted = record.roles().into_iter().map(|role| network(&mut rest, &record.of(role), role)).collect();
    // Earlier fits end here.
    let preparations = if rest.is_empty() { Some(Vec::new()) } else { take(&mut rest) };
    drop(payload);
    match Option::zip(fitted, preparations.and_then(|own| record.with_preparations(own))) {
        Some((fitted, record)) if matches!(record.groups.len(), 0 | 2..=MOST_GROUPS) => {
            Findings::new(record, fitted)
        }
        _ => Err(Error::damaged(path, "its content does not match summary.json")),
    }
}

fn network(rest: &mut &[u8], record: &Record, role: Role) -> Option<Fitted> {
    let variables = record.names.len();
    if record.selection.is_none() {
        let point: Point = take(rest)?;
        return (role == Role::Whole && record.nominal.is_empty() && point.is_valid(variables))
            .then_some(Fitted::Point(point));
    }
    let mut posterior: Posterior = take(rest)?;
    if let Some(indicators) = indicators(variables, &record.nominal).ok()? {
        posterior = posterior.with_indicators(&indicators).ok()?;
    }
    (posterior.variables() == variables).then_some(())?;
    if role.has_precision() {
        posterior = posterior
            .drawn_under(record.known.pairs().ok()?, record.settings.analysis.model.edge_prior)
            .ok()?;
    }
    let causes: Option<Found> = match role {
        Role::Group(_) => take(rest)?,
        _ if record.hidden() > 0 => take(rest),
        _ => None,
    };
    let fits =
        causes.as_ref().map_or(record.hidden() == 0, |found| found.is_valid(variables, record.hidden()));
    let rows = match record.worth {
        Some(_) => Some(Arc::new(take(rest).filter(FittedRows::is_valid)?)),
        None => None,
    };
    let person_lags = match record.diary.as_ref().filter(|_| role == Role::CrossLags) {
        Some(diary) => {
            let is_whole = |lags: &Vec<f32>| lags.len() == diary.persons.len() * (variables / 2).pow(2);
            Some(Arc::new(take(rest).filter(is_whole)?))
        }
        None => None,
    };
    fits.then(|| Fitted::Draws {
        posterior: Arc::new(posterior),
        causes: causes.map(Arc::new),
        rows,
        person_lags,
    })
}

fn take<T: DeserializeOwned>(rest: &mut &[u8]) -> Option<T> {
    let (value, after) = postcard::take_from_bytes(rest).ok()?;
    *rest = after;
    Some(value)
}
