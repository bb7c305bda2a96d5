//! The prior in words: what it was, and whether the stated rate can be trusted under it.

use pfgraph_model::Kernel;
use pfgraph_text::{Message, Setting};

use super::phrases::rounded;
use crate::{Graph, Prior, Record};

/// Gives the prior on the loadings, as in "a horseshoe prior".
pub(super) fn on_loadings(record: &Record) -> String {
    let model = &record.settings.analysis.model;
    let [a, b] = model.dl_parameters();
    let [nu, a1, a2] = model.mgp_parameters();
    match record.prior().map_or("", Prior::name) {
        "spike-slab" => "a spike-and-slab prior".into(),
        "dl" => format!("a Dirichlet–Laplace prior (a = {a}, b = {b})"),
        "dl-learned" => format!("a Dirichlet–Laplace prior with a learned concentration (a = {a})"),
        "horseshoe" => "a horseshoe prior".into(),
        "mgp" => format!("a multiplicative gamma process prior (ν = {nu}, a₁ = {a1}, a₂ = {a2})"),
        other => {
            format!("a prior of our own ({})", record.prior().and_then(Prior::own_name).unwrap_or(other))
        }
    }
}

/// Gives the sentences of a methods section on the gate, and on what was changed of the links' prior.
pub(super) fn changes(record: &Record) -> impl Iterator<Item = String> {
    let model = &record.settings.analysis.model;
    let sentences = [
        record.is_gated().then(|| "The prior on the loadings was mixed with a point mass at zero.".into()),
        model.edge_prior.map(|fixed| format!("The prior probability of an edge was fixed at {fixed}.")),
        model
            .slab_scale
            .map(|scale| format!("The prior sizes of the links were {scale} times pfgraph's default.")),
    ];
    sentences.into_iter().flatten()
}

/// Says why this model's stated false discovery rate may not hold.
pub(super) fn unproven_rate(record: &Record) -> Option<Message> {
    let prior = record.prior()?;
    let doubt = |cause: &str| Message::new("unproven-rate", cause);
    Some(match prior.name() {
        _ if record.kernel() == Some(Kernel::Latent) => doubt(
            "The latent kernel is approximate, and in simulations its false discovery rate is often far above \
             the stated one.",
        )
        .advise("The default settings keep to it.", []),
        name if record.has_links() && (record.is_gated() || ["spike-slab", "horseshoe"].contains(&name)) => return None,
        name if record.is_gated() || name == "spike-slab" => doubt(
            "Without links, a strongly dependent graph must be covered with cliques, and the share of false \
             edges can be twice the stated rate.",
        )
        .advise("The default model has links.", []),
        _ if prior.own_name().is_some() => doubt("Under a prior of your own, the share of false edges has not been measured.")
            .advise("Measure it on simulated tables before you quote the stated rate.", []),
        _ => doubt(
            "Under a continuous prior without the gate no partial correlation is exactly zero, and the share of false \
             edges can be well above the stated rate.",
        )
        .advise("The same prior keeps to it with links and the gate, as when only {} is given.", [Setting::named("prior")]),
    })
}

/// Warns of a fixed probability of an edge that the table pulls down.
pub(super) fn too_many_expected(record: &Record, graph: &Graph) -> Option<Message> {
    record.settings.analysis.model.edge_prior?;
    let odds = graph.evidence.prior_odds();
    let fixed = odds / (1.0 + odds);
    let found = graph.unlisted_probability().filter(|&found| found < fixed)?;
    let cause = format!(
        "The prior makes a pair an edge with probability {}, and the table lowers that to {}. So it seems to have fewer \
         edges than the prior expects, and the share of false ones can be well above the stated rate.",
        rounded(fixed),
        rounded(found)
    );
    let advice = "Without {} the probability is learned, and the rate holds.";
    Some(Message::new("unproven-rate", cause).advise(advice, [Setting::named("edge_prior")]))
}
