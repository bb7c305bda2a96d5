//! Results as values.

use pfgraph_model::Estimate;
use pfgraph_text::{Message, Spelling};

use super::{Value, matrix};
use crate::{
    Comparison, Error, Graph, Results,
    folder::packed::{self, Held},
    results::{record::Record, sheets},
};

pub fn held(held: &Held) -> Result<Value, Error> {
    match held {
        Held::Fit(own) => fit(own),
        Held::Comparison(own) => comparison(own),
    }
}

/// Its `kind` and its `text`.
pub fn message(message: &Message, spelling: Spelling) -> Value {
    Value::map([("kind", message.kind.as_str().into()), ("text", message.spell(spelling).into())])
}

/// As [`message`]. A file that is not there has the kind `absent`, since other languages tell that apart.
pub fn error(error: &Error, spelling: Spelling) -> Value {
    let mut own = error.message();
    if matches!(error, Error::Unreadable { cause, .. } if cause.kind() == std::io::ErrorKind::NotFound) {
        own.kind = "absent".into();
    }
    message(&own, spelling)
}

/// What a fit and a comparison both have.
fn common(record: &Record, graph: Option<&Graph>) -> [(&'static str, Value); 7] {
    [
        ("variables", Value::texts(&record.names)),
        ("rows", record.data.rows.into()),
        ("method", record.method.as_str().into()),
        ("notes", Value::texts(&record.data.notes)),
        ("fdr", record.target_fdr().into()),
        ("epsilon", graph.map(|graph| graph.epsilon).into()),
        ("posterior_fdr", graph.map(|graph| graph.fdr).into()),
    ]
}

fn fit(fit: &Results) -> Result<Value, Error> {
    let (record, names) = (&fit.record, fit.names());
    let [precision, partial_correlations, probabilities] = matrix::of(fit);
    let causes = record.causes.as_deref();
    let own = [
        ("edges", sheets::edges(fit, &fit.edges()).into()),
        ("nodes", sheets::nodes(fit).into()),
        ("diagnostics", fit.diagnostics().map(|own| sheets::diagnostics(names, own)).into()),
        ("hidden_loadings", causes.map(|found| sheets::loadings(names, found)).into()),
        ("hidden_scores", causes.filter(|found| !found.rows.is_empty()).map(sheets::scores).into()),
        ("precision", precision),
        ("partial_correlations", partial_correlations),
        ("edge_probabilities", probabilities),
        ("means", record.margins.as_ref().map(|margins| Value::Numbers(margins.means.clone())).into()),
        ("lambda", record.solver.map(|solver| solver.lambda).into()),
        ("approximate", fit.is_approximate().into()),
        ("converged", fit.converged().into()),
        ("summary", Value::texts(fit.summary())),
        ("warnings", Value::texts(fit.spell(&fit.warnings()))),
        ("methods", fit.methods().into()),
        ("state", Value::Bytes(packed::fit(fit)?)),
    ];
    Ok(Value::map(common(record, fit.graph()).into_iter().chain(own)))
}

fn comparison(comparison: &Comparison) -> Result<Value, Error> {
    let (groups, Estimate { mean, lower, upper, .. }) =
        (comparison.groups(), comparison.strengths().total_difference);
    let own = [
        ("labels", Value::texts(comparison.labels())),
        ("groups", Value::List(groups.iter().map(fit).collect::<Result<_, _>>()?)),
        ("differences", sheets::differences(comparison).into()),
        ("strength_differences", sheets::strengths(comparison).into()),
        ("total_strength_difference", Value::Numbers(vec![mean, lower, upper])),
        ("difference_probabilities", matrix::without_diagonal(comparison.probabilities())),
        ("converged", comparison.converged().into()),
        ("summary", Value::texts(comparison.summary())),
        ("warnings", Value::texts(groups[0].spell(&comparison.warnings()))),
        ("methods", comparison.methods().into()),
        ("state", Value::Bytes(packed::comparison(comparison)?)),
    ];
    Ok(Value::map(common(&comparison.record, Some(&comparison.graph)).into_iter().chain(own)))
}

/// The rows of `evidence.csv`.
pub fn evidence(fit: &Results) -> Result<Value, Error> {
    let graph = fit.graph().ok_or_else(|| no_posterior(fit))?;
    Ok(sheets::evidence(fit, graph, &sheets::by_probability(graph)).into())
}

/// The draws of the `pairs`' partial correlations, pair by pair, and of two totals. Each comes chain by chain.
pub fn traces(fit: &Results, pairs: &[(usize, usize)]) -> Result<Value, Error> {
    let (posterior, stability) = fit.posterior().zip(fit.stability()).ok_or_else(|| no_posterior(fit))?;
    let draws = posterior.try_map_traces(pairs, |chains| chains.concat())?;
    Ok(Value::map([
        ("chains", posterior.chains().into()),
        ("partial_correlation", Value::Numbers(draws.concat())),
        ("log_likelihood", Value::Numbers(posterior.log_likelihood_trace().concat())),
        ("edge_count", Value::Numbers(stability.edge_counts.concat())),
    ]))
}

fn no_posterior(fit: &Results) -> Error {
    let message = Message::new("no-posterior", format!("a {} fit has no posterior", fit.method()));
    message.advise("fit again with {}", [pfgraph_text::Setting::word("method", "pf")]).into()
}
