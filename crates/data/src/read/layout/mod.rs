//! The second stage: which rows of the grid are the table, which its header, and which its body.

mod header;
mod margins;
mod names;
mod numeric_header;
mod survey;
mod tables;

pub(super) use self::names::Name;
use self::{header::Parts, survey::Survey};
use super::{
    ReadOptions,
    cells::Lexicon,
    grid::{Grid, Source},
    options::inapplicable,
};
use crate::{Error, remarks::Remarks};

pub(super) struct Layout {
    /// One for each column, if there is a header.
    pub names: Option<Vec<Name>>,
    pub body: Vec<usize>,
    pub width: usize,
    /// The variables are the rows of the body.
    pub transposed: bool,
}

impl Layout {
    /// Takes every row of typed columns as it is.
    pub fn of_frame(grid: &Grid) -> Self {
        let names = (grid.text_rows() > 0).then(|| grid.row(0).map(Name::from).collect());
        Self {
            names,
            body: (grid.text_rows()..grid.rows()).collect(),
            width: grid.typed.len(),
            transposed: false,
        }
    }

    pub fn heading(&self, column: usize) -> Option<&str> {
        self.names.as_ref().map(|names| names[column].text.as_str())
    }
}

pub(super) fn find(
    grid: &Grid,
    lexicon: &Lexicon,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Layout, Error> {
    require_applicable(grid.source, options)?;
    let transposed = options.transpose || grid.source == Source::Series;
    let mut rows = match grid.source {
        Source::Frame { named } => (usize::from(named)..grid.rows()).collect(),
        Source::Series => (0..grid.rows()).collect(),
        Source::Text(_) | Source::Sheet => tables::choose(grid, lexicon, options, remarks)?,
    };
    let mut survey = Survey::new(grid, lexicon, &rows)?;
    let Parts { header, mut body } = if let Source::Frame { named } = grid.source {
        survey.widen(grid.width(0));
        let has_header = named || options.header == Some(true);
        Parts {
            header: (0..usize::from(has_header)).collect(),
            body: (usize::from(has_header)..grid.rows()).collect(),
        }
    } else {
        margins::skip_comments(&survey, &mut rows, remarks);
        let mut parts = header::split(&survey, rows, options, remarks)?;
        margins::skip_notes(&survey, &mut parts.body, remarks);
        parts
    };
    margins::tell_of_gaps(grid, &body, remarks);
    let names = if header.is_empty() {
        let comment = body
            .first()
            .filter(|_| options.header.is_none())
            .and_then(|&first| header::in_comment(&survey, first));
        comment.map(|names| names.iter().map(|name| Name::from(name.as_str())).collect())
    } else if transposed {
        let (names, descriptions) = names::of_samples(&survey, &header);
        body.splice(..0, descriptions);
        Some(names)
    } else {
        Some(names::of_variables(&survey, &header, remarks))
    };
    if !transposed {
        margins::skip_summaries(&survey, &mut body, remarks);
    }
    match body.iter().find(|&&row| !survey.fits(row)) {
        Some(&row) => Err(survey.ragged(row)),
        None => Ok(Layout { names, body, width: survey.width, transposed }),
    }
}

fn require_applicable(source: Source, options: &ReadOptions) -> Result<(), Error> {
    match (source, options.header, options.table) {
        (Source::Frame { named: true }, Some(_), _) | (Source::Series, Some(false), _) => {
            Err(inapplicable("header", "the format of the input says what its columns are named"))
        }
        (Source::Frame { .. } | Source::Series, _, Some(_)) => {
            Err(inapplicable("table", "the format of the input holds one table only"))
        }
        _ => Ok(()),
    }
}
