//! `--truth FILE`: a precision matrix given as a list of edges.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use pfgraph::TrueGraph;
use pfgraph_simstudy::Truth;

/// `FILE`, or `FILE:N` for N rows.
#[derive(Clone)]
pub struct Argument {
    pub path: PathBuf,
    pub samples: Option<usize>,
}

pub fn argument(text: &str) -> Result<Argument> {
    let sized = text.rsplit_once(':').and_then(|(path, rows)| Some((path, Some(rows.parse().ok()?))));
    let (path, samples) = sized.unwrap_or((text, None));
    ensure!(samples.is_none_or(|samples| samples >= 4), "at least 4 samples are needed");
    Ok(Argument { path: path.into(), samples })
}

/// The scenario takes the file's name.
pub fn read(path: &Path) -> Result<Truth> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    Truth::new(&name, TrueGraph::read(path)?.edges()).with_context(|| path.display().to_string())
}

#[test]
fn the_rows_follow_the_last_colon() {
    assert!(
        matches!(argument("a:b.csv:50").unwrap(), Argument { samples: Some(50), path } if path == Path::new("a:b.csv"))
    );
}
