//! Every form of a table gives the clean file's matrix, or an error that names the place.

use std::io::Write;

use pfgraph_data::*;
use proptest::{prelude::*, test_runner::RngSeed};

const CLEAN: &str = "a,é b,c\n1.5,2,-3.25\n0.5,7,1\n-2,1.25,4\n3,,0.75\n1200.5,-1,2\n8,3,-6\n";

fn load_with(bytes: impl AsRef<[u8]>, change: impl FnOnce(&mut ReadOptions)) -> Result<Prepared, String> {
    let mut options = ReadOptions::default();
    change(&mut options);
    read(bytes.as_ref(), &options)
        .and_then(|table| prepare(table, &Recipe::default()))
        .map_err(|error| error.to_string())
}

fn load(bytes: impl AsRef<[u8]>) -> Result<Prepared, String> {
    load_with(bytes, |_| ())
}

#[track_caller]
fn assert_clean(found: Result<Prepared, String>) {
    let (found, clean) = (found.unwrap(), load(CLEAN).unwrap());
    assert_eq!(
        format!("{:?}", (found.names, found.values)),
        format!("{:?}", (clean.names, clean.values)),
        "{:?}",
        found.notes
    );
}

#[track_caller]
fn assert_refused(found: Result<Prepared, String>, part: &str) {
    let message = found.unwrap_err();
    assert!(message.contains(part), "{message}");
}

/// Puts a cell before each line; the header's is `heading`.
fn with_first_column(heading: &str, cell: impl Fn(usize) -> String) -> String {
    CLEAN
        .lines()
        .enumerate()
        .map(|(i, line)| if i == 0 { format!("{heading}{line}\n") } else { format!("{},{line}\n", cell(i)) })
        .collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn separators_and_decimal_marks() {
    assert_clean(load(CLEAN.replace(',', "\t")));
    assert_clean(load(CLEAN.replace(',', " , ")));
    assert_clean(load(CLEAN.replace(',', ";")));
    assert_clean(load(CLEAN.replace(',', ";").replace('.', ",")));
    assert_clean(load(CLEAN.replace(',', "\t").replace('.', ",").replace("1200", "1.200")));
    assert_clean(load(format!("sep=|\n{}", CLEAN.replace(',', "|"))));
    assert_clean(load(CLEAN.replace(",,", ",NA,").replace("é b", "\"é b\"").replace(',', " \t ")));
    assert_clean(load(CLEAN.replace("1200.5", "\"1,200.5\"").replace('-', "−")));
    let doubtful = "a;b\n1,234;5\n7;2,500\n3;1\n9;4\n";
    assert_refused(load(doubtful), "line 2: \"1,234\" could have a decimal mark");
    assert!(load_with(doubtful, |options| options.decimal = Some(Decimal::Comma)).unwrap().values[0] < 0.0);
}

#[test]
fn encodings_line_ends_and_gzip() {
    assert_clean(load(format!("\u{feff}{CLEAN}")));
    for mark in ["\u{feff}", ""] {
        assert_clean(load(
            format!("{mark}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
        ));
        assert_clean(load(
            format!("{mark}{CLEAN}").encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>(),
        ));
    }
    assert_clean(load(CLEAN.chars().map(|c| c as u8).collect::<Vec<_>>()));
    ["\r\n", "\r", ",\n"].into_iter().for_each(|end| assert_clean(load(CLEAN.replace('\n', end))));
    let packed = gzip(CLEAN.as_bytes());
    assert_clean(load(&packed));
    assert_refused(load(&packed[..packed.len() - 9]), "cut short");
}

#[test]
fn size_limits_hold_after_unpacking_too() {
    assert_refused(load_with(CLEAN, |options| options.limit = 20), "larger than the limit");
    assert_refused(
        load_with(gzip(&[b'1'; 100_000]), |options| options.limit = 5000),
        "unpacked input is larger",
    );
}

#[test]
fn titles_comments_and_empty_rows() {
    for top in ["My study\n\n", "My study,,\n,,\n", "Study, wave 2\n", "# one, two, three\n# \"open\n"] {
        assert_clean(load(format!("{top}{CLEAN}")));
    }
    assert_clean(load(CLEAN.replace("\n-2", "\n\n# a note\n,,\n-2") + "\nSource: the lab\n```\n"));
    assert_clean(load(format!("# {CLEAN}")));
    assert_clean(load(with_first_column("who,", |i| format!("#{i}")) + "Total,1,2,3\n"));
}

#[test]
fn headers_may_be_absent_or_numbers() {
    let body = CLEAN.split_once('\n').unwrap().1;
    let bare = load(body).unwrap();
    assert_eq!((bare.rows(), bare.names.join("")), (6, "V1V2V3".into()));
    let fractions = "0.1,0.7,0.3,0.2\n0.5,0.1,0.9,0.4\n0.2,0.8,0.1,0.1\n0.9,0.3,0.6,0.8\n0.4,0.4,0.2,0.7\n";
    assert_eq!(load(format!("0,1,2,3\n{fractions}")).unwrap().names, ["0", "1", "2", "3"]);
    assert_refused(load(format!("2001,2005,2003,2010\n{fractions}")), "line 1 could be data");
    assert_eq!(
        load_with(format!("2001,2005,2003,2010\n{fractions}"), |options| options.header = Some(true))
            .unwrap()
            .names[1],
        "2005"
    );
}

#[test]
fn row_names_labels_and_dates_are_set_aside() {
    assert_clean(load(with_first_column("\"\",", |i| format!("\"{i}\""))));
    assert_clean(load(with_first_column(",", |i| (7 * i).to_string())));
    assert_clean(load(with_first_column("", |i| i.to_string())));
    assert_clean(load(with_first_column("Unnamed: 0,", |i| (i * i).to_string())));
    assert_clean(load(with_first_column("date,", |i| format!("202401{i}0"))));
    assert_clean(load(with_first_column("day,", |i| format!("0{i}.02.2024"))));
    assert_clean(load(with_first_column("t,", |i| (42006 + 7 * i).to_string())));
    assert_clean(load(with_first_column("trading day,", |i| (42006 - i * i).to_string())));
    let labelled = load(with_first_column("group,", |i| format!("\"g, {i}\"")));
    assert!(
        labelled
            .clone()
            .unwrap()
            .notes
            .iter()
            .any(|note| note.contains("Set aside") && note.contains("group"))
    );
    assert_clean(labelled);
}

#[test]
fn spellings_of_missing() {
    for spelling in ["NA", "n/a", "NaN", "null", "#N/A", ".", "-", "?", " "] {
        assert_clean(load(CLEAN.replace(",,", &format!(",{spelling},"))));
    }
    assert_clean(load_with(CLEAN.replace(",,", ",-999.0,"), |options| options.missing = vec!["-999".into()]));
}

#[test]
fn faults_name_their_place() {
    assert_refused(
        load(CLEAN.replace("1.25", "1.2S")),
        "line 4, column 2: \"1.2S\" is not a number, in \"é b\"",
    );
    assert_refused(load(CLEAN.replace("1.5,", "l.5,")), "line 2, column 1");
    assert_refused(load(CLEAN.replace("0.5,7,1\n", "\n0.5,7\n")), "line 4 has 2 cells, but the table has 3");
    assert_refused(load(CLEAN.replace("-3.25", "-3,25")), "line 2 has 4 cells");
    assert_refused(load(CLEAN.replace("1.5,2,", "1.5,")), "line 2 has 2 cells");
    assert_refused(load(CLEAN.replace(",c", ",c,d")), "line 1 has 4 cells");
    assert_refused(load(CLEAN.replace("-2,", "\"-2,")), "line 4: a quotation mark");
    assert_refused(load(CLEAN.replace("-2,", "#-2,")), "line 4, column 1");
    assert_refused(load(with_first_column("weight,", |i| format!("{i}.5 kg"))), "\"1.5 kg\" is not a number");
    assert_refused(load(""), "empty");
    assert_refused(load("a,b\n"), "no table of numbers");
}

#[test]
fn genes_in_rows() {
    let wide = "gene\tnote\ts1\ts2\ts3\ts4\ts5\ts6\na\tx\t1.5\t0.5\t-2\t3\t1200.5\t8\né b\ty\t2\t7\t1.25\t\t-1\t3\nc\tz\t-3.25\t1\t4\t0.75\t2\t-6\n";
    assert_clean(load_with(wide, |options| options.transpose = true));
    assert_refused(
        load_with(wide.replace("1.25", "l"), |options| options.transpose = true),
        "line 3, column 5",
    );
    let series = "!Series_title\t\"x\"\n!Sample_characteristics_ch1\t\"cell: B\"\t\"cell: B\"\t\"cell: T\"\t\"cell: T\"\t\"cell: T\"\n\
        !series_matrix_table_begin\n\"ID_REF\"\t\"GSM1\"\t\"GSM2\"\t\"GSM3\"\t\"GSM4\"\t\"GSM5\"\n\
        1001\t1\t3\t5\t6\t10\n1007\t2\t1\tnull\t4\t2\n!series_matrix_table_end\n";
    let mut recipe = Recipe::default();
    recipe.center_by = vec!["cell".into()];
    let prepared = prepare(read(series.as_bytes(), &ReadOptions::default()).unwrap(), &recipe).unwrap();
    assert_eq!((prepared.names.join(" "), prepared.degrees_of_freedom), ("1001 1007".into(), 3));
    approx::assert_abs_diff_eq!(prepared.values[8], 3.0, epsilon = 1e-12);
    assert_refused(load(series.replace("!series_matrix_table_end", "")), "cut short");
}

#[test]
fn workbooks() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write(0, 1, "My study").unwrap();
    let date = rust_xlsxwriter::Format::new().set_num_format("yyyy-mm-dd");
    for (row, line) in (2..).zip(CLEAN.lines()) {
        if row == 2 {
            sheet.write(row, 1, "when")
        } else {
            sheet.write_with_format(row, 1, 45_000 + 7 * row, &date)
        }
        .unwrap();
        for (column, cell) in (2..).zip(line.split(',')) {
            if let Ok(number) = cell.parse::<f64>() {
                sheet.write(row, column, number)
            } else {
                sheet.write(row, column, cell)
            }
            .unwrap();
        }
    }
    assert_clean(load(workbook.save_to_buffer().unwrap()));
    workbook.add_worksheet().write(0, 0, "notes").unwrap();
    let bytes = workbook.save_to_buffer().unwrap();
    assert_refused(load(&bytes), "choose one with `sheet`");
    assert_clean(load_with(&bytes, |options| options.sheet = Some("Sheet1".into())));
    assert_refused(
        load_with(&bytes, |options| options.limit = bytes.len() as u64),
        "unpacked workbook is larger",
    );
    assert_refused(load(&bytes[..200]), "no readable xlsx");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 500, ..Default::default() })]
    #[test]
    fn any_dialect_gives_the_numbers_back(
        values in prop::collection::vec(-1e6..1e6f64, 24), name in "[a-zé=+@][a-z ,;\"\t]{0,6}[a-z]x",
        dialect in 0..5usize, end in 0..3usize,
    ) {
        let (separator, mark) = [(",", "."), ("\t", "."), (";", ","), ("  ", "."), ("\t", ",")][dialect];
        let header = [format!("\"{}\"", name.replace('"', "\"\"")), "B".into(), "C".into()].join(separator);
        let rows = values.chunks(3).map(|row| row.iter().map(|x| x.to_string().replace('.', mark)).collect::<Vec<_>>().join(separator));
        let text = [header].into_iter().chain(rows).collect::<Vec<_>>().join(["\n", "\r\n", "\r"][end]);
        let table = read(text.as_bytes(), &ReadOptions::default()).unwrap();
        prop_assert_eq!(table.numbers(&name).unwrap(), values.iter().step_by(3).copied().collect::<Vec<_>>());
    }

    #[test]
    fn one_typo_anywhere_is_an_error_at_its_place(values in prop::collection::vec(-9.0..9.0f64, 18), at in 0..18usize, typo in "[g-z_]") {
        let cell = |(i, x): (usize, &f64)| format!("{x:.2}{}{}", if i == at { &typo } else { "" }, if i % 3 == 2 { '\n' } else { ',' });
        let message = load(format!("a,b,c\n{}", values.iter().enumerate().map(cell).collect::<String>())).unwrap_err();
        let place = format!("line {}, column {}", at / 3 + 2, at % 3 + 1);
        prop_assert!(message.contains(&place), "{}", message);
    }

    #[test]
    fn no_input_panics(text in "([0-9]{1,2}|[,;\t \n\n\"#.é-]|NA|x|inf){0,60}", transpose: bool, header: Option<bool>) {
        if let Ok(prepared) = load_with(text, |options| (options.transpose, options.header) = (transpose, header)) {
            prop_assert!(prepared.names.len() >= 2 && prepared.values.iter().all(|x| !x.is_infinite()));
        }
    }
}

#[test]
fn a_number_within_a_text_is_no_sign_of_a_separator() {
    for separator in [",", ";", "\t", "|"] {
        let rows = [["item", "scale"], ["Q1", "Factor 1"], ["Q2", "Factor 1"], ["Q3", "Factor 2"]];
        let text = rows.map(|row| row.join(separator)).join("\n");
        assert_eq!(pfgraph_data::read_text_rows(text.as_bytes()).unwrap(), rows);
    }
    assert_eq!(pfgraph_data::read_text_rows(&b"1 2 0.3\n1 3 0.2\n"[..]).unwrap()[1], ["1", "3", "0.2"]);
}
