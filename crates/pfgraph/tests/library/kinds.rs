//! Each kind of table gets its own warning, whose remedy restores the false discovery rate.

use pfgraph::{
    Analysis, Error, Existing, Hidden, Results, Silent,
    data::{Ordinal, Table},
    model::Symmetric,
    text::{Message, Value},
};
use pfgraph_simstudy::{Dataset, Kind, Standard};

use crate::{analysis, table_of, workflow::Impatient};

const VARIABLES: usize = 30;

fn dataset(kinds: &[Kind], rows: usize, seed: u64) -> Dataset {
    let mut dataset = Dataset::simulate(&Standard::Rsm, VARIABLES, rows, seed).unwrap();
    kinds.iter().for_each(|kind| kind.apply(&mut dataset, seed));
    dataset
}

fn table(dataset: &Dataset) -> Table {
    table_of(&dataset.values, dataset.variables())
}

fn brief() -> Analysis {
    analysis(r#"{"model": {"iterations": 200, "chains": 2}}"#)
}

/// The false edges, all that were selected, and the true ones.
fn tally(results: &Results, dataset: &Dataset) -> [f64; 3] {
    let edges = results.edges();
    let wrong = edges.iter().filter(|edge| !dataset.edges.contains(&Symmetric::position(edge.from, edge.to)));
    [wrong.count(), edges.len(), dataset.edges.len()].map(|count| count as f64)
}

/// The false discovery proportion and the sensitivity, over some tallies.
fn pooled(tallies: &[[f64; 3]]) -> (f64, f64) {
    let [wrong, selected, truth] = [0, 1, 2].map(|k| tallies.iter().map(|tally| tally[k]).sum::<f64>());
    (wrong / selected, (selected - wrong) / truth)
}

/// Changes the first setting that the warning names, as a user would.
fn follow(mut analysis: Analysis, warning: &Message) -> Analysis {
    let setting = &warning.remedy.as_ref().unwrap().settings()[0];
    match (&*setting.name, &setting.value) {
        ("ordinal", Value::Word(word)) => analysis.preparation.ordinal = word.parse().ok(),
        ("transform", Value::Word(word)) => analysis.preparation.transforms.push(word.parse().unwrap()),
        ("hidden", Value::Word(word)) => analysis.model.hidden = word.parse().ok(),
        ("compositional", Value::On) => analysis.preparation.compositional = true,
        _ => panic!("{warning} cannot be followed"),
    }
    analysis
}

fn assert_cured(kind: Kind, rows: usize, sign: &str) {
    let (mut before, mut after, mut plain) = (Vec::new(), Vec::new(), brief());
    plain.preparation.ordinal = Some(Ordinal::None);
    // By default a series counts as fewer rows, and needs no warning.
    plain.model.rows = (kind == Kind::Serial).then_some(pfgraph::Rows::Independent);
    for dataset in (1..=3).map(|seed| dataset(&[kind], rows, seed)) {
        let first = plain.run(table(&dataset), &Silent).unwrap();
        let warnings = first.data_warnings();
        assert_eq!(warnings.iter().map(|warning| &*warning.kind).collect::<Vec<_>>(), [sign]);
        let second = follow(plain.clone(), &warnings[0]).run(table(&dataset), &Silent).unwrap();
        assert_eq!(second.data_warnings(), []);
        before.push(tally(&first, &dataset));
        after.push(tally(&second, &dataset));
    }
    let ((wrong_before, _), (wrong, found)) = (pooled(&before), pooled(&after));
    assert!(
        wrong_before > 0.15 && wrong <= 0.1 && found > 0.85,
        "{wrong_before} became {wrong}, with {found} found"
    );
}

#[test]
fn likert_items() {
    assert_cured(Kind::Likert, 3000, "few-values");
}

#[test]
fn binary_items() {
    assert_cured(Kind::Binary, 1500, "few-values");
}

#[test]
fn piles_of_zeros() {
    assert_cured(Kind::Zeros, 600, "tied-values");
}

#[test]
fn reads() {
    assert_cured(Kind::Reads, 400, "unequal-totals");
}

#[test]
fn hidden_causes() {
    assert_cured(Kind::Hidden, 400, "hidden-causes");
}

#[test]
fn serial_rows() {
    assert_cured(Kind::Serial, 400, "serial-rows");
}

#[test]
fn clean_tables_get_no_warning_and_no_hidden_cause() {
    let plain = analysis(r#"{"model": {"iterations": 8, "chains": 1}}"#);
    let mut searching = plain.clone();
    searching.model.hidden = Some(Hidden::Auto);
    for (&scenario, seed) in Standard::ALL.iter().zip(1..) {
        for (variables, rows) in [(20, 2000), (40, 200), (80, 60)] {
            let table = table(&Dataset::simulate(&scenario, variables, rows, seed).unwrap());
            assert_eq!(plain.run(table.clone(), &Silent).unwrap().data_warnings(), [], "{scenario:?}");
            let results = searching.run(table, &Silent).unwrap();
            assert!(
                results.causes().is_none() && results.notes()[0].starts_with("Chose no hidden"),
                "{scenario:?}"
            );
        }
    }
}

#[test]
fn the_kinds_combine() {
    let mut gaps = dataset(&[Kind::Hidden, Kind::Likert], 1500, 4);
    gaps.hide(0.1, 4);
    let mut shares = dataset(&[Kind::Hidden, Kind::Reads], 500, 5);
    for row in shares.values.chunks_mut(VARIABLES) {
        let total: f64 = row.iter().sum();
        row.iter_mut().for_each(|x| *x /= total);
    }
    let tallies = [(gaps, false), (shares, true)].map(|(dataset, compositional)| {
        let mut analysis = brief();
        (analysis.model.hidden, analysis.preparation.compositional) = (Some(Hidden::Auto), compositional);
        let results = analysis.run(table(&dataset), &Silent).unwrap();
        assert_eq!((results.causes().unwrap().loadings.len(), results.names().len()), (2, VARIABLES));
        tally(&results, &dataset)
    });
    let (wrong, found) = pooled(&tallies);
    assert!(wrong <= 0.1 && found > 0.8, "{tallies:?}");
}

#[test]
fn covariates_come_out_of_the_latent_values() {
    let mut dataset = dataset(&[], 1500, 6);
    let groups: Vec<&str> = (0..1500).map(|row| ["a", "b", "c"][row * 7 % 11 % 3]).collect();
    for (at, x) in dataset.values.iter_mut().enumerate() {
        *x = f64::from(*x + f64::from(groups[at / VARIABLES] == "a") > 0.4);
    }
    let mut analysis = brief();
    analysis.preparation.center_by.push("group".into());
    let results = analysis.run(table(&dataset).with_labels("group", &groups).unwrap(), &Silent).unwrap();
    let (wrong, found) = pooled(&[tally(&results, &dataset)]);
    assert!(wrong <= 0.1 && found > 0.8, "{wrong}, {found}");
}

#[test]
fn a_latent_run_resumes_to_the_same_results_on_any_threads_and_is_saved_whole() {
    let mut dataset = Dataset::simulate(&Standard::Rsm, 9, 80, 7).unwrap();
    [Kind::Hidden, Kind::Reads].iter().for_each(|kind| kind.apply(&mut dataset, 7));
    dataset.hide(0.05, 7);
    let (folder, copy) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let analysis = analysis(
        r#"{"preparation": {"compositional": true, "ordinal": {"columns": ["x0"]}, "transforms": ["detrend"]},
            "model": {"iterations": 1200, "hidden": 2}}"#,
    );
    let cut = analysis.run_in(table(&dataset), &folder, Existing::Refuse, &Impatient(0.into(), 3000));
    assert!(matches!(cut, Err(Error::Interrupted { resumable: true })));
    let changed = analysis.clone().without("hidden").unwrap().run_in(
        table(&dataset),
        &folder,
        Existing::Resume,
        &Silent,
    );
    assert!(changed.unwrap_err().to_string().contains("hidden was 2"));
    analysis.run_in(table(&dataset), &folder, Existing::Resume, &Silent).unwrap();
    Results::open(&folder).unwrap().select(0.2).unwrap().save(&copy).unwrap();

    let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
    let (whole, resumed) =
        (pool.install(|| analysis.run(table(&dataset), &Silent)).unwrap(), Results::open(&copy).unwrap());
    assert_eq!((resumed.posterior(), resumed.causes()), (whole.posterior(), whole.causes()));
    assert_eq!(resumed.scored_rows(), (0..80).collect::<Vec<_>>());
    assert_eq!(Analysis::like(&folder).unwrap(), analysis);
}

/// Two blocks of counts, each at a depth of its own, and six measurements that are as they were drawn.
#[test]
fn blocks_of_counts_beside_measurements() {
    let mut tallies = [Vec::new(), Vec::new()];
    for seed in 1..=3 {
        let mut dataset = dataset(&[], 300, seed);
        let depths = Dataset::simulate(&Standard::Empty, 2, 300, seed).unwrap().values;
        for (row, depths) in dataset.values.chunks_mut(VARIABLES).zip(depths.chunks(2)) {
            (0..24).for_each(|j| row[j] = (8.0 + depths[j / 12] + row[j]).exp().round());
        }
        let name = |j: usize| format!("{}{j}", ["bacterium", "fungus", "soil"][j / 12]);
        let table = Table::from_rows((0..VARIABLES).map(name), &dataset.values).unwrap();
        let mut analysis = brief();
        analysis.preparation.compositional = true;
        let apart = analysis.run(table.clone(), &Silent).unwrap();
        assert!(
            apart.methods().contains(r#"and "fungus12" to "fungus23" (12 parts) as compositions"#),
            "{}",
            apart.methods()
        );
        analysis.preparation.parts = vec!["bacterium0:fungus23".into()];
        tallies[0].push(tally(&analysis.run(table, &Silent).unwrap(), &dataset));
        tallies[1].push(tally(&apart, &dataset));
    }
    let [(wrong_as_one, _), (wrong, found)] = tallies.map(|own| pooled(&own));
    assert!(
        wrong_as_one > 0.15 && wrong <= 0.1 && found > 0.8,
        "{wrong_as_one} became {wrong}, with {found} found"
    );
}
