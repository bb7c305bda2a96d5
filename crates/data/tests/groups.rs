//! Two groups of rows, prepared for a comparison.

use pfgraph_data::*;
use rand::{RngExt, SeedableRng};

/// The column `g` with each row's `label`, and Gaussian columns x0 to x3 after `change` has had each row.
fn table(rows: usize, label: impl Fn(usize) -> &'static str, change: impl Fn(usize, &mut [f64])) -> Table {
    let (mut rng, mut text) =
        (rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1), String::from("x0,x1,x2,x3,g"));
    for i in 0..rows {
        let mut row: Vec<f64> = (0..4).map(|_| rng.sample(rand_distr::StandardNormal)).collect();
        change(i, &mut row);
        text += &format!(
            "\n{},{}",
            row.iter().map(|x| format!("{x:.7e}")).collect::<Vec<_>>().join(","),
            label(i)
        );
    }
    read(text.as_bytes(), &ReadOptions::default()).unwrap()
}

fn in_turn(labels: &'static [&'static str]) -> Table {
    table(120, |i| labels[i % labels.len()], |_, _| ())
}

fn prepared(table: Table, change: impl FnOnce(&mut Recipe)) -> [Prepared; 2] {
    let mut recipe = Recipe::default();
    change(&mut recipe);
    table.prepare_groups(&recipe, &Grouping::by("g")).unwrap().map(|group| group.1)
}

#[test]
fn groups_keep_their_labels_whatever_the_reader_made_of_them() {
    let labels = |labels: &'static [&'static str], grouping: Grouping| {
        in_turn(labels).prepare_groups(&Recipe::default(), &grouping).unwrap().map(|group| group.0)
    };
    let by = || Grouping::by("g");
    assert_eq!(labels(&["patient", "control"], by()), ["control", "patient"]);
    assert_eq!(labels(&["10", "9.0", "NA"], by()), ["9", "10"]);
    assert_eq!(labels(&["yes", "no", ""], by()), ["no", "yes"]);
    assert_eq!(labels(&["None", "drug"], by()), ["None", "drug"]);
    assert_eq!(labels(&["1 - male", "2 - female"], by().of("2", "1 - male")), ["2 - female", "1 - male"]);
    assert_eq!(labels(&["low", "high", "medium"], by().of("High", "low")), ["high", "low"]);
    assert_eq!(labels(&["1", "2", "other"], by().of("other", "1.0")), ["other", "1"]);
}

#[test]
fn rows_of_no_group_or_of_another_are_counted() {
    let grouping = Grouping::by("g").of("c", "a");
    let [(_, first), (_, second)] =
        in_turn(&["a", "b", "c", "", "a", "b"]).prepare_groups(&Recipe::default(), &grouping).unwrap();
    assert_eq!(
        (first.rows(), second.rows(), &first.positions[..2], &second.positions[..2]),
        (20, 40, &[2, 8][..], &[0, 4][..])
    );
    assert_eq!(first.names, ["x0", "x1", "x2", "x3"]);
    for note in ["Left out 20 row(s) with no group in \"g\".", "Left out 40 row(s) of the other groups."] {
        assert!(first.notes.iter().any(|own| own == note), "{:?}", first.notes);
    }
}

#[test]
fn a_grouping_that_cannot_be_used_is_explained() {
    let (by, rare) =
        (|| Grouping::by("g"), table(50, |i| if i % 10 == 3 { "rare" } else { "usual" }, |_, _| ()));
    for (table, grouping, part) in [
        (in_turn(&["b", "c", "a"]), by(), "has 3 groups: \"a\", \"b\", \"c\". Pick two with `groups`"),
        (in_turn(&["a", "b"]), by().of("a", "z"), "no group \"z\": its groups are \"a\", \"b\""),
        (in_turn(&["a", "b"]), by().of("a", "A"), "\"a\" is given twice"),
        (in_turn(&["a", ""]), by(), "only one group"),
        (in_turn(&["a", "b"]), Grouping::by("G"), "did you mean \"g\"?"),
        (rare, by(), "the group \"rare\" of \"g\" is too small: it has 5 row(s)"),
    ] {
        let error = table.prepare_groups(&Recipe::default(), &grouping).unwrap_err().to_string();
        assert!(error.contains(part), "{error}");
    }
}

#[test]
fn each_group_is_prepared_as_it_would_be_alone() {
    let make = || {
        table(
            80,
            |i| ["a", "b"][i / 50],
            |i, row| row.iter_mut().for_each(|x| *x = (*x + (i / 50) as f64).exp()),
        )
    };
    let steps = |recipe: &mut Recipe| {
        recipe.transforms = vec![Transform::LogReturns, Transform::Detrend, Transform::RankNormal];
        recipe.adjust_for = vec!["x3".into()];
    };
    for (group, other) in prepared(make(), steps).into_iter().zip(["b", "a"]) {
        let mut recipe = Recipe::default();
        steps(&mut recipe);
        recipe.exclude = vec![other.into()];
        let alone = make().prepare(&recipe).unwrap();
        assert!(
            group.messages.is_empty()
                && (group.degrees_of_freedom, &group.positions)
                    == (alone.degrees_of_freedom, &alone.positions)
        );
        group
            .values
            .iter()
            .zip(alone.values)
            .for_each(|(a, b)| approx::assert_abs_diff_eq!(*a, b, epsilon = 1e-9));
    }
    let [first, _] = prepared(in_turn(&["a", "b"]), |recipe| recipe.transforms = vec![Transform::Prewhiten]);
    assert_eq!(first.messages[0].kind, "interleaved");
}

#[test]
fn both_groups_end_with_the_same_variables_and_ordinal_ones() {
    let change = |i: usize, row: &mut [f64]| {
        row[0] = row[0].round();
        row[1] = if i.is_multiple_of(2) { row[1].round() } else { row[1] };
        row[2] = if i % 2 == 1 { 0.0 } else { row[2] };
    };
    let [first, second] =
        prepared(table(120, |i| ["a", "b"][i % 2], change), |recipe| recipe.ordinal = Some(Ordinal::Auto));
    assert!([&first, &second].iter().all(|group| group.names == ["x0", "x1", "x3"] && group.ordinal == [0]));
    assert_eq!([first.warnings, second.warnings], [vec![], vec!["Set aside as constant: \"x2\"."]]);

    // The gap between the groups' means is no variation within them.
    let change = |i: usize, row: &mut [f64]| {
        (row[0], row[2], row[3]) = (row[0] + 99.0 * (i % 2) as f64, 3.0 * row[2], 3.0 * row[3])
    };
    let kept = prepared(table(120, |i| ["a", "b"][i % 2], change), |recipe| {
        (recipe.top_variance, recipe.columns) = (Some(TopVariance::Count(2)), vec!["x*".into()]);
    });
    assert!(kept.iter().all(|group| group.names == ["x2", "x3"]));
}

#[test]
fn an_error_names_its_group_and_its_line() {
    let change = |i: usize, row: &mut [f64]| {
        row.iter_mut().for_each(|x| *x = if i == 31 { -x.exp() } else { x.exp() })
    };
    let mut recipe = Recipe::default();
    recipe.transforms = vec![Transform::Log2];
    let error = table(60, |i| ["a", "b"][i % 2], change)
        .prepare_groups(&recipe, &Grouping::by("g"))
        .unwrap_err()
        .to_string();
    assert!(error.starts_with("in the group \"b\"") && error.contains("line 33"), "{error}");
}
