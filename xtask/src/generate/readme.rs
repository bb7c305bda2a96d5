//! Writes a crate's README from its front page, whose example the tests run.

use std::fs;

use anyhow::{Context, Result};

use super::root;

/// These are the folders of the published crates, each with what else its example must depend on.
pub const CRATES: [(&str, &[&str]); 13] = [
    ("baselines", &[]),
    ("data", &[]),
    ("distributions", &["rand", "rand_xoshiro"]),
    ("fdr", &[]),
    ("formats", &[]),
    ("linalg", &["faer"]),
    ("model", &[]),
    ("parallel", &[]),
    ("pfgraph", &[]),
    ("priors", &["rand"]),
    ("report", &[]),
    ("simstudy", &[]),
    ("text", &[]),
];

/// Takes out rustdoc's links, which lead nowhere in a README, and keeps their words.
fn without_links(prose: &str) -> String {
    let mut pieces = prose.split("](");
    let first = pieces.next().unwrap_or_default().to_string();
    let rest = pieces.map(|piece| piece.split_once(')').map_or(piece, |(_, after)| after));
    rest.fold(first, |all, piece| all + piece).replace(['[', ']'], "")
}

/// Makes a whole program of a doctest. A hidden line there only gives the type of its errors.
fn program(example: &str) -> String {
    let (imports, statements): (Vec<_>, Vec<_>) =
        example.lines().filter(|line| !line.starts_with("# ")).partition(|line| line.starts_with("use "));
    let indented = |line: &str| format!("    {line}").trim_end().to_string() + "\n";
    let body: String = statements.into_iter().skip_while(|line| line.is_empty()).map(indented).collect();
    let main = match example.contains("# Ok") {
        true => format!("fn main() -> Result<(), Box<dyn std::error::Error>> {{\n{body}    Ok(())\n}}\n"),
        false => format!("fn main() {{\n{body}}}\n"),
    };
    format!("{}\n\n{main}", imports.join("\n")).trim_start().into()
}

/// Gives the README of the crate in a `folder`. Its example also needs the `others`.
pub fn text(folder: &str, others: &[&str]) -> Result<String> {
    let name = if folder == "pfgraph" { folder.into() } else { format!("pfgraph-{folder}") };
    let source = fs::read_to_string(root().join("crates").join(folder).join("src/lib.rs"))?;
    let lines = source.lines().map_while(|line| line.strip_prefix("//!"));
    let front_page: String =
        lines.map(|line| line.strip_prefix(' ').unwrap_or(line).to_string() + "\n").collect();
    let manifest = fs::read_to_string(root().join("Cargo.toml"))?;
    let mut dependencies = format!("{name} = \"{}\"\n", env!("CARGO_PKG_VERSION"));
    for other in others {
        let line = manifest.lines().find(|line| line.starts_with(&format!("{other} = ")));
        dependencies += &format!("{}\n", line.context("the workspace lacks a crate that an example needs")?);
    }
    let mut readme = format!("# {name}\n\n<!-- `cargo xtask settings` writes this from src/lib.rs. -->\n\n");
    for (at, part) in front_page.split("```").enumerate() {
        match part.strip_prefix('\n') {
            _ if at % 2 == 0 => readme += &without_links(if at == 0 { part } else { &part[1..] }),
            Some(example) => {
                readme += &format!(
                    "```toml\n[dependencies]\n{dependencies}```\n\n```rust\n{}```\n",
                    program(example)
                );
            }
            // An example that needs a file of the reader's cannot stand alone.
            None => readme.truncate(readme.trim_end().len() + 1),
        }
    }
    Ok(format!(
        "{readme}\nThis crate is part of pfgraph, which learns sparse Gaussian graphical models at a stated false discovery rate. Until it is in a\n\
         registry, depend on it by its path in a checkout. It is under the MIT or the Apache 2.0 licence, as you choose.\n"
    ))
}
