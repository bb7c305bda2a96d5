//! Transforms, covariates, and columns that would break a model.

use approx::assert_abs_diff_eq;
use pfgraph_data::*;
use rand::{RngExt, SeedableRng};

fn run(text: &str, change: impl FnOnce(&mut Recipe)) -> Result<Prepared, String> {
    let mut recipe = Recipe::default();
    change(&mut recipe);
    prepare(read(text.as_bytes(), &ReadOptions::default()).unwrap(), &recipe)
        .map_err(|error| error.to_string())
}

fn column(prepared: &Prepared, j: usize) -> Vec<f64> {
    prepared.values[j..].iter().step_by(prepared.names.len()).copied().collect()
}

/// Gaussian columns x0, x1, …, after `change` has had each row.
fn gaussian(rows: usize, variables: usize, change: impl Fn(usize, &mut [f64])) -> String {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let mut text = (0..variables).map(|j| format!("x{j}")).collect::<Vec<_>>().join(",");
    for i in 0..rows {
        let mut row: Vec<f64> = (0..variables).map(|_| rng.sample(rand_distr::StandardNormal)).collect();
        change(i, &mut row);
        text += &format!("\n{}", row.iter().map(|x| format!("{x:.7e}")).collect::<Vec<_>>().join(","));
    }
    text
}

const SMALL: &str = "g,a,b,c\nu,2,5,1\nu,8,3,1.1\nv,4,9,1\nv,16,2,1.3\nv,1,4,1.2\nu,32,4,1\n";

#[test]
fn transforms_give_known_values() {
    let with = |name: &str| run(SMALL, |recipe| recipe.transforms = vec![name.parse().unwrap()]).unwrap();
    assert_abs_diff_eq!(column(&with("log2"), 0)[..], [-1.5, 0.5, -0.5, 1.5, -2.5, 2.5], epsilon = 1e-12);
    assert_abs_diff_eq!(
        column(&with("log-returns"), 0)[..],
        [1.2, -1.8, 1.2, -4.8, 4.2].map(|x| x * 2f64.ln()),
        epsilon = 1e-12
    );
    assert_abs_diff_eq!(column(&with("rank-normal"), 0)[..2], [-0.6744898, 0.2104284], epsilon = 1e-6);
    let detrended = with("detrend");
    assert_abs_diff_eq!(column(&detrended, 0)[0], 2.0 - 10.5 + 2.5 * 70.5 / 17.5, epsilon = 1e-12);
    assert_eq!([with("log2"), with("log-returns"), detrended].map(|p| p.degrees_of_freedom), [5, 4, 4]);
}

#[test]
fn the_genomics_recipe_logs_then_filters_then_centres() {
    let prepared = run(SMALL, |recipe| {
        (recipe.transforms, recipe.top_variance, recipe.center_by) =
            (vec![Transform::Log2], "67%".parse().ok(), vec!["g".into()]);
    });
    let prepared = prepared.unwrap();
    assert_eq!((prepared.names.join(""), prepared.degrees_of_freedom), ("ab".into(), 4));
    assert_abs_diff_eq!(column(&prepared, 0)[..], [-2.0, 0.0, 0.0, 2.0, -2.0, 2.0], epsilon = 1e-12);
}

#[test]
fn covariates_may_be_numbers_or_text_and_have_gaps() {
    let prepared = run(SMALL, |recipe| recipe.adjust_for = vec!["g".into(), "c".into()]).unwrap();
    assert_eq!((prepared.names.len(), prepared.degrees_of_freedom), (2, 3));
    assert_abs_diff_eq!(
        column(&prepared, 0).iter().zip([1.0, 1.1, 1.0, 1.3, 1.2, 1.0]).map(|(x, c)| x * c).sum::<f64>(),
        0.0,
        epsilon = 1e-12
    );
    let gappy = run(&SMALL.replace("1.3", "NA"), |recipe| recipe.adjust_for = vec!["c".into()]).unwrap();
    assert_eq!((gappy.rows(), gappy.degrees_of_freedom), (6, 3));
    assert_eq!(
        run(&SMALL.replace("1.3", "oops"), |recipe| recipe.exclude = vec!["c".into()]).unwrap().names,
        ["a", "b"]
    );
}

#[test]
fn impossible_requests_name_the_columns() {
    let refused = |text: &str, change: fn(&mut Recipe), part: &str| {
        let message = run(text, change).unwrap_err();
        assert!(message.contains(part), "{message}");
    };
    refused(SMALL, |recipe| recipe.exclude = vec!["A".into()], "did you mean \"a\"");
    refused(
        &SMALL.replace(",9,", ",0,"),
        |recipe| recipe.transforms = vec![Transform::Log2],
        "logarithm of 0 in \"b\" on line 4",
    );
    refused(&SMALL.replace(",9,", ",-Inf,"), |_| (), "\"b\" is infinite on line 4");
    refused("a,b\n1,2\n3,5\n", |_| (), "2 rows are too few");
    refused(
        ",a,b,c,d\na,1,.2,.3,0\nb,.2,1,.1,0\nc,.3,.1,1,.5\nd,0,0,.5,1\n",
        |_| (),
        "covariance or correlation matrix",
    );
    refused(SMALL, |recipe| recipe.center_by = vec!["a".into()], "\"a\" has 6 groups in 6 rows");
}

#[test]
fn degenerate_columns_are_set_aside_by_name() {
    for (rows, variables) in [(200, 8), (30, 60)] {
        let text = gaussian(rows, variables, |_, x| {
            (x[1], x[3], x[6], x[7]) = (0.1, 3.0 - 2e9 * x[0], x[2] + x[4], f64::NAN)
        });
        let prepared = run(&text.replace("x5,", "x4,"), |_| ()).unwrap();
        assert_eq!(prepared.names[..4], ["x0", "x2", "x4", "x4 (2)"]);
        assert_eq!(prepared.names.len(), variables - 4);
        let said = prepared.warnings.join(" ");
        for part in [
            "constant: \"x1\"",
            "\"x3\": it is a duplicate or a multiple of \"x0\"",
            "\"x6\": it is collinear with \"x2\", \"x4\".",
            "3 values: \"x7\"",
        ] {
            assert!(said.contains(part), "{said}");
        }
    }
}

#[test]
fn gaussian_data_raise_no_warning_and_outliers_do() {
    for (rows, variables) in [(10, 120), (100, 100), (2000, 30)] {
        assert_eq!(run(&gaussian(rows, variables, |_, _| ()), |_| ()).unwrap().warnings, [""; 0]);
    }
    let spiked = gaussian(100, 5, |i, x| x[2] += if i == 7 { 20.0 } else { 0.0 });
    assert!(
        run(&spiked, |_| ()).unwrap().warnings[0]
            .contains("\"x2\". They can create false edges; use `transform = rank-normal`")
    );
    assert!(
        run(&spiked, |recipe| recipe.transforms = vec![Transform::RankNormal]).unwrap().warnings.is_empty()
    );
}

#[test]
fn rows_that_follow_each_other_raise_a_warning() {
    let drifting = gaussian(100, 4, |i, x| x.iter_mut().for_each(|x| *x += 0.2 * i as f64));
    assert!(run(&drifting, |_| ()).unwrap().warnings[0].contains("Neighbouring rows"));
    assert!(
        run(&drifting, |recipe| recipe.transforms = vec![Transform::Detrend]).unwrap().warnings.is_empty()
    );
}

fn kinds(prepared: &Prepared) -> Vec<&str> {
    prepared.messages.iter().map(|warning| warning.kind.as_str()).collect()
}

/// Gaussian columns in which each value has `slope` of the one before added, and then passes through `value`.
fn series(rows: usize, slope: f64, value: impl Fn(usize, usize, f64) -> f64) -> String {
    let before = std::cell::RefCell::new([0.0; 10]);
    gaussian(rows, 10, |i, row| {
        for (j, (x, before)) in row.iter_mut().zip(before.borrow_mut().iter_mut()).enumerate() {
            *before = *x + slope * *before;
            *x = value(i, j, *before);
        }
    })
}

#[test]
fn prewhitening_gives_each_residual_on_the_value_before_and_respects_gaps() {
    // Of a, the pairs are (0, 1), (1, 3), (3, 4) and, after the gap, (4, 8): a slope of 1.5.
    let text = "a,b\n0,1\n1,5\n3,2\n4,7\nNA,3\n4,1\n8,9\n";
    let prepared = run(text, |recipe| recipe.transforms = vec![Transform::Prewhiten]).unwrap();
    let found: Vec<f64> = column(&prepared, 0).iter().map(|x| if x.is_nan() { 99.0 } else { *x }).collect();
    assert_abs_diff_eq!(found[..], [0.0, 0.5, -1.5, 99.0, 99.0, 1.0], epsilon = 1e-12);
    assert_eq!(prepared.positions, [1, 2, 3, 4, 5, 6]);
}

#[test]
fn log1p_takes_zeros_and_no_second_logarithm() {
    let with =
        |text: &str, transforms: &[Transform]| run(text, |recipe| recipe.transforms = transforms.into());
    let text = "a,b\n0,1\n1,5\n3,2\n7,0\n";
    let expected = [-1.5, -0.5, 0.5, 1.5].map(|x| x * 2f64.ln());
    assert_abs_diff_eq!(column(&with(text, &[Transform::Log1p]).unwrap(), 0)[..], expected, epsilon = 1e-12);
    assert!(with(text, &[Transform::Log2]).unwrap_err().contains("log1p"));
    assert!(with(text, &[Transform::Log1p, Transform::Log2]).unwrap_err().contains("cannot follow"));
    assert!(with("a,b\n0,1\n-1,5\n3,2\n7,0\n", &[Transform::Log1p]).unwrap_err().contains("\"a\" on line 3"));
}

#[test]
fn depth_is_of_all_the_columns_that_are_not_excluded() {
    // A row's counts are its depth times levels that differ little. The last row has none, and the last column is no count.
    let text = gaussian(61, 81, |i, row| {
        let depth = if i < 60 { 1 + i * 7 % 10 } else { 0 } as f64;
        row.iter_mut().for_each(|x| *x = (1000.0 * depth * (0.1 * *x).exp()).round());
        row[80] = 1e7 * (i % 7) as f64;
    });
    let with = |columns: &[&str], exclude: &str| {
        run(&text, |recipe| {
            recipe.transforms = vec![Transform::Depth];
            (recipe.columns, recipe.exclude) =
                (columns.iter().map(|&name| name.into()).collect(), vec![exclude.into()]);
        })
        .unwrap()
    };
    let (all, some) = (with(&[], "x80"), with(&["x0", "x1", "x2"], "x80"));
    assert_eq!((all.rows(), all.degrees_of_freedom, kinds(&some)), (60, 57, vec![]));
    assert_eq!(column(&all, 1), column(&some, 1));
    let deviation = (column(&all, 1).iter().map(|x| x * x).sum::<f64>() / 57.0).sqrt();
    assert_abs_diff_eq!(deviation, 0.1, epsilon = 0.025);
    assert!(kinds(&with(&["x0", "x1", "x2"], "x79")).contains(&"constant-sum"));
    let refusal = |text: &str| run(text, |recipe| recipe.transforms = vec![Transform::Depth]).unwrap_err();
    assert!(refusal("a,b,c\n0,1,4\n-1,5,2\n3,2,9\n7,0,1\n").contains("\"a\" on line 3"));
    assert!(refusal("a,b\n0,-1\n-1,5\n3,2\n7,0\n").contains("needs counts"));
}

#[test]
fn low_counts_are_warned_of_and_answers_on_a_scale_are_not() {
    let is_warned = |value: fn(f64) -> f64, transforms: &[Transform]| {
        let text = gaussian(200, 30, |_, row| row.iter_mut().for_each(|x| *x = value(*x).floor()));
        kinds(&run(&text, |recipe| recipe.transforms = transforms.into()).unwrap()).contains(&"low-counts")
    };
    for transforms in [&[][..], &[Transform::RankNormal], &[Transform::Log1p], &[Transform::Depth]] {
        assert!(
            is_warned(f64::exp, transforms) && !is_warned(|x| 100.0 * x.exp(), transforms),
            "{transforms:?}"
        );
    }
    assert!(!is_warned(|x| x.exp().min(4.0), &[]) && !is_warned(|x| (10.0 * x.exp()).min(100.0), &[]));
}

#[test]
fn auto_takes_up_to_ten_values_and_keeps_them_as_observed() {
    let text = gaussian(60, 4, |i, row| {
        [row[0], row[1], row[2]] = [i % 2, i * 3 % 10, i * 4 % 11].map(|x| x as f64)
    });
    let with = |text: &str, ordinal| run(text, |recipe| recipe.ordinal = ordinal).unwrap();
    let (auto, unsaid) = (with(&text, Some(Ordinal::Auto)), with(&text, None));
    assert_eq!((&auto.ordinal[..], &auto.observed.as_ref().unwrap()[4..6]), (&[0, 1][..], &[1.0, 3.0][..]));
    assert_eq!((&unsaid.values, unsaid.observed), (&auto.values, None));
    assert_eq!(with(&gaussian(9, 3, |_, _| ()), Some(Ordinal::Auto)).ordinal, [0; 0]);
    assert!(kinds(&with(SMALL, Some("g".parse().unwrap()))).contains(&"ignored"));
}

#[test]
fn a_composition_keeps_every_part_and_drops_rows_without_a_count() {
    let shares = gaussian(50, 4, |i, row| {
        let total: f64 = row.iter().map(|x| x.exp()).sum();
        row.iter_mut().for_each(|x| *x = if i == 3 { 0.0 } else { x.exp() / total });
    });
    let prepared = run(&shares, |recipe| recipe.compositional = true).unwrap();
    assert_eq!((prepared.names.len(), prepared.positions[3], kinds(&prepared)), (4, 4, vec![]));
    let two = run(&shares, |recipe| (recipe.compositional, recipe.ordinal) = (true, "x0:x1".parse().ok()));
    assert!(two.unwrap_err().contains("at least 3 parts"));
}

#[test]
fn each_fault_has_its_own_sign_and_its_remedy_removes_it() {
    let cases: [(String, &str, &str); 7] = [
        (series(300, 0.4, |_, _, x| x), "serial-rows", "prewhiten"),
        (series(300, -0.5, |_, _, x| x), "serial-rows", "prewhiten"),
        (series(300, 1.0, |_, _, x| (0.05 * x).exp()), "serial-rows", "log-returns"),
        (series(300, 0.0, |_, _, x| (3.0 + x).exp().round()), "skewed-counts", "log1p"),
        (series(300, 0.0, |_, _, x| x.powi(3)), "heavy-tails", "rank-normal"),
        (series(300, 0.0, |_, j, x| if j < 2 { x.max(0.0) } else { x }), "tied-values", "all"),
        (series(300, 0.0, |i, j, x| x + 2.0 * ((i / 50 + j) % 2) as f64), "sorted-rows", ""),
    ];
    for (text, kind, remedy) in cases {
        let prepared = run(&text, |_| ()).unwrap();
        assert_eq!(kinds(&prepared), [kind]);
        assert_eq!(prepared.messages[0].remedy.as_ref().unwrap().settings()[0].value.to_string(), remedy);
        let follow = |recipe: &mut Recipe| match remedy.parse() {
            Ok(transform) => recipe.transforms.push(transform),
            Err(_) => recipe.ordinal = Some(Ordinal::All),
        };
        assert!(remedy.is_empty() || run(&text, follow).unwrap().messages.is_empty(), "{kind}");
    }
}
