//! What a file declares of a column counts as it does in a data frame. `formats/README.md` describes the files.

use pfgraph_data::{DataFrame, Grouping, Ordinal, ReadOptions, Recipe, Table, Values, staged::Draft};

use crate::sheet::*;

fn read(name: &str) -> Table {
    Table::read(&file(name)[..], &ReadOptions::default()).unwrap()
}

/// The labels and the sizes of the two groups.
fn groups(name: &str, grouping: Grouping) -> [(String, usize); 2] {
    read(name)
        .prepare_groups(&Recipe::default(), &grouping)
        .unwrap()
        .map(|(label, table)| (label, table.rows()))
}

#[track_caller]
fn assert_groups(name: &str, grouping: Grouping, expected: [(&str, usize); 2]) {
    assert_eq!(groups(name, grouping), expected.map(|(label, rows)| (label.to_string(), rows)));
}

#[track_caller]
fn assert_same_numbers(name: &str, column: &str, of_text: &str) {
    assert_eq!(read(name).numbers(column), read("declared.csv").numbers(of_text), "{column} of {name}");
}

#[test]
fn spss_declares_a_weight_and_levels_of_measurement() {
    let outcome = load_with(file("declared.sav"), |_, recipe| recipe.ordinal = Some(Ordinal::Auto));
    assert_eq!(outcome.table().design.weights.as_deref(), read("declared.sav").numbers("w"));
    let weights = |change: fn(&mut pfgraph_data::Recipe)| {
        load_with(file("declared.sav"), |_, recipe| change(recipe)).0.unwrap().design.weights
    };
    assert!(
        weights(|recipe| recipe.columns = list("x,y")).is_some()
            && weights(|recipe| recipe.exclude = list("w")).is_none()
    );
    outcome
        .sets_aside("arm", "")
        .notes("\"w\", which the file declares as their weight")
        .warns("\"arm\" has categories in no order");
    assert_eq!((&outcome.table().names, &outcome.table().ordinal), (&list("x,y,rank"), &vec![2]));
    load_with(file("declared.sav"), |_, recipe| recipe.keep = list("arm,w")).keeps_all();
}

#[test]
fn a_variable_that_one_table_declares_ordinal_is_so_in_both() {
    let numbers = |name: &str| Values::Numbers(read("declared.sav").numbers(name).unwrap().to_vec());
    let frame = ["x", "y", "rank"]
        .into_iter()
        .fold(DataFrame::default(), |frame, name| frame.with(name, numbers(name)));
    let tables = vec![
        ("plain".into(), Table::from_frame(frame, &ReadOptions::default()).unwrap()),
        ("declared".into(), read("declared.sav")),
    ];
    let mut recipe = Recipe::default();
    recipe.ordinal = Some(Ordinal::Auto);
    for draft in Draft::of_tables(tables, &recipe, &Default::default()).unwrap() {
        assert_eq!(
            draft
                .conclude(
                    pfgraph_data::staged::Abilities { finds_ordinal: true, examines_rows: false },
                    &|_| None
                )
                .unwrap()
                .ordinal,
            [2]
        );
    }
}

#[test]
fn labels_and_codes_both_name_groups() {
    for name in ["declared.sav", "declared.dta"] {
        assert_groups(name, Grouping::by("arm").of("placebo", "high"), [("placebo", 10), ("high", 14)]);
        assert_groups(name, Grouping::by("arm").of("1", "2"), [("1", 12), ("2", 14)]);
    }
}

#[test]
fn stata_has_long_texts_and_labels_in_latin_1() {
    assert_groups("declared.dta", Grouping::by("note"), [("case", 18), ("contrôle", 18)]);
    assert_same_numbers("declared.dta", "x", "x");
}

#[test]
fn numpy_has_names_in_latin_1_and_half_precision() {
    assert_same_numbers("declared.npy", "größe", "y");
}

#[cfg(feature = "rds")]
#[test]
fn r_has_deferred_levels_large_integers_lists_and_labels() {
    assert_groups("declared.rds", Grouping::by("arm").of("1", "2"), [("1", 12), ("2", 14)]);
    assert_eq!(read("declared.rds").numbers("big").unwrap()[..2], [5e9, 5e9 - 7.0]);
    let outcome = load(file("declared.rds"));
    outcome.sets_aside("arm,tags", "").warns("labels 4 as no answer in \"asked\", \"felt\"");
    let cured = load_with(file("declared.rds"), |options, _| options.missing = list("Don't know"));
    assert_eq!((outcome.table().missing(), cured.table().missing()), (0, 18));
}

#[cfg(feature = "parquet")]
#[test]
fn pandas_declares_an_index_periods_and_categories() {
    load(file("declared.parquet")).sets_aside("kid,arm,visit", "").notes("\"low\", \"mid\", \"high\"");
    assert_eq!(read("declared.parquet").numbers("dose").unwrap()[..4], [1.0, 2.0, 3.0, 1.0]);
    assert_same_numbers("declared.parquet", "decimal", "x");
    assert_same_numbers("declared.parquet", "half", "y");
}

#[cfg(feature = "parquet")]
#[test]
fn a_parquet_page_with_a_wrong_checksum_is_refused() {
    let mut bytes = file("declared.parquet");
    let first = read("declared.csv").numbers("x").unwrap()[0].to_le_bytes();
    let at = bytes.windows(8).position(|window| window == first).unwrap();
    bytes[at] ^= 1;
    load(bytes).fails("checksum");
}

#[cfg(feature = "parquet")]
#[test]
fn a_parquet_column_may_have_its_first_gap_on_a_later_page() {
    for name in ["pages-1.parquet", "pages-2.parquet"] {
        let mut expected = read("declared.csv").numbers("x").unwrap().to_vec();
        expected[20] = f64::NAN;
        assert_eq!(format!("{:?}", read(name).numbers("x").unwrap()), format!("{expected:?}"), "{name}");
        assert_same_numbers(name, "y", "y");
    }
}

/// No program at hand writes one, so this spells out the records of a small file.
#[test]
fn an_spss_file_may_be_big_endian() {
    let integers = |all: &[i32]| all.iter().flat_map(|x| x.to_be_bytes()).collect::<Vec<u8>>();
    let mut bytes =
        [format!("$FL2{:60}", "@(#) SPSS DATA FILE").into_bytes(), integers(&[2, 2, 0, 0, 2])].concat();
    bytes.extend(100f64.to_be_bytes().into_iter().chain([b' '; 84]));
    for name in ["A       ", "B       "] {
        bytes.extend(integers(&[2, 0, 0, 0, 0x0005_0802, 0x0005_0802]).into_iter().chain(name.bytes()));
    }
    bytes.extend(integers(&[999, 0]));
    bytes.extend([1.5, -2.0, 0.25, 7.0].into_iter().flat_map(f64::to_be_bytes));
    let table = Table::read(&bytes[..], &ReadOptions::default()).unwrap();
    assert_eq!([table.numbers("A").unwrap(), table.numbers("B").unwrap()], [[1.5, 0.25], [-2.0, 7.0]]);
}

#[test]
fn a_workbook_may_have_an_impossible_time_and_a_stray_cell() {
    let clean = Sheet::measures();
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    for (row, cells) in (0..).zip(&clean.0) {
        sheet.write_row(row, 0, cells).unwrap();
    }
    sheet.write(5, 16_383, "checked").unwrap();
    let mut bytes = workbook.save_to_buffer().unwrap();
    for (mark, time) in [(b"PK\x01\x02", 12), (b"PK\x03\x04", 10)] {
        for at in (0..bytes.len() - 16).filter(|&at| bytes[at..].starts_with(mark)).collect::<Vec<_>>() {
            bytes[at + time..][..4].fill(0xff);
        }
    }
    assert_eq!(load(bytes).is(&clean.load()).table().set_aside.len(), 1);
}
