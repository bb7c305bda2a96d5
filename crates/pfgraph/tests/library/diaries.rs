//! The three graphs of a diary.

use pfgraph::{Error, Existing, Observer, Results, Silent, Temporal, data::Timing};
use pfgraph_simstudy::{Diary, DiaryDesign};

use super::*;
use crate::workflow::Impatient;

fn simulated(change: impl FnOnce(&mut DiaryDesign)) -> Diary {
    let mut design = DiaryDesign::default();
    design.variables = 5;
    change(&mut design);
    Diary::simulate(&design, 3).unwrap()
}

fn timing() -> Timing {
    Timing::by("beep").within(["day"])
}

fn by_person(iterations: usize) -> Analysis {
    let mut analysis = Analysis::default();
    analysis.preparation.unit = vec!["person".into()];
    analysis.model.iterations = Some(iterations);
    analysis.model.chains = Some(2);
    analysis
}

/// Gives the error in each lag, whether or not there is one, and whether it is an own lag.
fn errors(found: &Temporal, diary: &Diary) -> Vec<(f64, bool)> {
    let truth = |from, to| {
        diary.temporal.iter().find(|edge| (edge.0, edge.1) == (from, to)).map_or(0.0, |edge| edge.2)
    };
    found
        .all_lags()
        .iter()
        .map(|lag| (lag.coefficient - truth(lag.from, lag.to), lag.from == lag.to))
        .collect()
}

fn typical_error(found: &Temporal, diary: &Diary) -> f64 {
    let errors = errors(found, diary);
    (errors.iter().map(|error| error.0.powi(2)).sum::<f64>() / errors.len() as f64).sqrt()
}

#[test]
fn a_short_panel_of_coarse_items_gives_own_lags_without_bias() {
    // Centring within persons would lower each by about 0.3, and taking the levels as numbers would lower it further.
    for levels in [2, 4] {
        let diary = simulated(|design| {
            [design.persons, design.days, design.beeps] = [600, 1, 5];
            design.spread = 0.0;
            design.levels = Some(levels);
        });
        let found = by_person(240).temporal(diary.table(), &timing(), &Silent).unwrap();
        let bias =
            errors(&found, &diary).iter().filter(|error| error.1).map(|error| error.0).sum::<f64>() / 5.0;
        assert!(bias.abs() < 0.06, "{levels} levels: {bias}");
    }
}

#[test]
fn covariates_and_trends_come_out_within_persons() {
    let plain = simulated(|design| design.days = 8);
    let mut diary = plain.clone();
    let place = |row: usize| ["home", "work"][row / 3 % 2];
    for (row, values) in diary.values.chunks_mut(5).enumerate() {
        let [person, day, _] = plain.key(row).map(|key| key as f64);
        let shift =
            0.4 * person.sin() * day + if place(row) == "work" { 2.0 } else { 0.0 } + 4.0 * (person % 2.0);
        values.iter_mut().for_each(|x| *x += shift);
    }
    let sex = |row: usize| ["f", "m"][plain.key(row)[0] % 2];
    let column = |label: &dyn Fn(usize) -> &'static str| Vec::from_iter((0..plain.rows()).map(label));
    let table = diary
        .table()
        .with_labels("place", &column(&place))
        .unwrap()
        .with_labels("sex", &column(&sex))
        .unwrap();
    let mut analysis = by_person(120);
    let error = |analysis: &Analysis, table| {
        typical_error(&analysis.temporal(table, &timing(), &Silent).unwrap(), &diary)
    };
    let least = error(&analysis, plain.table());
    assert!(error(&analysis, table.clone()) > 2.0 * least);
    analysis.preparation.adjust_for = vec!["place".into(), "sex".into()];
    analysis.preparation.transforms = vec!["detrend".parse().unwrap()];
    assert!(error(&analysis, table) < 1.2 * least);
}

#[test]
fn persons_whose_graphs_differ_count_as_fewer_rows() {
    let fewer = |spread: f64| {
        let diary = simulated(|design| {
            design.contemporaneous_spread = spread;
            design.volatility = 0.4;
        });
        by_person(20)
            .temporal(diary.table(), &timing(), &Silent)
            .unwrap()
            .methods()
            .contains("so they counted as")
    };
    assert_eq!([fewer(0.0), fewer(0.2)], [false, true]);
}

#[test]
fn a_diary_resumes_to_the_same_result_and_opens_only_as_itself() {
    let folder = tempfile::tempdir().unwrap();
    let diary = simulated(|design| [design.persons, design.days] = [12, 3]);
    let analysis = by_person(700);
    let run = |existing, observer: &dyn Observer| {
        analysis.temporal_in(diary.table(), &timing(), &folder, existing, observer)
    };
    assert!(matches!(
        run(Existing::Refuse, &Impatient(0.into(), 1200)),
        Err(Error::Interrupted { resumable: true })
    ));
    // Too few sweeps are allowed for a run from the start.
    let resumed = run(Existing::Resume, &Impatient(0.into(), 1000)).unwrap();
    let whole = analysis.temporal(diary.table(), &timing(), &Silent).unwrap();
    for other in [resumed, Temporal::open(&folder).unwrap()] {
        assert_eq!((other.lags(), other.person_lags("12")), (whole.lags(), whole.person_lags("12")));
        assert_eq!(other.report().unwrap(), whole.report().unwrap());
    }
    assert!(whole.person_lags("12").is_some() && whole.person_lags("13").is_none());
    assert!(Temporal::is_in(&folder));
    assert!(Results::open(&folder).unwrap_err().to_string().contains("a diary"));

    let between = whole.between().unwrap();
    between.save(folder.path().join("between")).unwrap();
    assert_eq!(Results::open(folder.path().join("between")).unwrap().matrices(), between.matrices());
}
