//! `--truth FILE`: a precision matrix given as a list of edges.

use std::{
    fs::File,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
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
    let file = File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
    let parsed = || {
        parse(&path.file_stem().unwrap_or_default().to_string_lossy(), &pfgraph::data::read_text_rows(file)?)
    };
    parsed().with_context(|| path.display().to_string())
}

/// Each row is two variables and their partial correlation. The variables are all numbers from 1, or
/// else names, which count in the order that they appear.
fn parse(name: &str, rows: &[Vec<String>]) -> Result<Truth> {
    let value = |row: &[String]| row.get(2)?.trim().parse::<f64>().ok();
    let has_header = rows.first().is_some_and(|row| value(row).is_none());
    let rows = &rows[usize::from(has_header)..];
    let numbered =
        rows.iter().flat_map(|row| row.iter().take(2)).all(|end| end.trim().parse::<usize>().is_ok());
    let mut names = Vec::new();
    let mut edges = Vec::new();
    for (number, row) in (1..).zip(rows) {
        let rho = value(row)
            .with_context(|| format!("edge {number} needs the columns from, to and partial_correlation"))?;
        let mut place = |end: &str| -> Result<usize> {
            if numbered {
                return end
                    .parse::<usize>()?
                    .checked_sub(1)
                    .with_context(|| format!("edge {number} has a variable 0, and they count from 1"));
            }
            Ok(names.iter().position(|name| name == end).unwrap_or_else(|| {
                names.push(end.to_string());
                names.len() - 1
            }))
        };
        edges.push((place(row[0].trim())?, place(row[1].trim())?, rho));
    }
    Ok(Truth::new(name, &edges)?)
}

#[test]
fn edges_are_numbered_or_named_and_faults_have_their_place() {
    let read = |text: &str| {
        parse("t", &text.lines().map(|line| line.split(',').map(String::from).collect()).collect::<Vec<_>>())
    };
    assert_eq!(read("from,to,partial_correlation\n1,2,0.3\n7,2,-0.2").unwrap().variables(), 7);
    assert_eq!(read("1,4,0.3\n2,3,0.3").unwrap().variables(), 4);
    assert_eq!(read("from,to,rho,lower\nx,y,0.3,0.1\nz,y,-0.2,-0.4").unwrap().variables(), 3);
    for (text, part) in [
        ("a,b,c\n0,1,0.3", "edge 1 has a variable 0"),
        ("a,b,c\n1,2,0.3\n1,3", "edge 2 needs"),
        ("a,b,c", "no edges"),
    ] {
        assert!(read(text).unwrap_err().to_string().contains(part), "{text}");
    }
    assert!(
        matches!(argument("a:b.csv:50").unwrap(), Argument { samples: Some(50), path } if path == Path::new("a:b.csv"))
    );
}
