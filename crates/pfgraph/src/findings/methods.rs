//! A paragraph for the methods section of a paper.

use pfgraph_baselines::Tuning;
use pfgraph_data::{SetAside, TopVariance, Transform};
use pfgraph_model::Outcome;
use pfgraph_text::{listed_up_to, quoted};

use super::{
    Network, evidence, known, mixing, nominal,
    phrases::{and, counted, rounded, shown_epsilon},
    prior, worth,
};
use crate::{Analysis, Graph, Method, Record, Rule};

const CITATION: &str = "Chandra, Müller and Sarkar 2021, Bayesian Scalable Precision Factor Analysis for Massive Sparse \
                        Gaussian Graphical Models, arXiv:2107.11316";

/// The paragraph names up to so many columns for each reason to set one aside. The record has them all.
const MOST_NAMED: usize = 100;

/// Says what was done to get one network, with the settings, the version and the citation.
pub(super) fn paragraph(fit: &Network) -> String {
    let record = &fit.record;
    let mut sentences = vec![format!(
        "We estimated a Gaussian graphical model of {} variables from {} observations with pfgraph {}.",
        record.data.variables, record.data.rows, record.pfgraph_version
    )];
    let groups = record.groups_fitted.map_or("two".into(), |count| count.to_string());
    let jointly =
        |_| format!("They were one of {groups} groups{}, which were fitted jointly.", record.by(" of "));
    sentences.extend(record.settings.by.as_ref().map(jointly));
    sentences.extend(
        record.is_timed().then(|| format!("It was one of a diary's graphs: {}.", record.data.source)),
    );
    sentences.extend(preparation(record, &[fit]));
    match fit.graph() {
        None => sentences.extend(baseline(record)),
        Some(graph) => {
            sentences.extend([model(record), run(&[fit], fit.converged()), selection(record, graph)]);
            sentences.push(format!(
                "Bayes factors are posterior odds over the {}, and intervals are central 95% \
                 credible intervals.",
                evidence::prior_odds(fit, graph)
            ));
        }
    }
    sentences.join(" ")
}

/// Gives what was done to the table, and what the sampler took it to be in each of the `groups`.
pub(super) fn preparation(record: &Record, groups: &[&Network]) -> Vec<String> {
    let recipe = &record.settings.analysis.preparation;
    let step =
        |transform: Transform, words: &str| recipe.transforms.contains(&transform).then(|| words.to_string());
    let columns =
        |words: &str, names: &[String]| (!names.is_empty()).then(|| format!("{words} {}", and(names)));
    let top = recipe.top_variance.map(|top| match top {
        TopVariance::Percent(percent) => format!("limited to the most variable {percent}%"),
        _ => "limited to the most variable".into(),
    });
    let steps = [
        step(Transform::Log2, "log2-transformed"),
        step(Transform::Log1p, "transformed by log(1 + x)"),
        step(
            Transform::Depth,
            "divided by each row's relative total, transformed by log(1 + x), adjusted for that total",
        ),
        step(Transform::LogReturns, "turned into log returns"),
        top,
        step(Transform::Detrend, "detrended"),
        columns("centred within the groups of", &recipe.center_by),
        columns("centred within the units of", &recipe.unit).filter(|_| !record.is_timed()),
        columns("adjusted for", &recipe.adjust_for),
        step(Transform::Prewhiten, "prewhitened"),
        step(Transform::RankNormal, "replaced by the normal scores of their ranks"),
    ];
    let steps: Vec<String> = steps.into_iter().flatten().collect();
    let latent = groups[0].record.latent.as_ref();
    let ordinal = latent.map_or(0, |latent| latent.ordinal.len());
    let mut hidden: Vec<String> = groups.iter().map(|fit| fit.record.hidden().to_string()).collect();
    hidden.dedup();
    let missing = record.data.missing;
    let filled = if record.is_pseudo() { "filled in by regression" } else { "drawn within the sampler" };
    let allowance = if record.is_pseudo() {
        "We regressed out principal components that stand for"
    } else {
        "The model allowed for"
    };
    let Analysis { reading, .. } = &record.settings.analysis;
    let sentences = [
        reading.correlations.then(|| "The input was their correlation matrix.".into()),
        set_aside(&record.data.set_aside),
        columns("Questions that were skipped after", &recipe.skipped_after)
            .map(|start| format!("{start} were taken as missing.")),
        (!steps.is_empty()).then(|| format!("The variables were {}.", and(&steps))),
        (ordinal > 0).then(|| {
            format!("We treated {} as ordinal, through a latent Gaussian.", counted(ordinal, "variable"))
        }),
        nominal::methods(record),
        recipe.is_compositional().then(|| composition(latent.map_or(&[], |latent| &latent.blocks))),
        (hidden != ["0"]).then(|| format!("{allowance} {} hidden common cause(s).", and(&hidden))),
        (missing > 0).then(|| format!("Missing values ({missing}) were {filled}.")),
    ];
    sentences.into_iter().flatten().chain(worth::methods(groups)).collect()
}

fn set_aside(columns: &[SetAside]) -> Option<String> {
    let mut reasons: Vec<&str> = Vec::new();
    for column in columns {
        reasons.extend((!reasons.contains(&&*column.reason)).then_some(&*column.reason));
    }
    let named = |reason: &str| {
        let names = columns.iter().filter(|column| column.reason == reason).map(|column| &column.name);
        format!("{} ({reason})", listed_up_to(MOST_NAMED, names))
    };
    let each: Vec<String> = reasons.into_iter().map(named).collect();
    (!each.is_empty())
        .then(|| format!("We set aside {}: {}.", counted(columns.len(), "column"), each.join("; ")))
}

fn composition(blocks: &[Vec<String>]) -> String {
    let span = |block: &Vec<String>| {
        let [first, last] = [block.first(), block.last()].map(|name| quoted(name.map_or("", String::as_str)));
        format!("{first} to {last} ({})", counted(block.len(), "part"))
    };
    let spans = and(&Vec::from_iter(blocks.iter().map(span)));
    match blocks.len() {
        0 => "The data were modelled as a composition, on the scale of logarithms.".into(),
        1 => format!(
            "We modelled {spans} as a composition, on the scale of logarithms, and the rest as measurements."
        ),
        _ => format!("We modelled {spans} as compositions with a total each, on the scale of logarithms."),
    }
}

fn baseline(record: &Record) -> Option<String> {
    let method = match record.method {
        Method::Glasso => "the graphical lasso (Friedman, Hastie and Tibshirani 2008)",
        Method::Mb => "neighbourhood selection (Meinshausen and Bühlmann 2006)",
        _ => "Bagus (Gan, Narisetty and Liang 2019)",
    };
    let penalty = record.settings.analysis.penalty;
    let chosen = match penalty.tuning {
        Some(Tuning::CrossValidation) => ", chosen by cross-validation",
        Some(Tuning::Ebic) => ", chosen by the extended BIC",
        Some(Tuning::Stars) => ", chosen by StARS",
        Some(Tuning::Ric) => ", chosen by the rotation information criterion",
        None if record.method == Method::Bagus && penalty.lambda.is_none() => ", chosen by BIC",
        _ => "",
    };
    let solver = record.solver?;
    let rule = if penalty.and_rule { " under the AND rule" } else { "" };
    Some(format!(
        "The method was {method}{rule}, with a penalty of {:.3e} on the correlation scale{chosen} (seed {}).{}",
        solver.lambda,
        record.seed,
        if solver.converged { "" } else { " The solver did not converge." }
    ))
}

/// Gives the model, with what was changed of its prior and what was known.
pub(super) fn model(record: &Record) -> String {
    let sentences =
        [kind_of_model(record)].into_iter().chain(prior::changes(record)).chain(known::methods(record));
    Vec::from_iter(sentences).join(" ")
}

fn kind_of_model(record: &Record) -> String {
    if record.is_pseudo() {
        return format!(
            "Graphs were sampled by pfgraph's approximate kernel, from a pseudo-likelihood among screened pairs. It stands in \
             for the precision factor model ({CITATION}) on very wide tables."
        );
    }
    let prior = prior::on_loadings(record);
    let links = if record.has_links() { ", and with pfgraph's sparse links added" } else { "" };
    let kernel =
        if record.is_approximate() { " It was sampled by that paper's approximate kernel." } else { "" };
    format!(
        "The precision matrix followed the precision factor model ({CITATION}), with {prior} on the loadings{links}.{kernel}"
    )
}

/// Gives the length of the run, and how well it mixed in these `networks`.
pub(super) fn run(networks: &[&Network], converged: bool) -> String {
    let fit = networks[0];
    let Some((Outcome { iterations, burn_in, .. }, posterior)) = fit.record.run.zip(fit.posterior()) else {
        return String::new();
    };
    let checked = fit.diagnostics().map(|own| own.rate).filter(|&rate| Some(rate) != fit.record.target_fdr());
    let elsewhere = checked.map_or(String::new(), |rate| {
        format!(" These checks were of the edges selected at a rate of {rate}.")
    });
    format!(
        "We ran {} of {iterations} sweeps from seed {}, discarded the first {burn_in} of each, and kept {} draws in all. \
         The result {} pfgraph's test of convergence, that halves of the draws select nearly the same edges. {}{elsewhere}",
        counted(posterior.chains(), "Markov chain"),
        fit.record.seed,
        posterior.draws(),
        if converged { "passed" } else { "did not pass" },
        mixing::statistics(networks)
    )
}

pub(super) fn selection(record: &Record, graph: &Graph) -> String {
    let Some(selection) = record.selection else { return String::new() };
    let rule = match selection.rule {
        Rule::Top(_) => format!("at a posterior false discovery rate of at most {}", selection.target_fdr),
        _ => format!("if their posterior probability was above {}", rounded(1.0 - selection.target_fdr)),
    };
    format!("Edges were partial correlations beyond ±{}, selected {rule}.", shown_epsilon(graph))
}
