//! Numbers as people write them, scales, and codes that a package writes for missing.

use pfgraph_data::{ReadOptions, Rule, Table};

use crate::sheet::*;

/// The first column of a table that has these cells in it.
fn numbers(cells: &[&str]) -> Option<Vec<f64>> {
    let text: String =
        cells.iter().cycle().take(3 * cells.len()).map(|cell| format!("{cell}\t7\t8\n")).collect();
    let table = Table::read(format!("x\ty\tz\n{text}").as_bytes(), &ReadOptions::default()).unwrap();
    table.numbers("x").map(|values| values[..cells.len()].to_vec())
}

#[track_caller]
fn assert_reads(cells: &str, values: &[f64]) {
    assert_eq!(
        format!("{:?}", numbers(&cells.split('|').collect::<Vec<_>>())),
        format!("{:?}", Some(values))
    );
}

#[test]
fn numbers_as_people_write_them() {
    assert_reads("12.5%|-3 %|+0.5%|(2.5%)|(2.5)%|0", &[12.5, -3.0, 0.5, -2.5, -2.5, 0.0]);
    assert_reads(
        "$1,234.50|-$5|$-5|($7.25)|$ (7.25)|$ -|$.50",
        &[1234.5, -5.0, -5.0, -7.25, -7.25, 0.0, 0.5],
    );
    assert_reads("$1,234|$12,000", &[1234.0, 12000.0]);
    assert_reads("1.234,50 €|-3,5€|7,25- €", &[1234.5, -3.5, -7.25]);
    assert_reads("CHF 1'200.5|3 CHF", &[1200.5, 3.0]);
    assert_reads("3.91-|1,200.00-|4", &[-3.91, -1200.0, 4.0]);
    assert_reads("１２．５|－３|￥１，２００|٤٢", &[12.5, -3.0, 1200.0, 42.0]);
    for no_number in ["(-3)", "3--", "$5%", "5-6", "1-Mar", "EUR1"] {
        assert_eq!(numbers(&[no_number, "1.5", "2.5"]), None, "{no_number}");
    }
    let percent = Sheet::measures().map(|_, _, cell| format!("{cell}%"));
    percent.load().is(&Sheet::measures().load()).notes("percentages").is_quiet();
    overruling(Rule::WrittenNumbers, percent.csv()).fails("no table of numbers");
}

#[test]
fn a_column_that_mixes_units_is_named() {
    for [one, other] in [["%", ""], [" €", " $"]] {
        let mixed = Sheet::measures()
            .map(|i, j, cell| format!("{cell}{}", if j == 2 { [one, other][i % 2] } else { "" }));
        mixed.load().warns("\"m3\" mixes units");
        load_with(mixed.csv(), |_, recipe| recipe.exclude = list("m3")).is_quiet();
    }
}

#[test]
fn answers_that_carry_their_number() {
    assert_reads(
        "4 - Agree|1 = No way|2: Hardly|3. So-so|(5) Yes!|6|7-Always|8 (Sure)",
        &[4.0, 1.0, 2.0, 3.0, 5.0, 6.0, 7.0, 8.0],
    );
    assert_reads("Agree (4)|Never - 1|-2 - Bad|99 - Don't know", &[4.0, 1.0, -2.0, f64::NAN]);
    assert_eq!(numbers(&["5 kg", "6 kg"]), None);
    assert_eq!(numbers(&["1 - Low", "1 - High", "2"]), None);
    let words = ["", "Not at all", "Barely", "So so", "Quite", "Very much"];
    let labelled =
        Sheet::items().map(|_, _, cell| format!("{cell} - {}", words[cell.parse::<usize>().unwrap()]));
    labelled.load().is(&Sheet::items().load()).notes("labelled answer");
}

fn worded(words: [&str; 5]) -> Sheet {
    Sheet::items().map(|_, _, cell| words[cell.parse::<usize>().unwrap() - 1].into())
}

#[test]
fn known_scales_are_read_in_their_order() {
    for words in [
        ["Strongly Disagree", "Disagree", "Neither agree nor disagree", "Agree", "Strongly Agree"],
        ["strongly disagree", "somewhat disagree", "neutral", "somewhat agree", "strongly agree"],
        ["Disagree strongly", "Disagree a little", "Undecided", "Agree a little", "Agree strongly"],
        ["NEVER", "RARELY", "SOMETIMES", "OFTEN", "ALWAYS"],
        ["Never", "Almost never", "Sometimes", "Fairly often", "Very often"],
        ["Never", "Sometimes", "About half the time", "Most of the time", "Always"],
        [
            "None of the time",
            "A little of the time",
            "Some of the time",
            "Most of the time",
            "All of the time",
        ],
        ["Not at all", "A little bit", "Moderately", "Quite a bit", "Extremely"],
        ["None", "Mild", "Moderate", "Severe", "Very severe"],
        ["very_dissatisfied", "dissatisfied", "neutral", "satisfied", "very_satisfied"],
    ] {
        let order = format!("\"{}\" = 1, \"{}\" = 2", words[0], words[1]);
        worded(words).load().is(&Sheet::items().load()).notes(&order).is_quiet();
        worded(words)
            .with_gaps("Don't know")
            .load()
            .is(&Sheet::items().with_gaps("").load())
            .notes("Missing: \"Don't know\"");
        let across = worded(words).with_labels().transposed().joined("\t");
        load_with(across, |options, _| options.transpose = true).is(&Sheet::items().load());
    }
    assert_reads("Yes|no|YES|NA", &[1.0, 0.0, 1.0, f64::NAN]);
    assert_reads("TRUE|FALSE", &[1.0, 0.0]);
    let binary =
        |words: [&str; 2]| Sheet::items().map(|_, _, cell| words[usize::from(cell > "3")].into()).load();
    binary(["N", "Y"]).is(&binary(["0", "1"]));
}

#[test]
fn a_step_counts_if_it_was_offered() {
    // Nobody disagreed with the first question. The last had no middle.
    let five = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"];
    let step = |i: usize, j: usize, cell: &str| match (j, cell.parse::<usize>().unwrap()) {
        (0, _) if i == 0 => 1,
        (0, step) => step.max(3),
        (5, 3) => 4,
        (_, step) => step,
    };
    let words = Sheet::items().map(|i, j, cell| five[step(i, j, cell) - 1].into());
    let numbers = Sheet::items()
        .map(|i, j, cell| (step(i, j, cell) - usize::from(j == 5 && step(i, j, cell) > 3)).to_string());
    words.load().is(&numbers.load());
}

#[test]
fn an_unknown_scale_is_named_until_its_order_is_given() {
    let words = ["Nie", "Selten", "Manchmal", "Oft", "Immer"];
    worded(words).load().fails("\"Manchmal\"");
    let beside = worded(words).with_column(6, "age", |i, _| (20 + i * i % 41).to_string());
    beside.load().fails("\"Selten\"");
    beside
        .with_column(7, "weight", |i, _| (60 + i * i % 23).to_string())
        .load()
        .warns("\"Q1\", \"Q2\"")
        .warns("\"Oft\"");
    load_with(worded(words).csv(), |options, _| options.scale = words.map(String::from).into())
        .is(&Sheet::items().load());

    let usual = worded(["Never", "Rarely", "Sometimes", "Often", "Always"]);
    for stray in ["Frequently", "Oftn"] {
        usual
            .clone()
            .map(|i, j, cell| if (i, j) == (9, 2) { stray } else { cell }.into())
            .load()
            .warns("Set aside \"Q3\"")
            .warns(stray);
    }
    overruling(Rule::Scales, usual.csv()).fails("no table of numbers");
}

#[test]
fn the_codes_of_packages_and_spreadsheets_are_missing() {
    let clean = Sheet::measures().with_gaps("").load();
    for code in [
        "#NULL!", "#DIV/0!", "#NAME?", "#VALUE!", "#WERT!", "#NV", "Err:502", ".a", ".z", ".D", "._",
        "$SYSMIS", "..",
    ] {
        Sheet::measures().with_gaps(code).load().is(&clean).notes(code);
    }
    overruling(Rule::MissingCodes, Sheet::measures().with_gaps(".a").csv()).fails("\".a\" is not a number");
    let lost = Sheet::measures().with_row(5, |_| "#N/A".into());
    lost.load().is(&Sheet::measures().load()).notes("1 row(s) without any value");
}
