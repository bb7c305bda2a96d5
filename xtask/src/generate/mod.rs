//! Writes what follows from the table of settings: the packages' arguments, their help, and which options combine.
//! It also writes each crate's README.

mod combinations;
mod python;
mod r;
mod readme;
mod text;

use std::{fs, path::Path};

use anyhow::{Context, Result};

/// This gives a file's text with its generated parts up to date.
type Rewrite = fn(&str) -> Result<String>;

/// These files have generated parts.
const FILES: [(&str, Rewrite); 5] = [
    ("crates/python/python/pfgraph/_settings.py", python::fields),
    ("crates/python/python/pfgraph/_estimator.py", python::parameters),
    ("crates/r/R/fit.R", r::function),
    ("crates/r/man/pfgraph.Rd", r::help_page),
    ("docs/which-options.md", combinations::page),
];

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// Gives the name and the right text of each file that is out of date.
fn outdated() -> Result<Vec<(String, String)>> {
    let mut outdated = Vec::new();
    for (name, rewrite) in FILES {
        let written = fs::read_to_string(root().join(name)).context(name)?.replace("\r\n", "\n");
        let right = rewrite(&written).context(name)?;
        if right != written {
            outdated.push((name.into(), right));
        }
    }
    for (folder, others) in readme::CRATES {
        let name = format!("crates/{folder}/README.md");
        let right = readme::text(folder, others).context(folder)?;
        if fs::read_to_string(root().join(&name)).unwrap_or_default().replace("\r\n", "\n") != right {
            outdated.push((name, right));
        }
    }
    Ok(outdated)
}

pub fn run() -> Result<()> {
    for (name, text) in outdated()? {
        fs::write(root().join(&name), text).with_context(|| name.clone())?;
        println!("Wrote {name}");
    }
    Ok(())
}

#[test]
fn the_generated_files_agree_with_their_sources() {
    let names: Vec<_> = outdated().unwrap().into_iter().map(|(name, _)| name).collect();
    assert!(names.is_empty(), "run `cargo xtask settings` to update {names:?}");
}
