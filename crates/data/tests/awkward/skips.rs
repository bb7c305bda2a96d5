//! Questions that were skipped, and filled with one value.

use crate::sheet::*;

fn survey(filling: &'static str, answer: &str) -> Sheet {
    let sheet = Sheet::chain("e", 600, 8, |x| (1.0 + 1.2 * x).round().clamp(0.0, 3.0).abs().to_string());
    let is_skipped: Vec<bool> = sheet.0[1..].iter().map(|row| row[1] == answer).collect();
    sheet.map(|i, j, cell| if is_skipped[i] && (2..5).contains(&j) { filling } else { cell }.into())
}

fn after(sheet: &Sheet, gate: &str) -> Outcome {
    load_with(sheet.csv(), |_, recipe| recipe.skipped_after = list(gate))
}

#[test]
fn a_skip_is_named_and_its_remedy_makes_the_cells_missing() {
    for (filling, answer) in [("0", "0"), ("1", "3")] {
        let sheet = survey(filling, answer);
        sheet.load().warns("\"e3\", \"e4\", \"e5\" in the").warns("`skipped_after = e2`");
        after(&sheet, "e2").is(&survey("", answer).load()).is_quiet();
    }
}

#[test]
fn a_table_without_skips_has_no_warning_and_refuses_the_setting() {
    let sheet = survey("0", "none");
    sheet.load().is_quiet();
    after(&sheet, "e2").fails("correct `skipped_after`");
    let level = |sheet: Sheet, k: usize| {
        sheet.with_column(k, &format!("is{k}"), |i, _| u8::from(i % 4 == k).to_string())
    };
    let dummies = (0..3).fold(sheet, level);
    assert_eq!(dummies.load().warns("the levels of one variable").table().messages.len(), 1);
}

#[test]
fn a_rare_answer_that_comes_only_with_a_common_one_is_no_skip() {
    let cuts = [-0.3, 0.5, 0.6, 1.5, 0.4, 0.7];
    let symptom = |i: usize, j: usize| u8::from(0.9 * noise(i, 99) + 0.4 * noise(i, j) > cuts[j]).to_string();
    Sheet::chain("s", 1500, 6, |_| String::new()).map(|i, j, _| symptom(i, j)).load().is_quiet();
}
