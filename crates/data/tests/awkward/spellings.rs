//! One table, written in random combinations of spellings, gives the same numbers back.

use flate2::GzBuilder;
use pfgraph_data::{ReadOptions, Table};
use proptest::{prelude::*, test_runner::RngSeed};

use crate::{
    archives::{gzip, zip},
    sheet::Sheet,
};

const ROWS: usize = 12;
const COLUMNS: usize = 6;
const STYLES: usize = 11;
const GAPS: [&str; 8] = ["", "NA", ".", "#NULL!", "#DIV/0!", ".a", ".B", "-999"];
const AGREEMENT: [&str; 5] = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"];
const FREQUENCY: [&str; 5] = ["never", "rarely", "sometimes", "often", "always"];

/// The number that a column of this style has for `cents` in this row, and how it writes that.
fn written(style: usize, row: usize, cents: i32, mark: &str) -> (f64, String) {
    // The first rows have every step, so that each scale is whole.
    let step = if row < 5 { row } else { cents.rem_euclid(5) as usize };
    let (number, size) = (f64::from(cents) / 100.0, cents.abs());
    let digits = format!("{}{mark}{:02}", size / 100, size % 100);
    let grouped = match size / 100_000 {
        0 => digits.clone(),
        thousands => format!(
            "{thousands}{}{:03}{mark}{:02}",
            if mark == "." { "," } else { "." },
            size / 100 % 1000,
            size % 100
        ),
    };
    let minus = if cents < 0 { "-" } else { "" };
    match style {
        0 => (number, format!("{minus}{digits}")),
        1 => (number, format!("{minus}{digits}%")),
        2 => (number, format!("{minus}${grouped}")),
        3 => (number, format!("{minus}{grouped} €")),
        4 => (number, if cents < 0 { format!("({grouped})") } else { grouped }),
        5 => (number, format!("{digits}{minus}")),
        6 => (
            number,
            format!("{minus}{digits}").chars().filter_map(|c| char::from_u32(c as u32 + 0xfee0)).collect(),
        ),
        7 => (step as f64 + 1.0, format!("{} - {}", step + 1, AGREEMENT[step])),
        8 => (step as f64 + 1.0, AGREEMENT[step].into()),
        9 => (step as f64 + 1.0, FREQUENCY[step].into()),
        _ => ((step % 2) as f64, ["No", "Yes"][step % 2].into()),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 1500, ..Default::default() })]
    #[test]
    fn any_combination_gives_the_numbers_back(
        cents in prop::collection::vec(-500_000..500_000, ROWS * COLUMNS),
        styles in prop::collection::vec(0..STYLES, COLUMNS),
        gaps in prop::collection::vec((5 * COLUMNS..ROWS * COLUMNS, 0..GAPS.len()), 0..4),
        (dialect, headers, ending, packing) in (0..4usize, 0..4usize, 0..4usize, 0..4usize),
        (title, labels, transpose) in any::<(bool, bool, bool)>(),
    ) {
        let (separator, mark) = [(",", "."), ("\t", "."), (";", ","), ("\t", ",")][dialect];
        let mut cells: Vec<_> = cents.iter().enumerate().map(|(k, &cents)| written(styles[k % COLUMNS], k / COLUMNS, cents, mark)).collect();
        gaps.iter().for_each(|&(k, gap)| cells[k] = (f64::NAN, GAPS[gap].into()));
        let names: Vec<String> = (1..=COLUMNS).map(|j| format!("item {j}")).collect();
        let rows = cells.chunks(COLUMNS).map(|row| row.iter().map(|cell| cell.1.clone()).collect());
        let mut sheet = Sheet([names.clone()].into_iter().chain(rows).collect());
        if labels || transpose {
            sheet = sheet.with_labels();
        }
        sheet = match headers {
            _ if transpose => sheet.transposed(),
            1 => sheet.with_row(1, |j| format!("What about {j}, then?")),
            2 => sheet.with_row(0, |j| ["First part", "Second part"][j / 4].into()),
            3 => sheet.with_row(1, |_| "Response".into()),
            _ => sheet,
        };
        let table = sheet.joined(separator);
        let ending = ["", "\nSource: the lab\n", &format!("\nWave 2\n{table}"), "# the end\n"][ending].to_string();
        let text = format!("{}{table}{ending}", if title { "A study\n\n" } else { "" });
        let bytes = match packing {
            1 => [gzip(GzBuilder::new(), text.as_bytes()), vec![0; 9]].concat(),
            2 => zip(&[("table.txt", text.as_bytes())]),
            3 => format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => text.clone().into_bytes(),
        };
        let mut options = ReadOptions::default();
        (options.transpose, options.missing) = (transpose, vec!["-999".into()]);
        let table = Table::read(&bytes[..], &options).map_err(|error| TestCaseError::fail(format!("{error}\n{text}")))?;
        for (j, name) in names.iter().enumerate() {
            let expected: Vec<f64> = cells.iter().skip(j).step_by(COLUMNS).map(|cell| cell.0).collect();
            prop_assert_eq!(format!("{:?}", table.numbers(name)), format!("{:?}", Some(expected)), "\n{}{:?}", text, table.notes());
        }
    }
}
