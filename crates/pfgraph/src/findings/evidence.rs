//! How many pairs are present, undecided and absent, and what limits that.

use pfgraph_fdr::{BayesFactor, Bound, DECISIVE, Verdict};
use pfgraph_model::{Outcome, Posterior};
use pfgraph_text::{Message, Setting};
use serde_json::{Value, json};

use super::phrases::{counted, remark, rounded};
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

/// Gives a pair's class as the report takes it.
pub(super) fn class(factor: BayesFactor) -> pfgraph_report::Verdict {
    match factor.verdict {
        Verdict::Present => pfgraph_report::Verdict::Present,
        Verdict::Absent => pfgraph_report::Verdict::Absent,
        _ => pfgraph_report::Verdict::Undecided,
    }
}

/// Gives the pairs that more draws might show to be absent.
fn unresolved(graph: &Graph) -> usize {
    graph.count_pairs(|factor| factor.bound == Some(Bound::AtMost) && factor.verdict == Verdict::Undecided)
}

/// Says in a researcher's words how many pairs are in each class, from their [`counts`].
pub fn in_plain_words([present, undecided, absent]: [usize; 3]) -> String {
    let verb = |count: usize| if count == 1 { "is" } else { "are" };
    let connected = format!("{} {} connected", counted(present, "pair"), verb(present));
    let strong = match (present, absent) {
        (0, 0) => return "For no pair is the evidence strong, either way.".into(),
        (_, 0) => connected,
        (0, _) => format!("{} {} not connected", counted(absent, "pair"), verb(absent)),
        _ => format!("{connected}, and that {absent} {} not", verb(absent)),
    };
    match undecided {
        0 => format!("The evidence is strong that {strong}."),
        1 => format!("The evidence is strong that {strong}. For the other one the data cannot tell."),
        _ => format!("The evidence is strong that {strong}. For the other {undecided} the data cannot tell."),
    }
}

/// Gives the summary's sentences on the evidence, and on why the pairs that are present are not quite the edges.
pub fn sentence(graph: &Graph) -> Message {
    let verdicts = || graph.edges.iter().filter_map(|edge| Some(edge.bayes_factor?.verdict));
    let weaker = verdicts().filter(|&verdict| verdict != Verdict::Present).count();
    let each_class @ [present, ..] = counts(graph);
    let left_out = present.saturating_sub(verdicts().count() - weaker);
    let mut words = in_plain_words(each_class);
    if weaker > 0 {
        let pairs = counted(weaker, "pair");
        words += &format!(
            " The edges include {pairs} with weaker evidence, since the limit leaves room for some doubt."
        );
    }
    if left_out > 0 {
        // Against such odds, a pair can be present and still be more likely no edge.
        let reason =
            if DECISIVE * graph.evidence.prior_odds() < 1.0 { "connections are rare here, so " } else { "" };
        let subject = if left_out == 1 { "it is" } else { "they are" };
        words += &format!(
            " The edges leave out {left_out} of the {present}: {reason}{subject} still too doubtful for the limit."
        );
    }
    remark(words)
}

/// Gives the classes in the sampler's terms, with the prior odds and the limits of the draws.
pub fn details(posterior: &Posterior, graph: &Graph) -> String {
    let [least, most] = [0.0, 1.0].map(|probability| rounded(graph.evidence.of(probability).value));
    let bounded = match graph.count_pairs(|factor| factor.bound.is_some()) {
        0 => String::new(),
        count => format!(
            " With {} draws a factor can only lie between {least} and {most}, and {count} are at one of those ends.",
            posterior.draws()
        ),
    };
    let odds = rounded(graph.evidence.prior_odds());
    let odds = match posterior.edge_prior() {
        Some(_) => format!("The prior odds are the fixed ones, {odds}."),
        None => {
            format!(
                "The prior odds are the learned ones, {odds}: the expected number of edges over that of other pairs."
            )
        }
    };
    let listed =
        if graph.known().class_sizes().is_empty() { "" } else { " A listed pair has those of its source." };
    format!("By their Bayes factors the pairs are {}. {odds}{listed}{bounded}", classes(graph))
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
        return Some(remark("The approximate method does not try every pair, so it calls none absent."));
    }
    let count = Some(unresolved(graph)).filter(|&count| count > 0)?;
    let each = MARGIN * DECISIVE / graph.evidence.prior_odds() / posterior.chains() as f64;
    let kept =
        (run.iterations - run.burn_in.min(run.iterations)).max(1) as f64 / run.iterations.max(1) as f64;
    let length = Setting::number("iterations", (each / kept / 100.0).ceil() * 100.0);
    let cause =
        format!("The run was too short to call any pair absent, though {count} never appeared as edges.");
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
