//! The result in plain words.

use pfgraph_fdr::FLOOR;
use pfgraph_model::{Outcome, Stability, Stop};
use pfgraph_text::{Message, Setting};

use super::{
    Network,
    dense::{self, has_fault},
    diagnostics::Diagnostics,
    evidence, known, mixing, nominal,
    phrases::{as_percent, counted, expected_false, longer, posterior_rate, remark, shown_epsilon, unstable},
    prior,
    record::MOST_IN_MATRICES,
    worth,
};
use crate::{Graph, Method, Record, Rule};

/// A graph is very dense if it has more than this many edges and joins more than this share of the pairs, …
const FEW_EDGES: usize = 20;
const DENSE_SHARE: f64 = 1.0 / 3.0;

/// … or if it has more than this many edges for each variable.
const DENSE_EDGES: usize = 15;

/// Under the `pseudo` kernel, a larger share of missing cells than this gets a warning.
const MANY_MISSING: f64 = 0.1;

/// Under that kernel, hidden causes need so many variables, and so many more for each cause.
const VARIABLES_FOR_CAUSES: (usize, usize) = (250, 50);

/// Says whether a hidden cause may be at work that nothing has looked for, and that the kernel could allow for.
fn may_have_cause(record: &Record) -> bool {
    !record.is_timed() && !record.latent.as_ref().is_some_and(|latent| latent.searched)
}

/// Gives the [details](super::account::Account::details) of one network.
pub(super) fn details(fit: &Network) -> Vec<String> {
    let Some(((posterior, graph), target)) = fit.posterior().zip(fit.graph()).zip(fit.record.target_fdr())
    else {
        return Vec::new();
    };
    let selection = format!(
        "{} An edge is a partial correlation beyond ±{}.",
        posterior_rate(graph, target),
        shown_epsilon(graph)
    );
    let kernel = fit
        .record
        .is_pseudo()
        .then(|| "The pseudo kernel samples a product of regressions, and not the posterior itself.".into());
    let run =
        [kernel, mixing::course(fit), mixing::agreement(fit, "the edges"), Some(mixing::statistics(&[fit]))];
    [selection, evidence::details(posterior, graph)].into_iter().chain(run.into_iter().flatten()).collect()
}

#[derive(Default)]
pub(super) struct Explanation {
    pub summary: Vec<Message>,
    pub warnings: Vec<Message>,
}

impl Explanation {
    pub fn new(fit: &Network) -> Self {
        let mut words = Self::default();
        let record = &fit.record;
        let diagnostics = fit.diagnostics();
        let data = &record.data;
        let edges = fit.edge_count();
        let missing = match data.missing {
            0 => String::new(),
            count => format!(", with {}", counted(count, "missing value")),
        };
        let found = format!("Found {} among {} variables", counted(edges, "edge"), data.variables);
        words.say(format!("{found}, from {} observations{missing}. An edge joins two variables that depend on each other directly.", data.rows));
        if let Some((posterior, graph)) = fit.posterior().zip(fit.graph()) {
            words.selection(record, graph);
            words.summary.push(evidence::sentence(graph));
            words.summary.extend(record.run.and_then(|run| evidence::limit(posterior, graph, run)));
            words.summary.extend(nominal::sentence(fit));
            words.summary.extend(known::given(graph));
            words.summary.extend(known::sentences(fit));
            words.summary.extend(worth::sentences(fit));
            words.warnings.extend(prior::unproven_rate(record));
            words.warnings.extend(prior::too_many_expected(record, graph));
            words.warnings.extend(known::unchecked(fit));
            words.pseudo(record);
        }
        if let Some((diagnostics, run)) = diagnostics.zip(record.run) {
            words.convergence(fit, diagnostics, run);
        }
        words.baseline(record, edges);
        let causes = fit.causes().into_iter().flat_map(|found| found.sentences(&record.names));
        words.summary.extend(causes.map(remark));
        let variables = fit.names().len();
        let density = 2.0 * edges as f64 / (variables * variables.saturating_sub(1)) as f64;
        let said = diagnostics.is_some_and(|diagnostics| diagnostics.stability.is_dense());
        if !said && ((density > DENSE_SHARE && edges > FEW_EDGES) || edges > DENSE_EDGES * variables) {
            words.very_dense(record, density);
        }
        words
    }

    fn say(&mut self, words: impl Into<String>) {
        self.summary.push(remark(words));
    }

    fn selection(&mut self, record: &Record, graph: &Graph) {
        let Some(selection) = record.selection else { return };
        let target = selection.target_fdr;
        if graph.discoveries() == 0 {
            let state = if graph.edges.is_empty() { "is empty" } else { "has only the edges that you gave" };
            let best = graph.open_probabilities().iter().copied().fold(0.0, f64::max);
            let is_near = best > FLOOR && best < 1.0 && matches!(selection.rule, Rule::Top(_));
            let admitting = Setting::number("fdr", (100.0 * (1.0 - best)).ceil() / 100.0).reselected();
            let (advice, setting) = match is_near {
                true => ("To admit it, use {}", admitting),
                false => {
                    ("More rows, or fewer variables ({}), would give more power", record.fewer_variables())
                }
            };
            let empty = remark(format!(
                "The graph {state}: no pair is probable enough for a limit of {} false edges. The most \
                 probable has probability {best:.2}.",
                as_percent(target)
            ));
            let advice = format!("{advice}. This does not show that the variables are independent.");
            return self.summary.push(empty.advise(&advice, [setting]));
        }
        self.summary.push(expected_false(graph, "edges", target));
    }

    fn pseudo(&mut self, record: &Record) {
        if !record.is_pseudo() {
            return;
        }
        self.say(
            "The result is approximate: it comes from the method for very wide tables. In simulations that keeps to the limit on \
             false edges, and finds fewer weak ones than the exact method.",
        );
        let data = &record.data;
        if data.missing > 0 {
            self.say(
                "Each missing value was filled in from its variable's neighbours, and a pair's evidence counts only for the \
                 rows that have both.",
            );
        }
        let share = data.missing as f64 / (data.rows as f64 * data.variables as f64);
        if share > MANY_MISSING {
            let cause = format!(
                "{:.0}% of the cells are missing. With so many, the pseudo kernel's share of false edges can pass the \
                 stated rate.",
                100.0 * share
            );
            let remedy = [Setting::named("exclude"), Setting::word("kernel", "exact")];
            let advice = "Leave out the emptiest variables with {}, or use {}.";
            self.warnings.push(Message::new("many-missing", cause).advise(advice, remedy));
        }
        if record.hidden() > 0
            && data.variables < VARIABLES_FOR_CAUSES.0 + VARIABLES_FOR_CAUSES.1 * record.hidden()
        {
            let cause = "The pseudo kernel takes hidden causes out as principal components, and there are too few variables to show them \
                         well. The share of false edges can pass the stated rate.";
            self.warnings.push(
                Message::new("few-variables", cause).advise("Use {}.", [Setting::word("kernel", "exact")]),
            );
        }
        if record.lists_pairs() {
            self.say(format!(
                "With more than {MOST_IN_MATRICES} variables there are no matrix files: pairs.csv lists every pair that \
                 has any probability."
            ));
        }
    }

    fn convergence(&mut self, fit: &Network, diagnostics: &Diagnostics, run: Outcome) {
        let record = &fit.record;
        let stability = &diagnostics.stability;
        self.summary.extend(mixing::verdict(&[fit], run, stability.is_stable(), "the graph is"));
        if stability.is_stable() {
            return;
        }
        if stability.is_dense() {
            return self.dense(record, diagnostics, longer(run, run.stop == Stop::Budget));
        }
        let cause = format!(
            "The graph is not stable: another seed may give other edges. In a stable one, repeated runs share {:.0}% of the edges.",
            100.0 * Stability::AGREEMENT,
        );
        self.warnings.push(unstable(cause, run, record.target_fdr(), "the surest edges"));
    }

    fn dense(&mut self, record: &Record, diagnostics: &Diagnostics, longer: Setting) {
        let dense = remark("The graph is dense: this table seems to have no sparse graph.");
        self.summary.push(match diagnostics.stable_epsilon {
            Some(epsilon) => dense.advise(
                "Its strong edges are stable: the smallest threshold at which they are is {}.",
                [Setting::number("epsilon", epsilon).reselected()],
            ),
            None => dense.advise(
                "There is no {} at which it is stable; a run with {} may find one.",
                [Setting::named("epsilon"), longer],
            ),
        });
        let cause = "The graph is dense and not stable. Each variable depends weakly on many others, and repeated runs \
                     pick different ones, so do not rely on these edges or on their false discovery rate.";
        self.warnings.push(dense::warning(record, cause));
    }

    /// It is no fault in itself, so it is a warning only if nothing else has been found or ruled out.
    fn very_dense(&mut self, record: &Record, density: f64) {
        let cause = format!("The graph is very dense: it joins {:.0}% of all pairs.", 100.0 * density);
        let message = Message::new("very-dense", &cause);
        let stronger = Setting::number("epsilon", 0.1).reselected();
        if record.solver.is_some() {
            let advice = "A larger {} keeps only the stronger ones.";
            self.warnings.push(message.advise(advice, [Setting::named("lambda")]));
        } else if may_have_cause(record) && !has_fault(record) {
            self.warnings.push(message.advise(
                "A hidden cause does that, and {} looks for one. With many rows, tiny effects also count; {} keeps \
                 only the stronger ones.",
                [Setting::word("hidden", "auto"), stronger],
            ));
        } else {
            self.summary.push(remark(cause).advise("To keep only the stronger ones, use {}.", [stronger]));
        }
    }

    fn baseline(&mut self, record: &Record, edges: usize) {
        let Some(solver) = record.solver else { return };
        let method = match record.method {
            Method::Glasso => "the graphical lasso",
            Method::Mb => "Meinshausen–Bühlmann neighbourhood selection",
            _ => "Bagus",
        };
        let penalty = solver.lambda;
        let shown =
            if (1e-4..1e4).contains(&penalty) { format!("{penalty:.4}") } else { format!("{penalty:.1e}") };
        let limits = "It gives no intervals, and no estimate of how many edges are false.";
        self.say(format!("The method is {method}, with penalty {shown}. {limits}"));
        let lambda = || [Setting::named("lambda")];
        if edges == 0 {
            let empty = remark("The graph is empty: no dependence outweighs the penalty.");
            self.summary.push(empty.advise("A smaller {} admits edges.", lambda()));
        }
        self.say(if solver.converged { "The solver converged." } else { "The solver has not converged." });
        if !solver.converged {
            let message =
                Message::new("unsolved", "The solver did not converge, so the estimate may be wrong.");
            self.warnings.push(message.advise("A larger {} is easier to solve.", lambda()));
        }
    }
}
