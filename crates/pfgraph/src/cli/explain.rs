//! The result in plain words.

use pfgraph_model::{Outcome, Stability, Stop};

use super::diagnostics::Diagnostics;
use crate::{Graph, Rule, SavedFit, folder::record::Record};

#[derive(Default)]
pub struct Explanation {
    pub summary: Vec<String>,
    pub warnings: Vec<String>,
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Explanation {
    pub fn new(fit: &SavedFit, edges: usize, diagnostics: Option<&Diagnostics>) -> Self {
        let (mut words, record) = (Self::default(), &fit.record);
        let data = &record.data;
        let drawn = match data.missing {
            0 => String::new(),
            count => format!(", with {} drawn inside the sampler", counted(count, "missing value")),
        };
        words.summary.push(format!(
            "Found {} among {} variables, from {} observations{drawn}.",
            counted(edges, "edge"),
            data.variables,
            data.rows
        ));
        if let Some(graph) = fit.graph() {
            words.selection(record, graph);
        }
        if let Some((diagnostics, run)) = diagnostics.zip(record.run) {
            words.convergence(diagnostics, run);
        }
        words.baseline(record, edges);
        let density = 2.0 * edges as f64 / (data.variables * data.variables.saturating_sub(1)) as f64;
        let said = diagnostics.is_some_and(|diagnostics| diagnostics.stability.is_dense());
        if !said && ((density > 1.0 / 3.0 && edges > 20) || edges > 15 * data.variables) {
            words.warnings.push(format!(
                "The graph is very dense: it joins {:.0}% of all pairs. A cause that is common to many variables and \
                 not in the table (a batch, a group, a trend) does that; remove it with --adjust-for, --center-by or \
                 --transform. With many rows, tiny effects also count; {} keeps only the stronger ones.",
                100.0 * density,
                if record.solver.is_some() { "a larger --lambda" } else { "`pfgraph select --epsilon 0.1`" }
            ));
        }
        words
    }

    fn selection(&mut self, record: &Record, graph: &Graph) {
        let Some(selection) = record.selection else { return };
        let (target, epsilon) = (selection.target_fdr, (graph.epsilon * 1e4).round() / 1e4);
        if graph.edges.is_empty() {
            let best = graph.probabilities.pairs().iter().copied().fold(0.0, f64::max);
            let advice = match best > 0.5 && best < 1.0 && matches!(selection.rule, Rule::Top(_)) {
                true => format!(
                    "`pfgraph select --fdr {:.2}` would admit it",
                    (100.0 * (1.0 - best)).ceil() / 100.0
                ),
                false => "More rows, or fewer variables (--top-variance), would give more power".into(),
            };
            self.summary.push(format!(
                "The graph is empty: no pair is probable enough for a false discovery rate of {target}. The most \
                 probable has probability {best:.2}. {advice}. This does not show that the variables are independent."
            ));
        } else {
            let expected = match graph.fdr * graph.edges.len() as f64 {
                ..0.5 => "Less than one of them is".into(),
                ..1.5 => "About one of them is".into(),
                count => format!("About {count:.0} of them are"),
            };
            self.summary.push(format!(
                "{expected} expected to be false: a posterior false discovery rate of {:.3}, for a target of {target}. \
                 An edge is a partial correlation beyond ±{epsilon}.",
                graph.fdr
            ));
        }
        if record.settings["kernel"] == "latent" {
            self.warnings.push(
                "The latent kernel is approximate, and in simulations its false discovery rate is often far above \
                 the stated one. The default settings keep to it."
                    .into(),
            );
        } else if record.settings["prior"] == "spike-slab" {
            if !record.has_links() {
                self.warnings.push(
                    "Without links, a strongly dependent graph must be covered with cliques, and the share of false \
                     edges can be twice the stated rate. The default model has links."
                        .into(),
                );
            }
        } else if !(record.has_links() && record.settings["prior"] == "horseshoe") {
            self.warnings.push(
                "Under a continuous prior no partial correlation is exactly zero, and the share of false edges can be \
                 well above the stated rate. The default prior keeps to it."
                    .into(),
            );
        }
    }

    fn convergence(&mut self, diagnostics: &Diagnostics, run: Outcome) {
        let (stability, rhat) = (&diagnostics.stability, diagnostics.overall_rhat());
        let (length, longer) = (run.iterations, 4 * run.iterations);
        let (ending, flag) = match run.stop {
            Stop::Stable => (format!("The run stopped after {length} sweeps a chain"), "--iterations"),
            Stop::Budget => {
                (format!("The run spent its budget of {length} sweeps a chain"), "--max-iterations")
            }
            Stop::Dense => (format!("The run stopped early, after {length} sweeps a chain"), "--iterations"),
            _ => (format!("The run made the {length} sweeps a chain that it was set"), "--iterations"),
        };
        let halves = if stability.edge_counts.len() == 1 { "the chain" } else { "the chains" };
        let evidence = format!(
            "two halves of {halves} agree on {:.0}% of the edges",
            (100.0 * stability.agreement).floor()
        );
        if stability.is_stable() {
            self.summary.push(format!("{ending}. It converged: the graph is stable, and {evidence}."));
            if rhat > 1.1 {
                self.summary.push(format!(
                    "Totals over all pairs mix more slowly (R-hat {rhat:.2}). For degrees and the ends of intervals, \
                     run longer with --iterations {longer}."
                ));
            }
            return;
        }
        self.summary.push(format!("{ending}. It has not converged: {evidence}, and R-hat is {rhat:.2}."));
        if stability.is_dense() {
            return self.dense(diagnostics, &format!("{flag} {longer}"));
        }
        self.warnings.push(format!(
            "The graph is not stable: another seed may give other edges. Stable means that the halves agree on {:.0}% \
             of the edges, and that the chains no longer drift. Run longer with {flag} {longer}, or keep to the surest edges with \
             `pfgraph select --fdr 0.01`.",
            100.0 * Stability::AGREEMENT,
        ));
    }

    /// `longer` is the flag for a longer run.
    fn dense(&mut self, diagnostics: &Diagnostics, longer: &str) {
        let strong = match diagnostics.stable_epsilon {
            Some(epsilon) => format!(
                "The chains agree on the strong edges: the smallest threshold at which they do is \
                 `pfgraph select --epsilon {epsilon}`."
            ),
            None => {
                format!("There is no --epsilon at which the chains agree; a run with {longer} may find one.")
            }
        };
        self.summary.push(format!("The graph is dense: this table seems to have no sparse graph. {strong}"));
        self.warnings.push(
            "The graph is dense and not stable. Each variable depends weakly on many others, and the chains pick \
             different ones, so do not rely on these edges or on their false discovery rate. A cause that is common to \
             many variables (a batch, a group, a trend) does that, and so do rows that are not independent. Remove it \
             with --adjust-for, --center-by or --transform, or keep fewer variables with --top-variance."
                .into(),
        );
    }

    fn baseline(&mut self, record: &Record, edges: usize) {
        let Some(solver) = record.solver else { return };
        let method = match record.method.as_str() {
            "glasso" => "the graphical lasso",
            "mb" => "Meinshausen–Bühlmann neighbourhood selection",
            "bagus" => "Bagus",
            other => other,
        };
        self.summary.push(format!(
            "The method is {method}, with penalty {:.4}. It gives no intervals, and no estimate of how many edges are false.",
            solver.lambda
        ));
        if edges == 0 {
            self.summary.push(
                "The graph is empty: no dependence outweighs the penalty. A smaller --lambda admits edges."
                    .into(),
            );
        }
        if solver.converged {
            self.summary.push("The solver converged.".into());
        } else {
            self.summary.push("The solver has not converged.".into());
            self.warnings.push("The solver did not converge, so the estimate may be wrong. A larger --lambda is easier to solve.".into());
        }
    }
}
