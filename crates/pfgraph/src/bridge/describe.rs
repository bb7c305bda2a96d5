//! Results as values.

use pfgraph_data::SetAside;
use pfgraph_model::Estimate;
use pfgraph_text::{Message, Spelling};

use super::{Value, matrix};
use crate::{
    Error, Findings, Network, Result,
    error::refusal,
    findings::{comparison::Contrasts, known, sheets},
    folder::packed,
};

pub fn findings(findings: &Findings) -> Result<Value> {
    let record = &findings.record;
    let graph = findings.networks.last().and_then(|network| network.graph());
    let words = findings.words();
    let common = [
        ("variables", Value::texts(&record.names)),
        ("rows", record.data.rows.into()),
        ("method", record.method.name().into()),
        ("notes", Value::texts(&record.data.notes)),
        ("set_aside", set_aside(&record.data.set_aside)),
        ("fdr", record.target_fdr().into()),
        ("epsilon", graph.map(|graph| graph.epsilon).into()),
        ("posterior_fdr", graph.map(|graph| graph.fdr).into()),
    ];
    let own = match &findings.contrasts {
        Some(contrasts) => comparison(findings, contrasts)?,
        None => fit(&findings.networks[0]),
    };
    let last = [
        ("converged", findings.converged().into()),
        ("summary", Value::texts(words.summary)),
        ("warnings", Value::texts(words.warnings)),
        ("methods", words.methods.into()),
        ("state", Value::Bytes(packed::pack(findings)?)),
    ];
    Ok(Value::map(common.into_iter().chain(own).chain(last)))
}

fn set_aside(columns: &[SetAside]) -> Value {
    Value::map([
        ("column", Value::texts(columns.iter().map(|own| &own.name))),
        ("reason", Value::texts(columns.iter().map(|own| &own.reason))),
    ])
}

/// Gives a message's `kind` and its `text`.
pub fn message(message: &Message, spelling: Spelling) -> Value {
    Value::map([("kind", message.kind.as_str().into()), ("text", message.spell(spelling).into())])
}

/// Works as [`message`] does. A file that is not there has the kind `absent`, since other languages tell that apart.
pub fn error(error: &Error, spelling: Spelling) -> Value {
    let mut own = error.message();
    if matches!(error, Error::Unreadable { cause, .. } if cause.kind() == std::io::ErrorKind::NotFound) {
        own.kind = "absent".into();
    }
    message(&own, spelling)
}

fn fit(fit: &Network) -> Vec<(&'static str, Value)> {
    let record = &fit.record;
    let [precision, partial_correlations, probabilities] = matrix::of(fit);
    let sources = known::sources(fit);
    vec![
        ("edges", sheets::edges(fit, &fit.edges()).into()),
        ("nodes", sheets::nodes(fit).into()),
        ("diagnostics", fit.diagnostics().map(|own| sheets::diagnostics(fit.names(), own)).into()),
        ("hidden_loadings", fit.causes().map(|found| sheets::loadings(fit.names(), found)).into()),
        ("hidden_scores", fit.causes().filter(|found| !found.rows.is_empty()).map(sheets::scores).into()),
        ("known_sources", (!sources.is_empty()).then(|| sheets::sources(&sources)).into()),
        ("row_weights", fit.rows().map(sheets::rows).into()),
        ("effective_rows", record.worth.as_ref().map(|worth| worth.rows).into()),
        ("precision", precision),
        ("partial_correlations", partial_correlations),
        ("edge_probabilities", probabilities),
        ("means", record.margins.as_ref().map(|margins| Value::Numbers(margins.means.clone())).into()),
        ("lambda", record.solver.map(|solver| solver.lambda).into()),
        ("approximate", record.is_approximate().into()),
    ]
}

fn comparison(whole: &Findings, contrasts: &Contrasts) -> Result<Vec<(&'static str, Value)>> {
    let groups = (0..whole.record.groups.len()).map(|at| findings(&whole.alone(at)));
    let Estimate { mean, lower, upper, .. } = contrasts.strengths.total_difference;
    Ok(vec![
        ("labels", Value::texts(contrasts.labels())),
        ("groups", Value::List(groups.collect::<Result<_, _>>()?)),
        ("differences", sheets::differences(contrasts).into()),
        ("strength_differences", sheets::strengths(contrasts).into()),
        ("total_strength_difference", Value::Numbers(vec![mean, lower, upper])),
        ("difference_probabilities", matrix::without_diagonal(&contrasts.graph().probabilities)),
    ])
}

/// Gives the rows of `evidence.csv`.
pub fn evidence(fit: &Network) -> Result<Value> {
    let graph = fit.graph().ok_or_else(|| no_posterior(fit))?;
    Ok(sheets::evidence(fit, graph, &sheets::by_probability(graph)).into())
}

/// Gives the draws of the `pairs`' partial correlations, pair by pair, and of two totals. Each comes chain by chain.
pub fn traces(fit: &Network, pairs: &[(usize, usize)]) -> Result<Value> {
    let (posterior, diagnostics) = fit.posterior().zip(fit.diagnostics()).ok_or_else(|| no_posterior(fit))?;
    let draws = posterior.try_map_traces(pairs, |chains| chains.concat())?;
    Ok(Value::map([
        ("chains", posterior.chains().into()),
        ("partial_correlation", Value::Numbers(draws.concat())),
        ("log_likelihood", Value::Numbers(posterior.log_likelihood_trace().concat())),
        ("edge_count", Value::Numbers(diagnostics.stability.edge_counts.concat())),
    ]))
}

fn no_posterior(fit: &Network) -> Error {
    let cause = format!("a {} fit has no posterior", fit.record.method.name());
    refusal("no-posterior", cause, "fit again with {}", &[pfgraph_text::Setting::word("method", "pf")])
}
