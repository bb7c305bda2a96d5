//! Making one fit of its shards.

use std::path::Path;

use pfgraph_text::{Message, Setting};

use super::{
    Existing,
    checkpoint::{differences, identity},
    files::Kind,
    publish,
    shard::{self, Label},
    staging::Folder,
};
use crate::{Error, Observer, Results, results::sampled::Sampled};

/// The most missing shards that an error names.
const MOST_NAMED: usize = 20;

impl Results {
    /// The fit whose [shards](crate::Analysis::run_shard) are in these folders, in any order. Its selection and its
    /// categories are those of the first shard.
    ///
    /// # Errors
    /// If a shard is missing, repeated, unfinished or damaged, or of other data or settings than the rest.
    pub fn merge(shards: &[impl AsRef<Path>]) -> Result<Self, Error> {
        let mut parts =
            in_order(&shards.iter().map(AsRef::as_ref).collect::<Vec<_>>())?.into_iter().map(shard::chains);
        let mut whole =
            parts.next().ok_or_else(|| Message::new("shards", "there are no shards to merge"))??;
        for part in parts {
            let Sampled { record, share, .. } = part?;
            whole.share = whole.share.join(share)?;
            for (stage, seconds) in record.timings {
                *whole.record.timings.entry(stage).or_default() += seconds;
            }
        }
        whole.into_results()
    }

    /// As [`merge`](Self::merge), and saves the fit in a folder. A fit that is there already is replaced only under
    /// [`Existing::Overwrite`]. The observer hears the warnings on the table.
    ///
    /// # Errors
    /// As there, or if the folder holds a fit, is in use, or cannot be written.
    pub fn merge_in(
        shards: &[impl AsRef<Path>],
        folder: impl AsRef<Path>,
        existing: Existing,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let admit = || {
            if existing == Existing::Overwrite {
                Ok(())
            } else {
                Existing::Refuse.check(folder.as_ref(), Kind::Fit)
            }
        };
        // This look only saves merging in vain. The one under the lock decides.
        admit()?;
        let (results, folder) =
            (Self::merge(shards)?.spelt(observer.spelling()), Folder::create(folder.as_ref())?);
        admit()?;
        results.data_warnings().iter().for_each(|warning| observer.warning(warning));
        publish::whole(&folder, &results).map(|()| results)
    }
}

/// The folders by the numbers of their shards, if those make up one fit.
fn in_order<'a>(folders: &[&'a Path]) -> Result<Vec<&'a Path>, Error> {
    let refuse = |cause: String, remedy: &str, settings: &[Setting]| {
        Err(Message::new("shards", cause).advise(remedy, settings.to_vec()).into())
    };
    let (mut numbered, mut first) = (Vec::new(), None);
    for &folder in folders {
        let Label { number, count, record } = shard::label(folder)?;
        let mut own = identity(&record);
        own["number of shards"] = count.into();
        let (other, theirs, _) = &*first.get_or_insert((folder, own.clone(), count));
        let differences = differences(theirs, &own, "the data differ", |name, one, other| {
            format!("the setting {name} is {one} in one and {other} in the other")
        });
        if !differences.is_empty() {
            let (one, other) = (other.display(), folder.display());
            let cause = format!("{one} and {other} are shards of different fits: {}", differences.join("; "));
            return refuse(cause, "Run every shard on the same table, with the same settings", &[]);
        }
        numbered.push((number, folder));
    }
    numbered.sort_by_key(|shard| shard.0);
    let count = first.map_or(0, |first| first.2);
    if let Some([(number, one), (_, other)]) = numbered.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        let cause =
            format!("shard {number}/{count} is repeated, in {} and {}", one.display(), other.display());
        return refuse(cause, "Give each once", &[]);
    }
    let is_missing = |number: &usize| numbered.binary_search_by_key(number, |shard| shard.0).is_err();
    let missing: Vec<String> =
        (1..=count).filter(is_missing).take(MOST_NAMED).map(|at| format!("{at}/{count}")).collect();
    let cause = match (count - numbered.len(), missing.join(", ")) {
        (0, _) => return Ok(numbered.into_iter().map(|shard| shard.1).collect()),
        (1, name) => format!("shard {name} is missing"),
        (all, names) if all > MOST_NAMED => format!("{all} shards are missing, among them {names}"),
        (_, names) => format!("shards {names} are missing"),
    };
    refuse(
        cause,
        "Add the folder of each, or run it first, as with {}",
        &[Setting::word("shard", &missing[0])],
    )
}
