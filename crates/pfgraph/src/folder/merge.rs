//! Making one fit of its shards.

use std::path::Path;

use pfgraph_text::{Message, Setting};

use super::{
    Existing,
    identity::Identity,
    open, publish,
    shard::{self, Label},
    staging::Folder,
};
use crate::{Findings, Kind, Observer, Result, Shard, findings::sampled::Sampled, refusal};

/// An error names at most this many missing shards.
const MOST_NAMED: usize = 20;

/// Gives the findings whose shards are in these folders, in any order. They must be of the kind that is `wanted`.
pub fn merge(folders: &[impl AsRef<Path>], wanted: Option<Kind>) -> Result<Findings> {
    let folders = in_order(&folders.iter().map(AsRef::as_ref).collect::<Vec<_>>())?;
    let first = folders.first().ok_or_else(|| Message::new("shards", "there are no shards to merge"))?;
    let Sampled { record, rows, mut shares } = shard::chains(first)?;
    let mut record = open::require_kind(record, wanted, first)?;
    for folder in &folders[1..] {
        let Sampled { record: own, shares: more, .. } = shard::chains(folder)?;
        let joined = shares.into_iter().zip(more).map(|(share, next)| share.join(next));
        shares = joined.collect::<Result<_, _>>()?;
        for (stage, seconds) in own.timings {
            *record.timings.entry(stage).or_default() += seconds;
        }
        // What does not change the draws need be given to only one shard.
        record.categories = own.categories.into_iter().chain(record.categories).collect();
        record.matrices &= own.matrices;
    }
    Sampled { record, rows, shares }.into_findings()
}

/// Merges them and saves the findings in a folder. The observer hears the warnings on the table.
pub fn merge_in(
    folders: &[impl AsRef<Path>],
    wanted: Option<Kind>,
    out: &Path,
    existing: Existing,
    observer: &dyn Observer,
) -> Result<Findings> {
    let findings = merge(folders, wanted)?.spelt(observer.spelling());
    let folder = Folder::create(out)?;
    if existing != Existing::Overwrite {
        Existing::Refuse.check(out, findings.record.kind())?;
    }
    findings.data_warnings().iter().for_each(|warning| observer.warning(warning));
    publish::whole(&folder, &findings).map(|()| findings)
}

/// Sorts the folders by the numbers of their shards, if those make up one fit.
fn in_order<'a>(folders: &[&'a Path]) -> Result<Vec<&'a Path>> {
    let mut numbered = Vec::new();
    let mut first = None;
    for &folder in folders {
        let Label { shard: Shard { number, count }, record } = shard::label(folder)?;
        let own = Identity::of(&record, None).with("number of shards", Some(count));
        let (theirs, _) = first.get_or_insert((own.clone(), count));
        let differs = |name: &str, [one, other]: [&str; 2]| {
            format!("the setting {name} is {one} in one and {other} in the other")
        };
        if let Some(differences) = theirs.differences(&own, "the data differ", differs) {
            let [one, other] = [folders[0], folder].map(Path::display);
            let cause = format!("{one} and {other} are shards of different fits: {differences}");
            let remedy = "Run every shard on the same table, with the same settings";
            return Err(refusal("shards", cause, remedy, &[]));
        }
        numbered.push((number, folder));
    }
    numbered.sort_by_key(|shard| shard.0);
    let count = first.map_or(0, |first| first.1);
    if let Some([(number, one), (_, other)]) = numbered.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        let cause =
            format!("shard {number}/{count} is repeated, in {} and {}", one.display(), other.display());
        return Err(refusal("shards", cause, "Give each once", &[]));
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
    let remedy = "Add the folder of each, or run it first, as with {}";
    Err(refusal("shards", cause, remedy, &[Setting::word("shard", &missing[0])]))
}
