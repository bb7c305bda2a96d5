//! Results as values.

use pfgraph_data::{Margins, SetAside};
use pfgraph_model::Estimate;
use pfgraph_text::{Message, Spelling};

use super::{Value, matrix};
use crate::{
    Equality, Error, Findings, Measure, Network, Result, Together,
    findings::{comparison::Contrasts, diary::Dynamics, known, sheet::Sheet, sheets},
    folder::packed,
};

pub fn findings(findings: &Findings) -> Result<Value> {
    let record = &findings.record;
    let (foremost, own) = match &findings.together {
        Together::Alone => (&findings.networks[0], fit(&findings.networks[0])),
        Together::Compared(contrasts) => (&contrasts.differing, comparison(findings, contrasts)?),
        Together::InTime(dynamics) => (&dynamics.cross, diary(findings, dynamics)?),
    };
    let graph = foremost.graph();
    let words = findings.words();
    let common = [
        ("variables", Value::texts(&record.names)),
        ("rows", record.data.rows.into()),
        ("seed", record.seed.to_string().into()),
        ("method", record.method.name().into()),
        ("notes", Value::texts(&record.data.notes)),
        ("set_aside", set_aside(&record.data.set_aside)),
        ("fdr", record.target_fdr().into()),
        ("epsilon", graph.map(|graph| graph.epsilon).into()),
        ("posterior_fdr", graph.map(|graph| graph.fdr).into()),
    ];
    let last = [
        ("converged", findings.converged().into()),
        ("summary", Value::texts(words.summary)),
        ("details", Value::texts(words.details)),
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
    let means = |margins: &Margins| {
        let mean = |(j, &mean): (usize, &f64)| if record.is_unsigned(j, j) { f64::NAN } else { mean };
        Value::Numbers(margins.means.iter().enumerate().map(mean).collect())
    };
    vec![
        ("edges", sheets::edges(fit, &fit.edges()).into()),
        ("nodes", sheets::nodes(fit).into()),
        ("diagnostics", fit.diagnostics().map(|own| sheets::diagnostics(fit.names(), own)).into()),
        ("hidden_loadings", fit.causes().map(|found| sheets::loadings(fit.names(), found)).into()),
        ("hidden_scores", fit.causes().filter(|found| !found.rows.is_empty()).map(sheets::scores).into()),
        ("known_sources", (!sources.is_empty()).then(|| sheets::sources(&sources)).into()),
        (
            "level_effects",
            (!record.nominal.is_empty())
                .then(|| sheets::level_effects(fit.names(), fit.level_effects()))
                .into(),
        ),
        ("row_weights", fit.rows().map(sheets::rows).into()),
        ("effective_rows", record.worth.as_ref().map(|worth| worth.rows).into()),
        ("precision", precision),
        ("partial_correlations", partial_correlations),
        ("edge_probabilities", probabilities),
        ("means", record.margins.as_ref().map(means).into()),
        ("lambda", record.solver.map(|solver| solver.lambda).into()),
        ("approximate", record.is_approximate().into()),
    ]
}

fn comparison(whole: &Findings, contrasts: &Contrasts) -> Result<Vec<(&'static str, Value)>> {
    let groups = (0..whole.record.groups.len()).map(|at| findings(&whole.alone(at)));
    let Estimate { mean, lower, upper, .. } = contrasts.strengths.total_difference;
    let Equality { probability, prior_probability, bayes_factor } = contrasts.equality();
    Ok(vec![
        ("equality", Value::Numbers(vec![probability, prior_probability, bayes_factor.value])),
        ("labels", Value::texts(contrasts.labels())),
        ("groups", Value::List(groups.collect::<Result<_, _>>()?)),
        ("differences", sheets::differences(contrasts).into()),
        ("strength_differences", sheets::strengths(contrasts).into()),
        ("total_strength_difference", Value::Numbers(vec![mean, lower, upper])),
        ("difference_probabilities", matrix::without_diagonal(&contrasts.graph().probabilities)),
    ])
}

fn diary(whole: &Findings, dynamics: &Dynamics) -> Result<Vec<(&'static str, Value)>> {
    let [cross, own] = dynamics.spreads().map(|spread| Measure::from(spread).with_ends());
    let spreads = Sheet::new(if dynamics.facts().persons.len() > 1 { 2 } else { 0 })
        .text("lags", |row| ["cross", "own"][row])
        .numbers("standard_deviation", |row| [cross, own][row][0])
        .numbers("lower", |row| [cross, own][row][1])
        .numbers("upper", |row| [cross, own][row][2]);
    Ok(vec![
        ("temporal", sheets::lags(dynamics, &dynamics.lags).into()),
        ("contemporaneous", findings(&whole.alone(0))?),
        ("between", dynamics.between.as_ref().map(|_| findings(&whole.alone(1))).transpose()?.into()),
        ("nodes", sheets::flows(dynamics).into()),
        ("coefficients", Value::Numbers(dynamics.coefficients(&dynamics.all_lags()))),
        ("persons", Value::texts(&dynamics.facts().persons)),
        ("person_lags", Value::Numbers(dynamics.person_lags().iter().copied().map(f64::from).collect())),
        ("spread", spreads.into()),
    ])
}

/// Gives the rows of a diary's `evidence_temporal.csv`.
pub fn all_lags(dynamics: &Dynamics) -> Value {
    sheets::lags(dynamics, &dynamics.all_lags()).into()
}

/// Gives the rows of `evidence.csv`.
pub fn evidence(fit: &Network) -> Result<Value> {
    let (_, graph) = fit.sampled()?;
    Ok(sheets::evidence(fit, graph, &sheets::by_probability(graph)).into())
}

/// Gives the draws of the `pairs`' partial correlations, pair by pair, and of two totals. Each comes chain by chain.
pub fn traces(fit: &Network, pairs: &[(usize, usize)]) -> Result<Value> {
    let (posterior, _) = fit.sampled()?;
    let edge_counts = fit.diagnostics().map_or(Vec::new(), |own| own.stability.edge_counts.concat());
    let draws = posterior.try_map_traces(pairs, |chains| chains.concat())?;
    Ok(Value::map([
        ("chains", posterior.chains().into()),
        ("partial_correlation", Value::Numbers(draws.concat())),
        ("log_likelihood", Value::Numbers(posterior.log_likelihood_trace().concat())),
        ("edge_count", Value::Numbers(edge_counts)),
    ]))
}
