//! The claims in a table of pairs, or in an adjacency matrix.

use pfgraph_text::{listed, quoted};

use super::{Claim, Status};

/// These headings name the two ends. The second pair is that of networkx and Gephi.
const ENDS: [[&str; 2]; 2] = [["from", "to"], ["source", "target"]];

/// These stand for a cell that was left empty.
const BLANKS: [&str; 4] = ["", "NA", "NaN", "nan"];

/// These are the places of a table's columns.
struct Columns {
    ends: [usize; 2],
    status: Option<usize>,
    source: Option<usize>,
}

/// Gives the claims, or says what is wrong and where.
pub(super) fn claims(rows: &[Vec<String>]) -> Result<Vec<Claim>, String> {
    let Some(header) = rows.first() else { return Ok(Vec::new()) };
    if is_matrix(rows) {
        return of_matrix(rows);
    }
    let unheaded = || format!("it needs the headings \"from\" and \"to\", and has {}", listed(header));
    let columns = Columns::of(header).ok_or_else(unheaded)?;
    let filled = (1..).zip(&rows[1..]).filter(|(_, row)| row.iter().any(|cell| !cell.trim().is_empty()));
    filled.map(|(number, row)| columns.claim(row).map_err(|fault| format!("pair {number} {fault}"))).collect()
}

impl Columns {
    fn of(header: &[String]) -> Option<Self> {
        let place = |heading: &str| header.iter().position(|cell| cell.trim().eq_ignore_ascii_case(heading));
        let ends = ENDS.into_iter().find_map(|[from, to]| Some([place(from)?, place(to)?]))?;
        Some(Self { ends, status: place("status"), source: place("source").filter(|at| !ends.contains(at)) })
    }

    fn claim(&self, row: &[String]) -> Result<Claim, String> {
        let cell = |at: usize| row.get(at).map_or("", |cell| cell.trim());
        let optional = |at: Option<usize>| at.map(cell).filter(|cell| !BLANKS.contains(cell));
        let [from, to] = self.ends.map(cell);
        if from.is_empty() || to.is_empty() {
            return Err("lacks the name of a variable".into());
        }
        // Passed over, such a column would turn a pair that is absent into one that is expected.
        let says_absent =
            |at: usize| !self.ends.contains(&at) && cell(at).eq_ignore_ascii_case(Status::Absent.name());
        if self.status.is_none() && (0..row.len()).any(says_absent) {
            return Err("says \"absent\" in a column that needs the heading \"status\"".into());
        }
        let word = optional(self.status).unwrap_or(Status::default().name());
        let status = Status::ALL.into_iter().find(|status| word.eq_ignore_ascii_case(status.name()));
        let unknown = || format!("has the status {}, which is not expected, present or absent", quoted(word));
        Ok(Claim::new(from, to, status.ok_or_else(unknown)?)
            .according_to(optional(self.source).unwrap_or_default()))
    }
}

/// Gives the headings of a matrix's columns. Its first row may or may not have a cell for the corner.
fn matrix_headings(rows: &[Vec<String>]) -> &[String] {
    let header = &rows[0];
    let count = (rows.len() - 1).min(header.len());
    let names =
        if header.last().is_some_and(String::is_empty) { &header[..header.len() - 1] } else { header };
    &names[names.len().saturating_sub(count)..]
}

/// Says whether the same names stand in the first row and the first column.
fn is_matrix(rows: &[Vec<String>]) -> bool {
    let mut across = Vec::from_iter(matrix_headings(rows));
    let mut down = Vec::from_iter(rows[1..].iter().filter_map(|row| row.first()));
    across.sort_unstable();
    down.sort_unstable();
    across.len() > 1 && across == down
}

/// Each cell that is neither zero nor empty is an expected pair.
fn of_matrix(rows: &[Vec<String>]) -> Result<Vec<Claim>, String> {
    let mut claims = Vec::new();
    for (from, cells) in rows[1..].iter().filter_map(|row| row.split_first()) {
        for (to, cell) in matrix_headings(rows).iter().zip(cells).filter(|(to, _)| *to != from) {
            let is_listed = match cell.trim() {
                blank if BLANKS.contains(&blank) => false,
                word if word.eq_ignore_ascii_case("true") => true,
                word if word.eq_ignore_ascii_case("false") => false,
                number => {
                    number.replace(',', ".").parse::<f64>().map(|value| value != 0.0).map_err(|_| {
                        format!(
                            "its cell for {} and {} is {}, which is no number",
                            quoted(from),
                            quoted(to),
                            quoted(cell)
                        )
                    })?
                }
            };
            claims.extend(is_listed.then(|| Claim::expected(from, to)));
        }
    }
    Ok(claims)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<Claim>, String> {
        claims(&pfgraph_data::read_text_rows(text.as_bytes()).unwrap())
    }

    #[test]
    fn columns_go_by_their_headings_in_any_order() {
        let claims = read("Source;weight;To;From;STATUS\nkegg;1;b;a;\nNA;2;c;b;Absent\n;;;;\n").unwrap();
        assert_eq!(claims, [Claim::expected("a", "b").according_to("kegg"), Claim::absent("b", "c")]);
        assert_eq!(read("source,target\na,b\n").unwrap(), [Claim::expected("a", "b")]);
    }

    #[test]
    fn a_matrix_lists_its_cells_that_are_not_zero_with_or_without_a_corner() {
        for corner in [",", "name,", ""] {
            let claims = read(&format!("{corner}a,b,c\na,1,0.3,0\nc,NA,TRUE,1\nb,0,1,0\n")).unwrap();
            assert_eq!(claims, [Claim::expected("a", "b"), Claim::expected("c", "b")], "{corner:?}");
        }
    }

    #[test]
    fn a_fault_has_its_place() {
        for (text, part) in [
            ("a,b\nb,c\n", "needs the headings \"from\" and \"to\", and has \"a\", \"b\""),
            ("from,to,status\na,b,\nb,c,maybe\n", "pair 2 has the status \"maybe\""),
            ("from,to,type\na,b,\nb,c,absent\n", "pair 2 says \"absent\" in a column that needs the heading"),
            ("from,to\na,b\nb,\n", "pair 2 lacks the name"),
            (",a,b\na,0,x\nb,0,0\n", "its cell for \"a\" and \"b\" is \"x\""),
        ] {
            let fault = read(text).unwrap_err();
            assert!(fault.contains(part), "{fault}");
        }
    }
}
