//! How many pairs are present, undecided and absent, and what limits that.

use pfgraph_fdr::{Bound, DECISIVE, Verdict};
use pfgraph_model::{Outcome, Posterior};
use pfgraph_text::{Message, Setting};
use serde_json::{Value, json};

use super::phrases::{remark, rounded};
use crate::{Graph, Network};

/// A longer run is to have this many times the draws that could only just show a pair to be absent.
const MARGIN: f64 = 3.0;

/// Gives the pairs of each class, in the order of [`Verdict::ALL`].
pub fn counts(graph: &Graph) -> [usize; 3] {
    Verdict::ALL.map(|verdict| graph.count_pairs(|factor| factor.verdict == verdict))
}

/// Gives words such as "12 present, 30 undecided and 3 absent".
pub fn classes(graph: &Graph) -> String {
    let [present, undecided, absent] = counts(graph);
    format!("{present} present, {undecided} undecided and {absent} absent")
}

/// Gives the pairs that more draws might show to be absent.
fn unresolved(graph: &Graph) -> usize {
    graph.count_pairs(|factor| factor.bound == Some(Bound::AtMost) && factor.verdict == Verdict::Undecided)
}

/// Gives the summary's sentence on the evidence.
pub fn sentence(posterior: &Posterior, graph: &Graph) -> Message {
    let [least, most] = [0.0, 1.0].map(|probability| rounded(graph.evidence.of(probability).value));
    let bounded = match graph.count_pairs(|factor| factor.bound.is_some()) {
        0 => String::new(),
        count => format!(
            " The {} draws can show factors from {least} to {most}, which bounds {count} of them.",
            posterior.draws()
        ),
    };
    let odds = rounded(graph.evidence.prior_odds());
    let odds = match posterior.edge_prior() {
        Some(_) => format!("The prior odds are the fixed ones, {odds}."),
        None => {
            format!("The prior odds are the learned ones, {odds}: the expected edges to the other pairs.")
        }
    };
    let listed =
        if graph.known().class_sizes().is_empty() { "" } else { " A listed pair has those of its source." };
    let words = format!("By their Bayes factors the pairs are {}. {odds}{listed}{bounded}", classes(graph));
    remark(words)
}

/// Gives words such as "learned prior odds of 0.05", which say so if expected pairs have others.
pub fn prior_odds(fit: &Network, graph: &Graph) -> String {
    let kind = if fit.record.settings.analysis.model.edge_prior.is_some() { "fixed" } else { "learned" };
    let listed =
        if graph.known().class_sizes().is_empty() { "" } else { " (a listed pair has those of its source)" };
    format!("{kind} prior odds of {}{listed}", rounded(graph.evidence.prior_odds()))
}

/// Says why no pair is absent, if it is not for the data.
pub fn limit(posterior: &Posterior, graph: &Graph, run: Outcome) -> Option<Message> {
    if posterior.is_pseudo() {
        return Some(remark("The pseudo kernel does not try every pair, so it calls none absent."));
    }
    let count = Some(unresolved(graph)).filter(|&count| count > 0)?;
    let each = MARGIN * DECISIVE / graph.evidence.prior_odds() / posterior.chains() as f64;
    let kept =
        (run.iterations - run.burn_in.min(run.iterations)).max(1) as f64 / run.iterations.max(1) as f64;
    let length = Setting::number("iterations", (each / kept / 100.0).ceil() * 100.0);
    let cause =
        format!("The draws are too few to call any pair absent, though {count} are an edge in none of them.");
    Some(remark(cause).advise("For that, use {} with {}.", [length, Setting::number("thin", 1.0)]))
}

/// Gives the evidence as `summary.json` has it.
pub fn json(graph: &Graph) -> Value {
    let [present, undecided, absent] = counts(graph);
    let evidence = graph.evidence;
    json!({
        "present": present, "undecided": undecided, "absent": absent, "prior_odds": evidence.prior_odds(),
        "least_bayes_factor": evidence.of(0.0).value, "largest_bayes_factor": evidence.of(1.0).value,
        "bounded": graph.count_pairs(|factor| factor.bound.is_some()),
    })
}
