//! Variables in rows, annotation beside them, and choosing by name on either axis.

use pfgraph_data::{Recipe, Rule};

use crate::sheet::*;

fn genes() -> Sheet {
    Sheet::counts().with_labels().transposed()
}

fn across(sheet: &Sheet, change: impl FnOnce(&mut Recipe)) -> Outcome {
    load_with(sheet.joined("\t"), |options, recipe| {
        options.transpose = true;
        change(recipe);
    })
}

fn annotated() -> Sheet {
    genes()
        .with_column(1, "Length", |i, _| (400 + 37 * i).to_string())
        .with_column(1, "Strand", |i, _| ["+", "-"][i % 2].into())
        .with_column(1, "Start", |i, _| {
            if i == 3 { "11869;12613".into() } else { (1_000_003 * (i + 1)).to_string() }
        })
        .with_column(1, "Chr", |i, _| if i == 6 { "X".into() } else { (i + 1).to_string() })
}

#[test]
fn annotation_is_set_aside_by_its_name_or_by_its_name_and_values() {
    let clean = Sheet::counts().load();
    across(&annotated(), |_| ()).is(&clean).warns("\"Chr\", \"Start\", \"Length\"");
    for heading in [
        "entrezgene_id",
        "NCBI Gene ID",
        "gc_content",
        "log2FoldChange",
        "adj.P.Val",
        "Mol. weight [kDa]",
        "m/z",
        "baseMean",
    ] {
        for at in [1, 31] {
            across(&genes().with_column(at, heading, |i, _| (480 + i).to_string()), |_| ())
                .is(&clean)
                .warns(heading);
        }
    }
    across(&genes().with_column(9, "Zeta", |i, _| format!("0.{i}1")), |_| ()).is(&clean).warns("\"Zeta\"");
    let doubtful = genes().with_column(1, "Zeta", |i, _| (480 + i).to_string());
    assert_eq!(across(&doubtful, |_| ()).warns("perhaps annotation: \"Zeta\"").table().rows(), 31);
    let flagged = genes().with_column(31, "Reviewed", |i, _| ["yes", "no"][i % 2].into());
    across(&flagged, |_| ()).is(&clean).notes("\"Reviewed\"");
    let kept = load_with(annotated().csv(), |options, _| {
        (options.transpose, options.overrule) = (true, vec![Rule::Annotation])
    });
    kept.fails("line 5, column 3: \"11869;12613\" is not a number");
}

#[test]
fn the_names_need_not_come_first() {
    for prefix in ["chr", ""] {
        let bed = genes().with_header(|j| if j == 0 { "gene_id".into() } else { format!("s{j}") });
        let bed =
            bed.with_column(0, "end", |i, _| (9000 * i + 7).to_string())
                .with_column(0, "chr", |i, _| format!("{prefix}{}", 1 + i / 5));
        across(&bed, |_| ()).is(&Sheet::counts().load()).notes("named by \"gene_id\"");
    }
}

#[test]
fn two_measures_of_each_sample_are_named() {
    let name = |j: usize| {
        format!(
            "{} {}",
            ["Intensity", "LFQ intensity"][j / 16],
            ["liver", "lung", "gut"][j % 3].repeat(j % 15 + 1)
        )
    };
    let both = genes().with_header(|j| if j == 0 { "Protein".into() } else { name(j) });
    across(&both, |_| ()).warns("different measures");
    assert_eq!(across(&both, |recipe| recipe.columns = list("LFQ*")).is_quiet().table().rows(), 15);
}

#[test]
fn names_patterns_and_ranges_reach_both_axes() {
    let clean = Sheet::counts().load();
    for exclude in ["Chr,Start,Strand,Length", "Chr:Length", "St*,C?r,Length"] {
        across(&annotated(), |recipe| recipe.exclude = list(exclude)).is(&clean).is_quiet();
    }
    across(&annotated(), |recipe| recipe.columns = list("s0:s29")).is(&clean).is_quiet();
    let some = across(&genes(), |recipe| {
        (recipe.columns, recipe.exclude) = (list("gene2:gene5,gene8"), list("gene3,s1?"))
    });
    assert_eq!((&some.table().names, some.table().rows()), (&list("gene2,gene4,gene5,gene8"), 20));
    across(&genes(), |recipe| recipe.exclude = list("Start")).fails("no column \"Start\"");

    let items = Sheet::items()
        .with_labels()
        .with_column(1, "arm", |i, _| ["a", "b"][i % 2].into())
        .map(|i, j, cell| if (i, j) == (4, 7) { "oops" } else { cell }.into());
    let chosen =
        load_with(items.csv(), |_, recipe| (recipe.columns, recipe.center_by) = (list("Q4:Q2"), list("arm")));
    assert_eq!((&chosen.table().names, chosen.table().degrees_of_freedom), (&list("Q2,Q3,Q4"), 148));
    chosen.notes("not chosen: \"sample\", \"Q1\", \"Q5\", \"Q6\"");
    assert_eq!(load_with(items.csv(), |_, recipe| recipe.exclude = list("s4")).table().rows(), 149);
    load_with(items.csv(), |_, recipe| recipe.columns = list("Z*")).fails("no column \"Z*\"");
    // A name comes before a pattern or a range.
    let odd = Sheet::measures().with_header(|j| ["a", "a*", "a:b", "ab", "b", "c"][j].into());
    assert_eq!(
        load_with(odd.csv(), |_, recipe| recipe.exclude = list("a*,a:b")).table().names,
        list("a,ab,b,c")
    );
}

#[test]
fn numbers_in_the_first_column_name_the_variables() {
    for heading in ["OTU", "taxon_id", "", "Zotu", "m/z"] {
        for name in [|i: usize| format!("{:07}", 90_001 * (i * i + 3)), |i| format!("{}.50", 9000 + 17 * i)] {
            let sheet = genes().map(|i, j, cell| if j == 0 { name(i) } else { cell.into() });
            let sheet = sheet.with_header(|j| if j == 0 { heading.into() } else { format!("s{j}") });
            let found = across(&sheet, |_| ());
            assert_eq!(
                found.has_values_of(&Sheet::counts().load()).table().names,
                (0..8).map(name).collect::<Vec<_>>()
            );
        }
    }
    let bare = Sheet(genes().0.iter().map(|row| row[1..].to_vec()).collect());
    across(&bare, |_| ()).has_values_of(&Sheet::counts().load()).is_quiet();
}

#[test]
fn identifiers_that_are_numbers_are_no_variables() {
    for heading in ["SubjectID", "participant", "Case No."] {
        let sheet = Sheet::measures().with_column(2, heading, |i, _| (1000 + i * 37 % 101).to_string());
        sheet.load().is(&Sheet::measures().load()).notes(heading);
        assert_eq!(overruling(Rule::Identifiers, sheet.csv()).table().names.len(), 7);
    }
    Sheet::measures()
        .with_column(2, "protein", |i, _| (i * 37 % 101).to_string())
        .load()
        .is_quiet()
        .table()
        .names
        .iter()
        .find(|name| *name == "protein")
        .unwrap();
    for number in [|i: usize| 100_000 + i * 7919 % 1009, |i| i + i * i / 9] {
        Sheet::measures()
            .with_column(0, "PIN", |i, _| number(i).to_string())
            .load()
            .warns("\"PIN\" is a variable, but");
    }
}

#[test]
fn counters_and_totals_are_no_variables() {
    for names in [["__no_feature", "__ambiguous"], ["N_unmapped", "N_multimapping"], ["Total", "UNMAPPED"]] {
        let row = |k: usize| {
            move |j: usize| if j == 0 { names[k].into() } else { (9000 + j * j * (k + 7) % 977).to_string() }
        };
        across(&genes().with_row(9, row(0)).with_row(1, row(1)), |_| ())
            .is(&Sheet::counts().load())
            .notes(names[0]);
    }
}

#[test]
fn a_total_can_be_a_covariate() {
    let sheet = genes()
        .with_row(9, |j| if j == 0 { "Library size".into() } else { (9000 + j * j % 977).to_string() });
    across(&sheet, |recipe| recipe.adjust_for = list("Library size")).notes("Regressed out \"Library size\"");
}

#[test]
fn rows_of_labels_describe_the_samples() {
    let arm = |i: usize| ["treated", "control"][i / 15].to_string();
    let centre = |recipe: &mut Recipe| recipe.center_by = list("arm");
    let clean =
        load_with(Sheet::counts().with_column(0, "arm", |i, _| arm(i)).csv(), |_, recipe| centre(recipe));
    for at in [0, 1, 5, 9] {
        across(&genes().with_row(at, |j| if j == 0 { "arm".into() } else { arm(j - 1) }), centre)
            .is(&clean)
            .is_quiet();
    }
}

#[test]
fn characteristics_of_a_series_are_found_by_their_keys() {
    let (age, tissue) = (|i: usize| 20 + i * 7 % 45, |i: usize| ["lung", "liver"][i % 2]);
    let adjust = |recipe: &mut Recipe| recipe.adjust_for = list("age,tissue");
    let clean =
        Sheet::counts()
            .with_column(0, "age", |i, _| age(i).to_string())
            .with_column(1, "tissue", |i, _| tissue(i).into());
    let clean = load_with(clean.csv(), |_, recipe| adjust(recipe));
    let line = |cell: &dyn Fn(usize) -> String| {
        format!(
            "!Sample_characteristics_ch1{}\n",
            (0..30).map(|i| format!("\t\"{}\"", cell(i))).collect::<String>()
        )
    };
    let both = |i: usize| [format!("age: {}", age(i)), format!("tissue: {}", tissue(i))];
    for head in [
        line(&|i| both(i)[usize::from(i % 3 == 1)].clone())
            + &line(&|i| both(i)[usize::from(i % 3 != 1)].clone()),
        line(&|i| format!("age: {} years; tissue: {}", age(i), tissue(i))),
    ] {
        let text =
            format!("{head}!series_matrix_table_begin\n{}!series_matrix_table_end\n", genes().joined("\t"));
        load_with(&text, |_, recipe| adjust(recipe)).is(&clean).notes("Regressed out \"age\"");
        load_with(text.replace("age: 27", "age: >89"), |_, recipe| adjust(recipe)).fails("column 3: \">89");
        load(&text).is(&Sheet::counts().load()).is_quiet();
        load_with(&text, |options, _| options.header = Some(false)).fails("leave out `header`");
    }
}
