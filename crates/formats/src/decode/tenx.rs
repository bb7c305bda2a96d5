//! The three files of 10x Genomics: a matrix with a row for each gene and a column for each cell, and a list of each.

use std::collections::BTreeMap;

use pfgraph_text::{Message, Setting, listed, quoted};

use crate::{
    Content, DataFrame, Sparse,
    archive::{base_name, is_clutter},
    error::{Error, Result},
    request::Request,
};

/// Each file is whatever opens it, and its path.
pub(crate) struct Files<T> {
    matrix: (T, String),
    pub features: Option<(T, String)>,
    barcodes: Option<(T, String)>,
}

/// These are the variables of a matrix.
pub(super) struct Features {
    pub names: Vec<String>,
    /// Each has a kind, such as "Gene Expression", if the file says.
    pub kinds: Vec<String>,
}

const MATRIX: [&str; 2] = ["matrix.mtx", ".mtx"];
const FEATURES: [&str; 3] = ["features.tsv", "genes.tsv", "peaks.tsv"];
const BARCODES: [&str; 1] = ["barcodes.tsv"];

/// Gives what stands before one of these `endings` in a path. GEO puts the sample's name there.
fn prefix<'a>(path: &'a str, endings: &[&str]) -> Option<&'a str> {
    let unpacked =
        [".gz", ".bz2", ".xz"].iter().find_map(|packing| path.strip_suffix(packing)).unwrap_or(path);
    endings.iter().find_map(|ending| unpacked.strip_suffix(ending)).filter(|_| !is_clutter(path))
}

pub(crate) fn is_matrix(path: &str) -> bool {
    prefix(path, &MATRIX).is_some()
}

pub(crate) fn is_part(path: &str) -> bool {
    is_matrix(path) || prefix(path, &FEATURES).or(prefix(path, &BARCODES)).is_some()
}

impl<T: Clone> Files<T> {
    /// Finds them among the files of a folder or an archive, if those have a matrix.
    pub fn among(files: &[(T, String)]) -> Result<Option<Self>> {
        let mut matrices: Vec<_> = files.iter().filter(|file| is_matrix(&file.1)).collect();
        // A matrix that was unpacked may stand beside its packed copy.
        matrices.dedup_by_key(|file| prefix(&file.1, &MATRIX));
        let matrix = match matrices[..] {
            [] => return Ok(None),
            [matrix] => matrix.clone(),
            _ => {
                let all = listed(matrices.iter().map(|file| &file.1));
                return Err(Error::Format(format!(
                    "it holds several matrices, {all}; give the one that you want"
                )));
            }
        };
        let own = prefix(&matrix.1, &MATRIX);
        let beside = |endings: &[&str]| files.iter().find(|file| prefix(&file.1, endings) == own).cloned();
        Ok(Some(Self { features: beside(&FEATURES), barcodes: beside(&BARCODES), matrix }))
    }

    /// Reads them, where `decode` gives the content of one.
    pub fn read(
        self,
        decode: &mut dyn FnMut(&T, &mut Request) -> Result<Content>,
        request: &mut Request,
    ) -> Result<Content> {
        let mut content = |(file, path): &(T, String), request: &mut Request| {
            let first_note = request.notes.len();
            let content = decode(file, request).map_err(|error| match error {
                Error::Format(cause) => Error::Format(format!("in {}, {cause}", quoted(&base_name(path)))),
                Error::Io(cause) => Error::Format(format!("cannot read {}: {cause}", quoted(path))),
                other => other,
            });
            content.map(|content| (content, request.notes.split_off(first_note)))
        };
        let mut lines = |file: &(T, String), request: &mut Request| match content(file, request)?.0 {
            Content::Text(text) => {
                Ok(text.lines().filter(|line| !line.trim().is_empty()).map(String::from).collect())
            }
            _ => Err(Error::Format(format!("{} is not a list of names in text", quoted(&file.1)))),
        };
        let features: Option<Vec<String>> =
            self.features.as_ref().map(|file| lines(file, request)).transpose()?;
        let barcodes: Option<Vec<String>> =
            self.barcodes.as_ref().map(|file| lines(file, request)).transpose()?;
        let (Content::Frame(mut frame), notes) = content(&self.matrix, request)? else {
            return Err(no_matrix(&self.matrix.1));
        };
        let Some(features) = features else {
            if barcodes.is_some() {
                let cause =
                    "it has a matrix and barcodes, but no features.tsv or genes.tsv to name the variables";
                return Err(Error::Format(cause.into()));
            }
            request.notes.extend(notes);
            return Ok(Content::Frame(frame));
        };
        let matrix = frame.sparse.take().ok_or_else(|| no_matrix(&self.matrix.1))?.matrix;
        let by_cell = if frame.is_oriented { matrix } else { matrix.transposed() };
        let fits = |matrix: &Sparse| {
            matrix.columns() == features.len()
                && barcodes.as_ref().is_none_or(|all| all.len() == matrix.rows())
        };
        // Some pipelines write a row for each cell.
        let by_cell = if fits(&by_cell) { by_cell } else { by_cell.transposed() };
        if !fits(&by_cell) {
            let barcodes = barcodes.map_or(String::new(), |all| format!(" and {} barcodes", all.len()));
            return Err(Error::Format(format!(
                "the matrix has {} rows and {} columns, but the lists beside it have {} features{barcodes}",
                by_cell.rows(),
                by_cell.columns(),
                features.len()
            )));
        }
        let field = |line: &str, at: usize| {
            line.split('\t').nth(at).map(|field| field.trim().trim_matches('"').to_string())
        };
        let name =
            |line: &String| field(line, 1).filter(|symbol| !symbol.is_empty()).or_else(|| field(line, 0));
        let features = Features {
            names: features.iter().filter_map(name).collect(),
            kinds: features.iter().filter_map(|line| field(line, 2)).collect(),
        };
        let barcodes = barcodes.map(|all| all.iter().map(|line| field(line, 0)).collect());
        Ok(Content::Frame(assemble(by_cell, features, barcodes, request)))
    }
}

fn no_matrix(path: &str) -> Error {
    Error::Format(format!(
        "{} does not start with %%MatrixMarket, as a Matrix Market file does",
        quoted(path)
    ))
}

/// Makes the frame of a matrix that has a row for each cell.
pub(super) fn assemble(
    by_cell: Sparse,
    Features { names, kinds }: Features,
    barcodes: Option<Vec<Option<String>>>,
    request: &mut Request,
) -> DataFrame {
    request.note(format!(
        "Read as a 10x matrix, with its {} features as the variables and its {} barcodes as the rows.",
        by_cell.columns(),
        by_cell.rows()
    ));
    let mut of_kind = BTreeMap::<&str, Vec<&str>>::new();
    kinds.iter().zip(&names).for_each(|(kind, name)| of_kind.entry(kind).or_default().push(name));
    if of_kind.len() > 1 && 2 * of_kind.len() <= names.len() {
        let range = |(kind, names): (&&str, &Vec<&str>)| {
            format!("{} from {} to {}", quoted(kind), quoted(names[0]), quoted(names[names.len() - 1]))
        };
        let ranges: Vec<String> = of_kind.iter().take(8).map(range).collect();
        let cause =
            format!("The features are of several kinds, and all are variables: {}.", ranges.join("; "));
        let remedy = "To keep one kind, give {} its first and last name with a colon between them.";
        request
            .warnings
            .push(Message::new("mixed-features", cause).advise(remedy, [Setting::named("columns")]));
    }
    let frame = DataFrame { is_oriented: true, ..DataFrame::default() }.with_sparse(names, by_cell);
    match barcodes {
        Some(barcodes) => frame.with_row_names(barcodes),
        None => frame,
    }
}
