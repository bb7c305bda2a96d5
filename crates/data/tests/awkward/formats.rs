//! Every format gives the table of `formats/table.csv`.

use pfgraph_data::{Decimal, Long, ReadOptions, Rule};

use crate::sheet::*;

/// With its groups as groups, and its dates as dates.
#[track_caller]
fn assert_whole(name: &str) {
    let centred = |name: &str| load_with(file(name), |_, recipe| recipe.center_by = list("group"));
    let found = centred(name);
    assert_eq!(
        found.has_values_of(&centred("table.csv")).notes("\"day\"").is_quiet().table().names[..2],
        ["a", "b"]
    );
}

#[test]
fn workbooks_with_merged_cells() {
    for name in ["merged.xlsx", "merged.xls", "merged.ods"] {
        assert_whole(name);
        load(file(name)).notes("Gave 6 merged cell(s)");
        let apart = load_with(file(name), |options, recipe| {
            (options.overrule, recipe.center_by) = (vec![Rule::MergedCells], list("group"))
        });
        apart.notes("the 3 groups");
        load_with(file(name), |options, _| options.sheet = Some("other".into())).fails("no such sheet");
    }
}

#[test]
fn a_workbook_keeps_numbers_apart_from_text() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let (sheet, plain) = (workbook.add_worksheet(), rust_xlsxwriter::Format::new());
    let clean = Sheet::measures()
        .with_labels()
        .with_header(|j| if j == 0 { "sample".into() } else { format!("10{j}.125") });
    sheet
        .merge_range(0, 1, 0, 3, "Acids", &plain)
        .unwrap()
        .merge_range(0, 4, 0, 6, "Sugars", &plain)
        .unwrap();
    for (row, cells) in (1..).zip(&clean.0) {
        for (column, cell) in (0..).zip(cells) {
            match cell.parse::<f64>() {
                Ok(number) if column != 2 || row == 1 => sheet.write(row, column, number),
                _ => sheet.write(row, column, cell.replace('.', ",")),
            }
            .unwrap();
        }
    }
    sheet.merge_range(43, 0, 43, 6, "Measured twice", &plain).unwrap();
    load(workbook.save_to_buffer().unwrap()).is(&clean.load()).notes("\"Measured twice\"");
}

#[test]
fn stata_and_numpy() {
    ["114.dta", "118.dta", "records.npy"].into_iter().for_each(assert_whole);
    for name in ["rows.npy", "columns.npy"] {
        assert_eq!(load(file(name)).has_values_of(&load(file("table.csv"))).table().names, list("V1,V2,V3"));
    }
}

#[test]
fn spss() {
    ["plain.sav", "bytecode.sav", "blocks.zsav"].into_iter().for_each(assert_whole);
    load(file("plain.sav")).notes("\"-98\", \"9\"");
    assert_eq!(overruling(Rule::MissingCodes, file("plain.sav")).table().missing(), 0);
    // Its 1 is labelled "low". Make that a refusal.
    let mut bytes = file("plain.sav");
    let label = bytes.windows(4).position(|window| window == b"\x03low").unwrap();
    bytes[label..label + 4].copy_from_slice(b"\x03N/A");
    load(&bytes).warns("labels 1 as no answer in \"b\"");
    load_with(&bytes, |options, _| options.missing = list("1")).is_quiet();
    load(&bytes[..bytes.len() - 48]).fails("7 of its 8 rows");
}

#[cfg(feature = "rds")]
#[test]
fn r_objects() {
    ["frame.rds", "labelled.rds"].into_iter().for_each(assert_whole);
    load(file("labelled.rds")).notes("\"group (2)\"").notes("the levels of \"b\"");
    for name in ["matrix.rds", "packed.rds"] {
        load(file(name)).is(&load(file("table.csv")));
    }
    let across = pfgraph_data::read(&file("numbered.rds")[..], &{
        let mut options = ReadOptions::default();
        options.transpose = true;
        options
    });
    assert_eq!(across.unwrap().numbers("102").unwrap(), [0.5, 1.0, 1.125]);
}

#[cfg(feature = "parquet")]
#[test]
fn parquet() {
    ["pandas.parquet", "plain.parquet", "delta.parquet"].into_iter().for_each(assert_whole);
    // From a path it is read a page at a time.
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/pandas.parquet");
    let table = pfgraph_data::Table::read_watched(
        pfgraph_data::formats::Source::Path(path.as_ref()),
        &ReadOptions::default(),
        &Default::default(),
    );
    Outcome(Ok(table.unwrap().prepare(&Default::default()).unwrap())).is(&load(file("pandas.parquet")));
}

#[test]
fn dates_are_written_in_iso_form() {
    let optional = [
        ("plain.sav", true),
        ("frame.rds", cfg!(feature = "rds")),
        ("pandas.parquet", cfg!(feature = "parquet")),
        ("delta.parquet", cfg!(feature = "parquet")),
    ];
    for (name, _) in [("114.dta", true), ("118.dta", true), ("merged.ods", true)]
        .into_iter()
        .chain(optional)
        .filter(|file| file.1)
    {
        assert_eq!(
            pfgraph_data::read_text_rows(&file(name)[..]).unwrap()[3][..2],
            ["s03", "2021-01-06"],
            "{name}"
        );
    }
}

#[test]
fn a_setting_that_cannot_apply_is_an_error() {
    let refused = |name: &str, change: fn(&mut ReadOptions), setting: &str| {
        load_with(file(name), |options, _| change(options)).fails(&format!("leave out `{setting}`"));
    };
    refused("table.csv", |options| options.sheet = Some("wave2".into()), "sheet");
    refused("118.dta", |options| options.sheet = Some("wave2".into()), "sheet");
    refused("118.dta", |options| options.header = Some(false), "header");
    refused("118.dta", |options| options.table = Some(1), "table");
    refused("rows.npy", |options| options.decimal = Some(Decimal::Point), "decimal");
    refused("merged.xlsx", |options| options.decimal = Some(Decimal::Comma), "decimal");
    refused(
        "table.csv",
        |options| (options.transpose, options.long) = (true, Some(Long::new("a", "b", "é"))),
        "transpose",
    );
}
