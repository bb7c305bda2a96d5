//! A graph that is taken for the truth.

use std::{collections::HashMap, fs::File, path::Path};

use pfgraph_text::Message;

use crate::{Error, Result};

/// This is a graph that a [plan](crate::Planning) takes for the truth.
#[derive(Clone, Debug, PartialEq)]
pub struct TrueGraph {
    /// These are none if its variables are known by their positions.
    pub(super) names: Vec<String>,
    edges: Vec<(usize, usize, f64)>,
}

fn unusable(cause: String) -> Error {
    Message::new("truth", cause).into()
}

impl TrueGraph {
    /// Makes one from its edges, each of which is the positions of two variables, from 0, and their partial correlation.
    ///
    /// # Errors
    /// It fails if there is no edge, or one is repeated, joins a variable to itself or is not between −1 and 1.
    pub fn new(edges: Vec<(usize, usize, f64)>) -> Result<Self> {
        let mut seen = std::collections::HashSet::new();
        for (number, &(one, other, rho)) in (1..).zip(&edges) {
            let fault = match rho.abs() < 1.0 {
                false => format!("has a partial correlation of {rho}, which must be between -1 and 1"),
                true if one == other => "joins a variable to itself".into(),
                true if !seen.insert((one.min(other), one.max(other))) => "repeats a pair".into(),
                true => continue,
            };
            return Err(unusable(format!("edge {number} of the graph {fault}")));
        }
        if edges.is_empty() {
            Err(unusable("the graph has no edges".into()))
        } else {
            Ok(Self { names: Vec::new(), edges })
        }
    }

    /// Makes one from `rows` of text, under a header or none. Each starts with two variables and their partial correlation, as
    /// in `edges.csv`. The variables are all numbers from 1, or else names.
    ///
    /// # Errors
    /// It fails as [`new`](Self::new) does, or if a row lacks one of the three.
    pub fn of_rows(rows: &[Vec<String>]) -> Result<Self> {
        let value = |row: &[String]| row.get(2)?.trim().parse::<f64>().ok();
        let rows = &rows[usize::from(rows.first().is_some_and(|row| value(row).is_none()))..];
        let are_numbered =
            rows.iter().flat_map(|row| row.iter().take(2)).all(|end| end.trim().parse::<usize>().is_ok());
        let mut names = Vec::new();
        let mut places = HashMap::new();
        let mut edges = Vec::new();
        for (number, row) in (1..).zip(rows) {
            let lacking =
                || unusable(format!("edge {number} needs the columns from, to and partial_correlation"));
            let rho = value(row).ok_or_else(lacking)?;
            let mut place = |end: &str| match end.parse::<usize>().ok().filter(|_| are_numbered) {
                Some(0) => Err(unusable(format!("edge {number} has a variable 0, and they count from 1"))),
                Some(counted) => Ok(counted - 1),
                None => Ok(*places.entry(end.to_string()).or_insert_with(|| {
                    names.push(end.to_string());
                    names.len() - 1
                })),
            };
            edges.push((place(row[0].trim())?, place(row[1].trim())?, rho));
        }
        Ok(Self { names, ..Self::new(edges)? })
    }

    /// Reads one from a table of [such rows](Self::of_rows).
    ///
    /// # Errors
    /// It fails as that does, or if the file cannot be read as a table.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let unusable = |cause| Error::Table { name: path.display().to_string(), cause };
        let file = File::open(path).map_err(|cause| Error::Unreadable { path: path.into(), cause })?;
        let rows = pfgraph_data::read_text_rows(file).map_err(unusable)?;
        Self::of_rows(&rows).map_err(|error| unusable(error.message().into()))
    }

    /// Gives its edges. Named variables count in the order in which they first come.
    pub fn edges(&self) -> &[(usize, usize, f64)] {
        &self.edges
    }
}

#[test]
fn edges_are_numbered_or_named_and_faults_have_their_place() {
    let read = |text: &str| {
        TrueGraph::of_rows(&Vec::from_iter(
            text.lines().map(|line| line.split(',').map(String::from).collect()),
        ))
    };
    assert_eq!(
        read("from,to,partial_correlation\n1,2,0.3\n7,2,-0.2").unwrap().edges(),
        [(0, 1, 0.3), (6, 1, -0.2)]
    );
    assert_eq!(read("x,y,0.3,0.1\nz,y,-0.2,-0.4").unwrap().names, ["x", "y", "z"]);
    for (text, part) in [
        ("a,b,c\n0,1,0.3", "edge 1 has a variable 0"),
        ("a,b,c\n1,2,0.3\n1,3", "edge 2 needs"),
        ("1,2,0.3\n2,1,0.1", "edge 2 of the graph repeats"),
        ("1,2,NaN", "between -1 and 1"),
        ("a,b,c", "no edges"),
    ] {
        assert!(read(text).unwrap_err().to_string().contains(part), "{text}");
    }
}
