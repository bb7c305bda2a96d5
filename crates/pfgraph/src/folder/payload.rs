//! What the binary file of a result holds: each network in turn, and then the frozen preparations. Changing this needs a new format version.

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
