//! Writes the arguments of R's function, and their help.

use anyhow::Result;
use pfgraph::{
    bridge::Language,
    settings::{Entry, Shape, offered},
};

use super::text::{between, fill, replace};

/// Gives a call with the arguments that it has in the `text`, and then any that it lacks. R takes arguments by their
/// position too, so none may move.
fn complete_call(text: &str, start: &str, end: &str, width: usize) -> Result<String> {
    let place = between(text, start, end)?;
    let mut arguments: Vec<String> = text[place.clone()].split(',').map(|own| own.trim().into()).collect();
    for entry in offered() {
        if !arguments.iter().any(|own| own.split(' ').next() == Some(entry.name)) {
            let default = if entry.shape() == Shape::Switch { "FALSE" } else { "NULL" };
            arguments.push(format!("{} = {default}", entry.name));
        }
    }
    let listed = format!("{start}{}", arguments.join(",\n"));
    let call = fill(listed.lines(), width, start.len());
    Ok([&text[..place.start - start.len()], &call, &text[place.end..]].concat())
}

pub fn function(text: &str) -> Result<String> {
    complete_call(text, "pfgraph <- function(", ") {\n", 116)
}

fn item(entry: &Entry) -> String {
    let mut help = entry.describe(&Language::R.spelling());
    if entry.name == "seed" {
        let drawn = "Default: one that is drawn from R's generator. A repeat or a resumed run keeps its own, and shards have 1.";
        help = help.replace("Default: 1.", drawn);
    }
    match entry.shape() {
        Shape::Choice(["yes", "no"]) => help += " It is `TRUE` or `FALSE`.",
        Shape::Choice(words @ [_, _, ..]) => help += &format!(" It is one of \"{}\".", words.join("\", \"")),
        Shape::Choice([word]) => help += &format!(" It can only be \"{word}\"."),
        Shape::Pairs => help += " It is a path, a data frame, an igraph graph or an adjacency matrix.",
        _ => {}
    }
    let mark =
        |(at, piece): (usize, &str)| if at % 2 == 0 { piece.into() } else { format!("\\code{{{piece}}}") };
    let marked: String = help.replace('%', "\\%").split('`').enumerate().map(mark).collect();
    fill(format!("\\item{{{}}}{{{marked}}}", entry.name).split(' '), 120, 2) + "\n"
}

pub fn help_page(text: &str) -> Result<String> {
    let text = complete_call(text, "pfgraph(", ")\n}", 84)?;
    replace(&text, "is no variable.}\n", "\\item{annotate", &offered().map(item).collect::<String>())
}
