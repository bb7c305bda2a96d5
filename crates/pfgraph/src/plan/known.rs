//! The known pairs, beside the table.

use pfgraph_model::{Data, KnownPairs, engine::contradicted};
use pfgraph_text::{Message, Setting, quoted};

use crate::{
    analysis::Status,
    findings::{
        known::counts,
        phrases::{and, counted},
    },
};

/// A warning names so many pairs.
const MOST_NAMED: usize = 5;

/// Says how many pairs have each status, if any has.
pub(super) fn note(known: &KnownPairs) -> Option<Message> {
    counts(known, &Status::ALL)
        .map(|counts| Message::new("known", format!("The list of known pairs has {counts}.")))
}

/// Warns of absent pairs that the table shows to be edges.
pub(super) fn contradiction(data: &Data, known: &KnownPairs, names: &[String]) -> Option<Message> {
    let pairs = contradicted(data, known);
    let name = |&(i, k): &(usize, usize)| format!("{} with {}", quoted(&names[k]), quoted(&names[i]));
    let mut named: Vec<String> = pairs.iter().take(MOST_NAMED).map(name).collect();
    named.extend((pairs.len() > MOST_NAMED).then(|| format!("{} more", pairs.len() - MOST_NAMED)));
    let cause = format!(
        "The table shows a clear direct dependence in {} that you gave as absent: {}. Other pairs must then account \
         for it, and may be false edges.",
        counted(pairs.len(), "pair"),
        and(&named)
    );
    let advice = "Unless you are certain of them, take them out of {}.";
    (!pairs.is_empty()).then(|| Message::new("contradicted", cause).advise(advice, [Setting::named("known")]))
}
