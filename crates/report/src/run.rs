//! How a sampler's run went, and what it made of the rows and of the expected pairs.

use crate::{Chart, Figure, Series, html, svg::escape};

/// Named quantities, with each chain's draws.
pub(crate) type Traces = [(String, Vec<Vec<f64>>)];

/// This is a table after its group's label.
pub(crate) type Labelled<'a> = (&'a str, &'a [Vec<String>]);

/// It is `None` if there are none.
pub(crate) fn traces(traces: &Traces) -> Option<Figure> {
    let line = |(chain, draws): (usize, &Vec<f64>)| {
        let points = draws
            .iter()
            .enumerate()
            .step_by(draws.len().div_ceil(300).max(1))
            .map(|(i, &value)| (i as f64 + 1.0, value));
        Series::new(&format!("chain {}", chain + 1), points.collect())
    };
    let chart = |(name, chains): &(String, Vec<Vec<f64>>)| {
        Chart::new(name, "draw", "", chains.iter().take(8).enumerate().map(line).collect())
    };
    (!traces.is_empty()).then(|| Chart::panels(&traces.iter().map(chart).collect::<Vec<_>>(), 2))
}

/// The page's sections on convergence and on the moves, from the `details` in words and from their tables.
pub(crate) fn sections(
    details: &[String],
    traces: Option<Figure>,
    diagnostics: &[Vec<String>],
    acceptance: &[Vec<String>],
) -> String {
    let mut markup = String::new();
    if let Some(traces) = traces {
        let help = "Chains that have converged overlap and do not drift. R-hat should be near 1. ESS is the number of \
                    independent draws that would be as informative.";
        markup += &html::section(
            "convergence",
            "Convergence",
            help,
            &(html::prose("<p>", "</p>", details)
                + &html::table(diagnostics)
                + &html::figure("traces", &traces)),
        );
    }
    if !acceptance.is_empty() {
        let help = "How often each kind of proposal changed a chain, burn-in included. In a sparse graph nearly every \
                    proposal to add something is refused.";
        markup += &html::section("moves", "Moves", help, &html::table(acceptance));
    }
    markup
}

/// Gives a section with each of the tables that is not empty, after its group's label if it has one. It is empty if all are.
fn of_groups<'a>(
    id: &str,
    title: &str,
    help: &str,
    tables: impl IntoIterator<Item = Labelled<'a>>,
) -> String {
    let titled = |(label, table): (&str, &[Vec<String>])| {
        let heading = if label.is_empty() { String::new() } else { format!("<h3>{}</h3>", escape(label)) };
        heading + &html::table(table)
    };
    let content: String = tables.into_iter().filter(|own| !own.1.is_empty()).map(titled).collect();
    if content.is_empty() { content } else { html::section(id, title, help, &content) }
}

/// Gives the section on the sources of expected pairs.
pub(crate) fn sources<'a>(tables: impl IntoIterator<Item = Labelled<'a>>) -> String {
    let help = "How often the pairs that you listed are edges, as learned from this table. A source that is often right helps \
                its weaker pairs into the graph, and one that is not changes little.";
    of_groups("sources", "Expected pairs", help, tables)
}

/// Gives the section on the most outlying rows.
pub(crate) fn outlying_rows<'a>(tables: impl IntoIterator<Item = Labelled<'a>>) -> String {
    let help = "A row's distance is the size of what the graph leaves unexplained in it, where a typical row has 1. If the \
                tails are heavy, a row that lies far out has less weight than the mean of 1. Check such rows for mistakes. \
                The folder's table of rows has them all.";
    of_groups("rows", "The most outlying rows", help, tables)
}
