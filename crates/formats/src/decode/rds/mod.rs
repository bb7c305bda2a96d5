//! One R object, as saveRDS writes it: a data frame, a matrix, or a sparse matrix of the Matrix package.

mod object;

use std::ops::Range;

use pfgraph_text::quoted;

use self::object::{Data, Numbers, Object};
use crate::{
    Column, Compressed, DataFrame, Declared, Entries, MissingCode, Sparse, Values, Watch,
    cursor::Cursor,
    error::{Error, Result, damaged},
    filling::{Filling, Kind, Value},
    frame::SECONDS_A_DAY,
    request::{DECODING, Request},
    watch::margins,
};

const FORMAT: &str = "an R object";

/// This is a column that has yet to be read: the `cells` of a vector.
struct Slice<'a> {
    name: String,
    vector: &'a Object<'a>,
    cells: Range<usize>,
}

pub(super) fn frame(bytes: &[u8], request: &mut Request) -> Result<DataFrame> {
    let watch = request.watch;
    let object = Object::read(Cursor { rest: bytes, is_big_endian: true, format: FORMAT }, watch)?;
    // A sequence such as 1:n is stored as three numbers, and is a column only beside others that are not.
    let longest = bytes.len().max(1 << 16);
    let (frame, row_names) = if object.is_a("dgCMatrix") || object.is_a("dgRMatrix") {
        (sparse(&object, longest, watch)?, dimension_names(&object, "Dimnames", 0))
    } else if matches!(object.data, Data::List(_)) {
        // Numbers there only count the rows.
        let names = object.attribute("row.names").filter(|names| matches!(names.data, Data::Texts(_)));
        (dense(&object, longest, watch)?, names)
    } else if shape(&object, "dim").is_some() {
        (dense(&object, longest, watch)?, dimension_names(&object, "dimnames", 0))
    } else {
        let cause =
            "the R object is neither a data frame, a matrix nor a dgCMatrix; convert it with as.data.frame";
        return Err(Error::Format(cause.into()));
    };
    request.note(format!("Read as {FORMAT}."));
    Ok(match row_names.filter(|names| names.length() == frame.rows()) {
        Some(names) => frame.with_row_names((0..names.length()).map(|row| names.text(row)).collect()),
        None => frame,
    })
}

fn shape(object: &Object, attribute: &str) -> Option<[usize; 2]> {
    let sizes = object.numbers(attribute).filter(|sizes| sizes.count() == 2)?;
    Some([0, 1].map(|side| sizes.get(side) as usize))
}

fn dimension_names<'a>(object: &'a Object<'a>, attribute: &str, side: usize) -> Option<&'a Object<'a>> {
    if let Data::List(both) = &object.attribute(attribute)?.data { both.get(side) } else { None }
}

fn dense(object: &Object, longest: usize, watch: &Watch) -> Result<DataFrame> {
    let mut slices = Vec::new();
    split(object, "", true, longest, &mut slices)?;
    let is_usable =
        |slice: &&Slice| !matches!(slice.vector.data, Data::Other(_)) && !slice.vector.is_a("POSIXlt");
    let rows = slices.iter().find(is_usable).map_or(0, |first| first.cells.len());
    if let Some(odd) = slices.iter().filter(is_usable).find(|slice| slice.cells.len() != rows) {
        return Err(Error::Format(format!(
            "the R object is no table: {} has another length",
            quoted(&odd.name)
        )));
    }
    watch.hold_table("the R object", rows as u64, slices.len() as u64)?;
    let column = |(at, slice): (usize, &Slice)| {
        watch.report(DECODING, Some(at as f64 / slices.len() as f64))?;
        let values = if is_usable(&slice) { slice.values(watch)? } else { Values::Other { rows } };
        Ok(Column { name: slice.name.clone(), values, declared: declared(slice.vector, longest) })
    };
    slices.iter().enumerate().map(column).collect::<Result<_>>().map(DataFrame::of)
}

/// Adds the columns of a vector, a matrix or a data frame. A plain list is a data frame only if it `is_outermost`.
fn split<'a>(
    object: &'a Object<'a>,
    name: &str,
    is_outermost: bool,
    longest: usize,
    slices: &mut Vec<Slice<'a>>,
) -> Result<()> {
    let joined =
        |names: Option<&Object>, at: usize, count: usize| match names.and_then(|names| names.text(at)) {
            _ if count == 1 && !name.is_empty() => name.to_string(),
            own if name.is_empty() => own.unwrap_or_default(),
            own => format!("{name}.{}", own.unwrap_or_else(|| (at + 1).to_string())),
        };
    if let Data::List(vectors) = &object.data
        && (is_outermost || object.is_a("data.frame"))
    {
        return vectors.iter().enumerate().try_for_each(|(at, vector)| {
            split(vector, &joined(object.attribute("names"), at, vectors.len()), false, longest, slices)
        });
    }
    let length = object.length();
    let [rows, width] = shape(object, "dim").unwrap_or([length, 1]);
    if rows.checked_mul(width) != Some(length) || length > longest || (rows == 0 && width > 1) {
        return Err(Error::Format(format!(
            "the R object has {length} values for {rows} rows and {width} columns"
        )));
    }
    let own_names = dimension_names(object, "dimnames", 1);
    let slice = |at: usize| Slice {
        name: joined(own_names, at, width),
        vector: object,
        cells: at * rows..(at + 1) * rows,
    };
    slices.extend((0..width).map(slice));
    Ok(())
}

/// The haven package brings labels and codes from SPSS and Stata as attributes.
fn declared(vector: &Object, longest: usize) -> Declared {
    let numbers = |name: &str| vector.numbers(name).into_iter().flat_map(Numbers::iter).take(longest);
    let words = vector.attribute("labels").and_then(|labels| labels.attribute("names"));
    let labels =
        numbers("labels").enumerate().filter_map(|(at, code)| Some((code, words?.text(at)?))).collect();
    let mut missing: Vec<_> = numbers("na_values").map(|code| MissingCode::Between(code, code)).collect();
    if let [low, high] = numbers("na_range").collect::<Vec<_>>()[..] {
        missing.push(MissingCode::Between(low, high));
    }
    if let Some(Data::Texts(codes)) = vector.attribute("na_values").map(|codes| &codes.data) {
        missing.extend(codes.iter().flatten().map(|code| MissingCode::Text(code.to_string())));
    }
    Declared { labels, missing, ..Declared::default() }
}

impl Slice<'_> {
    fn values(&self, watch: &Watch) -> Result<Values> {
        let Self { vector, cells, .. } = self;
        let filled = |kind: Kind, push: &dyn Fn(&mut Filling, usize) -> Result<()>| {
            let mut column = Filling::new(kind, cells.len());
            cells.clone().try_for_each(|at| push(&mut column, at)).map(|()| column.finish())
        };
        let texts = |text: &dyn Fn(usize) -> Option<String>| {
            filled(Kind::Text, &|column, at| {
                column.push(text(at).as_deref().map_or(Value::Missing, Value::Text), watch)
            })
        };
        let is_single = |item: &Object| {
            matches!(item.data, Data::Null | Data::Numbers(_) | Data::Texts(_)) && item.length() <= 1
        };
        match &vector.data {
            &Data::Numbers(codes) if vector.is_a("factor") => self.factor(codes, watch),
            // The bit64 package keeps whole numbers in the bytes of doubles.
            Data::Numbers(Numbers::Reals(all)) if vector.is_a("integer64") => {
                filled(Kind::Numbers, &|column, at| {
                    let whole = i64::from_be_bytes(all[at]);
                    column.push(
                        if whole == i64::MIN { Value::Missing } else { Value::Integer(whole.into()) },
                        watch,
                    )
                })
            }
            Data::Numbers(all) => {
                let numbers = cells.clone().map(|at| all.get(at));
                Ok(match (vector.is_a("Date"), vector.is_a("POSIXct")) {
                    (true, _) => Values::Times(numbers.map(|days| days * SECONDS_A_DAY).collect()),
                    (_, true) => Values::Times(numbers.collect()),
                    _ => Values::Numbers(numbers.collect()),
                })
            }
            Data::Texts(_) => texts(&|at| vector.text(at)),
            Data::List(items) if items[cells.clone()].iter().all(is_single) => texts(&|at| items[at].text(0)),
            _ => Ok(Values::Other { rows: cells.len() }),
        }
    }

    fn factor(&self, codes: Numbers, watch: &Watch) -> Result<Values> {
        let Some(Data::Texts(levels)) = self.vector.attribute("levels").map(|levels| &levels.data) else {
            return Err(damaged(FORMAT, format!("the factor {} has no levels", quoted(&self.name))));
        };
        watch.hold("the R object", 8 * self.cells.len() as u64)?;
        let code = |at: usize| {
            (codes.get(at) as usize)
                .checked_sub(1)
                .filter(|&code| levels.get(code).is_some_and(Option::is_some))
        };
        let words = levels.iter().map(|level| level.as_deref().unwrap_or("NA").into()).collect();
        Ok(Values::coded(self.cells.clone().map(code).collect(), words, self.vector.is_a("ordered")))
    }
}

fn sparse(object: &Object, longest: usize, watch: &Watch) -> Result<DataFrame> {
    let lacking = || damaged(FORMAT, "its sparse matrix lacks a part");
    let slot = |name: &str| object.numbers(name).filter(|slot| slot.count() <= longest).ok_or_else(lacking);
    let by_rows = object.is_a("dgRMatrix");
    let shape = shape(object, "Dim").ok_or_else(lacking)?;
    let [starts, places, values] = [slot("p")?, slot(if by_rows { "j" } else { "i" })?, slot("x")?];
    if starts.count() != shape[usize::from(!by_rows)].saturating_add(1) {
        return Err(lacking());
    }
    let sides = margins(shape[0].max(shape[1]) as u64, shape[0].min(shape[1]) as u64);
    watch.hold(
        &format!("the matrix, of {} entries,", values.count()),
        sides.saturating_add(12 * values.count() as u64),
    )?;
    let compressed = Compressed {
        length: shape[usize::from(by_rows)],
        starts: starts.iter().map(|start| start as usize).collect(),
        places: places.iter().map(|place| if place >= 0.0 { place as u32 } else { u32::MAX }).collect(),
        entries: Entries::Numbers(values.iter().collect()),
    };
    let matrix = if by_rows { Sparse::from_rows(compressed) } else { Sparse::from_columns(compressed) }?;
    let names = dimension_names(object, "Dimnames", 1)
        .filter(|names| names.length() == shape[1] && shape[1] <= longest);
    let names =
        names.iter().flat_map(|names| (0..shape[1]).map(|at| names.text(at).unwrap_or_default())).collect();
    Ok(DataFrame::default().with_sparse(names, matrix))
}
