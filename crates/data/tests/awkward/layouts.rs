//! Headers, second tables and summaries.

use pfgraph_data::Rule;

use crate::sheet::*;

type Heading = fn(usize) -> String;

#[test]
fn a_header_of_several_rows_gives_the_row_that_tells_the_columns_apart() {
    for clean in [Sheet::items(), Sheet::measures(), Sheet::measures().with_labels()] {
        let extras: [(usize, Heading); 9] = [
            (1, |j| format!("{j}. How often, if ever, do you do thing {j}?")),
            (1, |_| "Response".into()),
            (1, |j| ["mg/L", "kg", ""][j % 3].into()),
            (1, |j| format!("{{\"ImportId\":\"QID{j}\"}}")),
            (0, |j| ["Mood", "Sleep"][j / 4].into()),
            (0, |j| ["", "Mood", "", "", "Sleep", "", ""][j].into()),
            (0, |j| ["", "Mood", "", "", "", "", ""][j].into()),
            (0, |_| "Close".into()),
            (0, |j| (j + 1).to_string()),
        ];
        for (at, cell) in extras {
            clean.clone().with_row(at, cell).load().is(&clean.load()).is_quiet().notes("overrule");
        }
        let three = clean.clone().with_row(1, extras[3].1).with_row(1, extras[0].1);
        load(format!("My survey\n\n{}", three.csv())).is(&clean.load());
        overruling(Rule::HeaderRows, three.csv()).fails("line 2, column");
    }
}

#[test]
fn headings_are_joined_where_no_row_is_enough() {
    let clean = Sheet::measures().with_column(0, "Date", |i, _| format!("2024-03-{i:02}"));
    let feed = |upper: &str, lower: &str| format!("{upper}\n{lower}\nDate,,,,,,\n{}", clean.body());
    load(feed("Price,Close,Close,Close,Close,Close,Close", "Ticker,m1,m2,m3,m4,m5,m6"))
        .is(&clean.load())
        .is_quiet()
        .notes("\"Date\"");
    for upper in ["Price,Close,Close,Close,Volume,Volume,Volume", ",Close,,,Volume,,"] {
        let text = feed(upper, "Ticker,A,B,C,A,B,C");
        load(&text).has_values_of(&clean.load()).warns("\"Close\", \"Volume\"");
        assert_eq!(
            load_with(&text, |_, recipe| recipe.columns = list("Close*")).is_quiet().table().names,
            list("Close A,Close B,Close C")
        );
    }
    let matrix_question =
        format!("Q1,Q2,Rate these,,,Q6\nResponse,Response,Q3,Q4,Q5,Response\n{}", Sheet::items().body());
    load(matrix_question).is(&Sheet::items().load());
}

#[test]
fn a_first_row_with_faults_is_an_error_and_no_header() {
    let clean = Sheet::measures();
    let sparse = |cell: &'static str| move |j| if j == 3 { cell } else { "" }.to_string();
    clean.clone().with_row(1, sparse("oops")).with_row(1, sparse("2")).load().fails("line 3, column 4");
    clean.clone().with_row(1, |j| if j < 4 { "<0.1" } else { "2" }.into()).load().fails("line 2, column 1");
    clean.with_row(1, |_| "<0.1".into()).load().fails("line 2, column 1");
}

#[test]
fn names_that_are_numbers_are_kept_as_written() {
    let names: [fn(usize) -> String; 4] = [
        |j| format!("{:06}", 7919 * j * j % 100_003),
        |j| format!("{}.10", 100 + 17 * j),
        |j| (2000 + j).to_string(),
        |j| j.to_string(),
    ];
    for name in names {
        for corner in ["sample", "", "Site", "#OTU ID"] {
            let sheet =
                Sheet::counts().with_labels().with_header(|j| if j == 0 { corner.into() } else { name(j) });
            assert_eq!(sheet.load().has_values_of(&Sheet::counts().load()).table().names, sheet.0[0][1..]);
            let told = load_with(sheet.csv(), |options, _| options.header = Some(false));
            assert_eq!(told.table().rows(), 31);
        }
    }
    let grouped =
        Sheet::counts().with_labels().with_header(|j| if j == 0 { "sample".into() } else { names[0](j) });
    load(format!(",Gut,,,,Skin,,,\n{}", grouped.csv())).is(&grouped.load());
    let numbered = Sheet::items().with_header(|j| (j + 1).to_string());
    load(format!("Mood,,,Sleep,,\n{}", numbered.csv())).is(&numbered.load()).warns("line 2");
    for names in ["1,2,3,4,5,6", "11,12,13,14,15,16", "3,7,12,15,21,22", "1.1,1.2,1.3,2.1,2.2,2.3"] {
        Sheet::items()
            .with_header(|j| list(names)[j].clone())
            .load()
            .has_values_of(&Sheet::items().load())
            .warns("line 1");
    }
}

#[test]
fn a_second_table_is_left_out_with_a_warning() {
    let (first, second) =
        (Sheet::measures().with_labels(), Sheet::chain("m", 60, 6, |x| format!("{x:.3}")).with_labels());
    let wider = Sheet::chain("y", 90, 9, |x| format!("{x:.1}"));
    let years = second.clone().with_header(|j| if j == 0 { String::new() } else { (2000 + j).to_string() });
    for between in ["\nAnnual returns\n", ",,,,,,\nTable 2,,,,,,\n", "\n", "", "Source: us\n\n\n# Annual\n"] {
        for other in [&second, &wider] {
            let text = format!("{}{between}{}\nCopyright 2024\n", first.csv(), other.csv());
            load(&text).is(&first.load()).warns("Another starts at line 4");
            load_with(&text, |options, _| options.table = Some(2)).is(&other.load()).is_quiet();
        }
    }
    for other in [second.body(), years.csv()] {
        load(format!("{}\nAnnual\n{other}", first.csv())).is(&first.load()).warns("\"Annual\"");
    }
    load(format!("{}\n{}", first.csv(), wider.body())).is(&first.load()).warns("Another starts at line 43");
    let both = format!("{}\nAnnual\n{}", first.csv(), second.csv());
    overruling(Rule::SecondTable, &both).is(&load(first.csv() + &second.body())).notes("Joined 2 tables");
    load_with(&both, |options, _| options.table = Some(3)).fails("has 2 table(s)");
}

#[test]
fn preambles_gaps_and_empty_observations_do_not_end_a_table() {
    let clean = Sheet::measures().with_labels();
    load(format!("Instrument,X200\nRuns,40\nGain,1.5\nWells,96\nYear,2024\n\n{}", clean.csv()))
        .is(&clean.load())
        .is_quiet();
    load(clean.csv().replace('\n', "\n\n")).is(&clean.load()).is_quiet().notes("39 empty row(s)");
    let lost = clean
        .clone()
        .with_column(1, "arm", |_, _| "A".into())
        .with_row(9, |j| ["s99", "A", "NA"][j.min(2)].into());
    load(lost.csv().replace("\ns99", "\n\ns99"))
        .is(&clean.load())
        .warns("empty row above line 11")
        .notes("1 row(s) without any value");
}

#[test]
fn summaries_are_skipped_wherever_they_are() {
    let clean = Sheet::measures().with_labels();
    let row = |label: &'static str| move |j| if j == 0 { label.into() } else { format!("{j}7.5") };
    let summed = clean
        .clone()
        .with_row(41, row("Max"))
        .with_row(41, row("Std. Dev."))
        .with_row(41, row("Mean"))
        .with_row(20, row("Subtotal"));
    summed
        .clone()
        .with_row(1, row("Grand total"))
        .load()
        .is(&clean.load())
        .notes("\"Subtotal\", \"Mean\", \"Std. Dev.\", \"Max\"");
    assert_eq!(overruling(Rule::SummaryRows, summed.csv()).table().rows(), 44);
    assert_eq!(clean.with_row(41, row("Max")).load().table().rows(), 41);

    let bare = Sheet::measures();
    let sum = |j: usize| bare.0[1..].iter().map(|row| row[j].parse::<f64>().unwrap()).sum::<f64>();
    for divisor in [1.0, 40.0] {
        bare.clone()
            .with_row(41, |j| format!("{:.2}", sum(j) / divisor))
            .load()
            .is(&bare.load())
            .warns("line 42");
    }
}

#[test]
fn a_row_in_the_middle_is_a_summary_only_if_it_adds_up() {
    let clean = Sheet::measures().with_labels();
    let total = |from: usize, j: usize| {
        clean.0[from..from + 10].iter().map(|row| row[j].parse::<f64>().unwrap()).sum::<f64>()
    };
    let with_total = |sheet: Sheet, from: usize| {
        sheet.with_row(from + 10, |j| if j == 0 { "Total".into() } else { format!("{:.1}", total(from, j)) })
    };
    [31, 21, 11, 1]
        .into_iter()
        .fold(clean.clone(), with_total)
        .load()
        .is(&clean.load())
        .notes("4 rows from line 12");
    for kinds in [["Total", "Partial", "Revision"], ["Average", "Slow", "Fast"]] {
        Sheet::measures()
            .with_column(0, "kind", |i, _| kinds[i % 3].into())
            .load()
            .is(&Sheet::measures().load());
    }
}

#[test]
fn groups_that_were_merged_cells_are_filled_down() {
    let group = |i: usize| format!("site {}", i / 10);
    let centred = |sheet: Sheet| load_with(sheet.csv(), |_, recipe| recipe.center_by = list("site"));
    let gappy =
        Sheet::measures().with_column(0, "site", |i, _| if i % 10 == 0 { group(i) } else { String::new() });
    centred(gappy)
        .is(&centred(Sheet::measures().with_column(0, "site", |i, _| group(i))))
        .warns("merged cells");
}
