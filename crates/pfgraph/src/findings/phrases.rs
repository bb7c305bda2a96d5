//! Phrases that the explanations of a fit and of a comparison share.

use pfgraph_model::{Outcome, Stop};
use pfgraph_text::{Message, Setting};

use crate::Graph;

/// A longer run is this many times as long, which halves the Monte Carlo error.
const LONGER: usize = 4;

/// This is the rate that keeps only the surest edges.
const STRICT_FDR: f64 = 0.01;

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Gives ε to four decimals.
pub(super) fn shown_epsilon(graph: &Graph) -> f64 {
    (graph.epsilon * 1e4).round() / 1e4
}

/// Says how many of the selected are expected to be false, in words such as "about 5 are".
fn false_ones(graph: &Graph, among: &str) -> String {
    match graph.fdr * graph.discoveries() as f64 {
        ..0.5 => format!("less than one{among} is"),
        ..1.5 => format!("about one{among} is"),
        count => format!("about {count:.0}{among} are"),
    }
}

/// Gives a rate such as 0.025 as "2.5%".
pub(super) fn as_percent(rate: f64) -> String {
    format!("{}%", (1e8 * rate).round() / 1e6)
}

/// Gives a sentence on the error rate of a selection that is not empty. It offers a lower rate if that would select fewer.
pub(super) fn expected_false(graph: &Graph, plural: &str, target: f64) -> Message {
    let count = false_ones(graph, &format!(" of the {plural}"));
    let (first, rest) = count.split_at(1);
    let expected = format!("{}{rest} expected to be false", first.to_uppercase());
    let sentence = remark(format!("{expected}, within the limit of {}.", as_percent(target)));
    if graph.fdr <= STRICT_FDR {
        return sentence;
    }
    sentence.advise("To keep only the surest, use {}.", [Setting::number("fdr", STRICT_FDR).reselected()])
}

/// Gives the same in the sampler's terms.
pub(super) fn posterior_rate(graph: &Graph, target: f64) -> String {
    format!("The posterior false discovery rate is {:.3}, for a target of {target}.", graph.fdr)
}

/// Gives a sentence from what was `found`, with how many of those are expected to be false if that is known.
pub(super) fn headline(found: &str, graph: Option<&Graph>) -> String {
    match graph.filter(|graph| graph.discoveries() > 0) {
        Some(graph) => format!("{found}; {} expected to be false.", false_ones(graph, "")),
        None => format!("{found}."),
    }
}

/// Gives the setting for a longer run: its length, or only its budget.
pub(super) fn longer(run: Outcome, as_budget: bool) -> Setting {
    let name = if as_budget { "max_iterations" } else { "iterations" };
    Setting::number(name, LONGER as f64 * run.iterations as f64)
}

/// Gives the warning of an unstable run. It offers a lower rate for the `surest`, unless the `target` is as low already.
pub(super) fn unstable(cause: impl Into<String>, run: Outcome, target: Option<f64>, surest: &str) -> Message {
    let message = Message::new("unstable", cause);
    let longer = longer(run, run.stop == Stop::Budget);
    if target.is_some_and(|target| target <= STRICT_FDR) {
        return message.advise("Run longer with {}.", [longer]);
    }
    let stricter = Setting::number("fdr", STRICT_FDR).reselected();
    message.advise(&format!("Run longer with {{}}, or keep to {surest} with {{}}."), [longer, stricter])
}

pub(super) fn remark(words: impl Into<String>) -> Message {
    Message::new("summary", words)
}

/// Gives about three significant digits, without an exponent.
pub(super) fn rounded(value: f64) -> String {
    format!("{value:.2e}").parse::<f64>().unwrap_or(value).to_string()
}

/// Gives a group's label in quotes, as it was written but for what a terminal would act on.
pub(super) fn quoted(label: &str) -> String {
    format!("\"{}\"", label.replace(char::is_control, " "))
}

/// Joins some items by commas, and the last by "and".
pub fn and(items: &[String]) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
