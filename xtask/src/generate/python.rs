//! Writes the parameters of Python's estimator, and their help.

use anyhow::Result;
use pfgraph::{
    bridge::Language,
    settings::{Entry, Shape, offered},
};

use super::text::{fill, replace};

const WIDTH: usize = 110;

/// Gives the type of a parameter, but for `None`.
fn annotation(entry: &Entry) -> String {
    let literal = |words: &[&str]| format!("Literal{words:?}");
    match (entry.name, entry.shape()) {
        ("seed", _) => "int | np.random.RandomState | np.random.Generator".into(),
        ("hidden", _) => format!("int | {}", literal(&["auto"])),
        ("top_variance", _) => "int | str".into(),
        ("missing", _) => "str | float | Collection[str | float]".into(),
        (_, Shape::Switch | Shape::Choice(["yes", "no"])) => "bool".into(),
        (_, Shape::Choice(words)) if words.contains(&"off") => format!("bool | {}", literal(words)),
        (_, Shape::Choice(words)) => literal(words),
        (_, Shape::Number) => "float".into(),
        (_, Shape::Count) => "int".into(),
        (_, Shape::Counts) => "int | Collection[int]".into(),
        (_, Shape::Pairs) => "Pairs".into(),
        (_, Shape::Text) => "str".into(),
        (_, Shape::Words | Shape::Columns) => "str | Collection[str]".into(),
    }
}

pub fn fields(text: &str) -> Result<String> {
    let field = |entry: &Entry| {
        let declaration = match (entry.name, entry.shape()) {
            ("transform", _) => "_Transform = _Transform()".into(),
            (_, Shape::Switch) => "bool = False".into(),
            _ => format!("{} | None = None", annotation(entry)),
        };
        format!("    {}: {declaration}", Language::Python.argument(entry.name))
    };
    replace(text, "to the empty line.\n", "\n\n", &offered().map(field).collect::<Vec<_>>().join("\n"))
}

pub fn parameters(text: &str) -> Result<String> {
    let parameter = |entry: &Entry| {
        let kind = annotation(entry).replace("np.random.", "").replace("Literal[", "{").replace("\"]", "\"}");
        let kind = kind.replace("Collection[str | float]", "list").replace(" | ", " or ");
        let kind = kind.replace("Collection[", "list of ").replace(']', "");
        let kind = kind.replace(
            "Pairs",
            "path, DataFrame, list of tuples, networkx or igraph graph, or adjacency matrix",
        );
        let help = entry.describe(&Language::Python.spelling());
        let help = fill(["       "].into_iter().chain(help.split(' ')), WIDTH, 8);
        format!("    {} : {kind}\n{help}\n", Language::Python.argument(entry.name))
    };
    replace(
        text,
        "Parameters\n    ----------\n",
        "    annotate :",
        &offered().map(parameter).collect::<String>(),
    )
}
