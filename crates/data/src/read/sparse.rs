//! A table whose variables are a sparse matrix. They stay so until the recipe has chosen among them.

use std::sync::Arc;

use pfgraph_formats::{self as formats, DataFrame, Role, SparseColumns, Values, Watch};
use pfgraph_text::{Message, Setting};

use super::{
    Decimal, ReadOptions,
    cells::{Lexicon, Reader},
    decode,
    layout::Layout,
    orient,
};
use crate::{
    Error, Table,
    aside::Reason,
    labels::Labels,
    remarks::Remarks,
    sparse::SparseCells,
    table::{Cells, Column, Origin},
};

/// Says whether the options need to see every cell before the variables are known.
pub(super) fn needs_every_cell(options: &ReadOptions) -> bool {
    options.correlations
        || options.long.is_some()
        || options.header.is_some()
        || options.table.is_some()
        || options.decimal.is_some()
}

/// Gives the frame with its sparse columns written out, after those that name its rows.
pub(super) fn written_out(
    mut frame: DataFrame,
    SparseColumns { names, matrix, .. }: SparseColumns,
    watch: &Watch,
) -> Result<DataFrame, Error> {
    watch.hold_table("the matrix", matrix.rows() as u64, matrix.columns() as u64)?;
    let all: Vec<usize> = (0..matrix.columns()).collect();
    let places: Vec<u32> = (1..=matrix.rows() as u32).collect();
    let columns = SparseCells { matrix, missing: Vec::new() }.dense(&all, &places, watch)?;
    let name = |at: usize| names.get(at).map_or("", String::as_str);
    let columns = columns
        .into_iter()
        .enumerate()
        .map(|(at, numbers)| formats::Column::new(name(at), Values::Numbers(numbers)));
    let first = frame.columns.iter().take_while(|column| column.is_index()).count();
    frame.columns.splice(first..first, columns);
    Ok(frame)
}

pub(super) fn table(
    mut frame: DataFrame,
    SparseColumns { mut names, mut matrix, .. }: SparseColumns,
    options: &ReadOptions,
    lexicon: &Lexicon,
    watch: &Watch,
    mut remarks: Remarks,
) -> Result<Table, Error> {
    let is_named = !names.is_empty();
    if is_named && names.len() != matrix.columns() {
        return Err(Error::Format(format!(
            "there are {} names for {} columns",
            names.len(),
            matrix.columns()
        )));
    }
    let is_turned = options.transpose && !frame.is_oriented;
    let sides = [matrix.rows() as u64, matrix.columns() as u64];
    watch.hold_margins(sides[usize::from(is_turned)], sides[usize::from(!is_turned)])?;
    let reader = Reader { lexicon, decimal: Decimal::Point };
    for column in frame.columns.iter_mut().filter(|column| !column.is_index()) {
        column.declared.role = Some(Role::Description);
    }
    let mut grid = decode::from_columns(frame.columns, matrix.rows(), lexicon, &mut remarks)?;
    let layout = Layout::of_frame(&grid);
    let mut others = orient::all_columns(&mut grid, &layout, reader, &mut remarks);
    let mut origin = Origin::Rows;
    if is_turned {
        let row_names = |column: &Column| match &column.cells {
            Cells::Labels(labels) if column.describes == Some(Reason::RowNames) => Some(each_label(labels)),
            _ => None,
        };
        let heading = |at: usize| names.get(at).cloned().unwrap_or_else(|| format!("column {}", at + 1));
        origin = Origin::Columns((0..matrix.columns()).map(heading).collect());
        names = others.iter().find_map(row_names).unwrap_or_default();
        matrix = matrix.transposed();
        others.clear();
        remarks.note("Transposed: each row of the matrix is a variable.");
    } else if !frame.is_oriented {
        let cause = format!("The {} columns of the sparse matrix are the variables.", matrix.columns());
        remarks
            .tell(Message::new("note", cause).advise("If its rows are, use {}.", [Setting::on("transpose")]));
    }
    let name = |at: usize| {
        names.get(at).filter(|name| !name.is_empty()).cloned().unwrap_or_else(|| format!("V{}", at + 1))
    };
    let variables = (0..matrix.columns()).map(|at| Column::new(name(at), Cells::Sparse(at), at + 1));
    let first = others.iter().take_while(|column| column.describes == Some(Reason::RowNames)).count();
    others.splice(first..first, variables);
    orient::name_row_names(&mut others);
    let mut table = Table::new(others, (1..=matrix.rows() as u32).collect(), "row", origin, remarks);
    table.sparse = Some(Arc::new(SparseCells { matrix, missing: lexicon.declared_numbers().to_vec() }));
    Ok(orient::finish(table, reader))
}

fn each_label(labels: &Labels) -> Vec<String> {
    (0..labels.codes.len()).map(|row| labels.get(row).into()).collect()
}
