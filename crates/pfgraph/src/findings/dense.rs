//! What to do about a graph that is dense.

use pfgraph_data::staged::Sign;
use pfgraph_text::{Message, Setting};

use crate::{Hidden, Record};

/// Says whether the table showed a sign that would explain a dense graph.
pub(super) fn has_fault(record: &Record) -> bool {
    use Sign::*;
    let is_harmless = |sign| matches!(sign, Sideways | HeavyTails | MissingCode | LongFormat | UnknownScale);
    !record.signs().all(is_harmless)
}

/// Gives a warning that the graph is dense, with what may make it sparse.
pub(super) fn warning(record: &Record, cause: &str) -> Message {
    let (advice, hidden) = match record.settings.analysis.model.hidden {
        _ if record.is_timed() => ("Keep", None),
        Some(Hidden::Auto) if record.hidden() == 0 => ("Keep", None),
        Some(Hidden::Auto) => (
            "Allow for more hidden causes with {}, or keep",
            Some(Setting::number("hidden", 2.0 * record.hidden() as f64)),
        ),
        _ => (
            "Hidden causes, such as batches or cell types, make a graph dense: look for them with {}, or keep",
            Some(Setting::word("hidden", "auto")),
        ),
    };
    let first = if has_fault(record) { "Follow the warning on the table. " } else { "" };
    let settings = hidden.into_iter().chain([record.fewer_variables()]);
    Message::new("dense", cause).advise(&format!("{first}{advice} fewer variables with {{}}."), settings)
}

/// Gives the same for a run that goes on.
pub(crate) fn so_far(record: &Record) -> Message {
    warning(
        record,
        "So far the graph is dense, and the chains pick different edges. The run goes on, but may not settle.",
    )
}
