//! AnnData's layout: the matrix `X`, the names of its variables in `var`, and what describes its rows in `obs`.

use super::arrays::{FORMAT, Folder};
use crate::{
    Column, DataFrame, Role, Values,
    error::{Error, Result, damaged},
    filling::Filling,
    request::{DECODING, Request},
};

/// Version 0.7 of anndata keeps the levels of all its categories here.
const OLD_LEVELS: &str = "__categories";

pub(super) fn frame(root: &Folder, request: &mut Request) -> Result<DataFrame> {
    if !root.has_folder("obs") || !root.has("X") {
        let cause = "the AnnData file has no matrix X, or is older than anndata 0.7; read it with anndata.read_h5ad in \
                     Python, and pass on the object or save it again";
        return Err(Error::Format(cause.into()));
    }
    let observations = root.folder("obs")?;
    let row_names = index(&observations)?;
    let names: Vec<String> =
        index(&root.folder("var")?)?.into_iter().map(Option::unwrap_or_default).collect();
    let shape = [row_names.len(), names.len()];
    let mut frame = if root.has_folder("X") {
        let stored = root.folder("X")?;
        let matrix = match text(&stored, "encoding-type").as_deref() {
            Some("csr_matrix") => stored.compressed_rows(shape)?,
            Some("csc_matrix") => stored.compressed_rows([shape[1], shape[0]])?.transposed(),
            _ => return Err(damaged(FORMAT, "its X is no matrix")),
        };
        DataFrame::default().with_sparse(names, matrix)
    } else {
        dense(root, names, shape[0], request)?
    };
    let described = observations.attribute("column-order").and_then(|names| names.read_strings().ok());
    for name in described.unwrap_or_default() {
        // A slash in a name makes a group within a group.
        let values = if observations.has(&name) {
            column(&observations, &name)?
        } else {
            Values::Other { rows: shape[0] }
        };
        frame.columns.push(Column::new(name, values).with_role(Role::Description));
    }
    request.note("Read X of an AnnData file. The columns of obs describe its rows.");
    Ok(frame.with_row_names(row_names))
}

fn text(folder: &Folder, attribute: &str) -> Option<String> {
    folder.attribute(attribute)?.read_string().ok()
}

/// Gives the names of the rows of one of its data frames.
fn index(frame: &Folder) -> Result<Vec<Option<String>>> {
    Ok(column(frame, &text(frame, "_index").unwrap_or("_index".into()))?.into_labels())
}

fn dense(root: &Folder, names: Vec<String>, rows: usize, request: &Request) -> Result<DataFrame> {
    let watch = request.watch;
    let width = names.len();
    watch.hold_table("the matrix", rows as u64, width as u64)?;
    let numbers = root.numbers_of_shape("X", &[rows as u64, width as u64])?;
    let column = |(at, name): (usize, String)| {
        watch.report(DECODING, Some(at as f64 / width as f64))?;
        let mut column = Filling::new(numbers.kind(), rows);
        (0..rows).try_for_each(|row| column.push(numbers.get(row * width + at), watch))?;
        Ok(Column::new(name, column.finish()))
    };
    names.into_iter().enumerate().map(column).collect::<Result<_>>().map(DataFrame::of)
}

fn column(frame: &Folder, name: &str) -> Result<Values> {
    let is_true = |flag: Option<hdf5_reader::Attribute>| {
        flag.is_some_and(|flag| flag.raw_data.iter().any(|&byte| byte != 0))
    };
    let codes = |folder: &Folder, name: &str| -> Result<Vec<Option<usize>>> {
        Ok(folder.numbers(name)?.doubles().map(|code| (code >= 0.0).then_some(code as usize)).collect())
    };
    if !frame.has_folder(name) {
        let all_levels = frame.has_folder(OLD_LEVELS).then(|| frame.folder(OLD_LEVELS)).transpose()?;
        let Some(all_levels) = all_levels.filter(|all| all.has(name)) else { return frame.values(name) };
        let is_ordered = is_true(all_levels.array(name)?.attribute("ordered").ok());
        return Ok(Values::coded(codes(frame, name)?, all_levels.names(name)?, is_ordered));
    }
    let parts = frame.folder(name)?;
    if parts.has("codes") {
        let levels = masked(&parts, "categories")?.into_labels().into_iter().map(Option::unwrap_or_default);
        return Ok(Values::coded(
            codes(&parts, "codes")?,
            levels.collect(),
            is_true(parts.attribute("ordered")),
        ));
    }
    masked(frame, name)
}

/// Gives an array, or a group of values beside a mask that marks the missing ones.
fn masked(folder: &Folder, name: &str) -> Result<Values> {
    if !folder.has_folder(name) {
        return folder.values(name);
    }
    let parts = folder.folder(name)?;
    let mut values = parts.values("values")?;
    let rows = values.rows();
    for (row, _) in parts.numbers("mask")?.doubles().take(rows).enumerate().filter(|mark| mark.1 != 0.0) {
        match &mut values {
            Values::Numbers(all) => all[row] = f64::NAN,
            Values::Singles(all) => all[row] = f32::NAN,
            Values::Text(all) => all[row] = None,
            _ => {}
        }
    }
    Ok(values)
}
