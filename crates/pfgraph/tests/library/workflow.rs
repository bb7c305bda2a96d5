//! From a table to results, in memory and in a folder.

use std::{
    fs,
    sync::atomic::{AtomicUsize, Ordering},
};

use pfgraph::{
    Analysis, Annotation, Comparison, Error, Existing, Input, Method, Observer, Prior, Results, Silent,
    model::Progress, priors::SpikeSlab,
};

use crate::{analysis, short, table, table_of, values};

fn pairs(results: &Results) -> Vec<(usize, usize)> {
    let mut pairs: Vec<_> = results.edges().iter().map(|edge| (edge.from, edge.to)).collect();
    pairs.sort_unstable();
    pairs
}

#[test]
fn a_file_a_stream_and_memory_give_the_same_results_with_or_without_a_folder() {
    let scratch = tempfile::tempdir().unwrap();
    let line = |row: &[f64]| row.iter().map(|x| format!("{x:e}")).collect::<Vec<_>>().join(",") + "\n";
    let text = "x0,x1,x2,x3,x4,x5\n".to_string() + &values(200, 6).chunks(6).map(line).collect::<String>();
    let (file, folder) = (scratch.path().join("table.csv"), scratch.path().join("fit"));
    fs::write(&file, &text).unwrap();
    for analysis in [short(), analysis(r#"{"method": "glasso", "penalty": {"lambda": 0.45}}"#)] {
        let first = analysis.run(table(), &Silent).unwrap();
        assert_eq!(pairs(&first), (1..6).map(|j| (j - 1, j)).collect::<Vec<_>>());
        assert!(first.converged() && first.summary()[0].starts_with("Found 5 edges"));
        assert!(first.report().unwrap().contains("Found 5 edges"));
        let others = [
            analysis.run(&file, &Silent),
            analysis.run(Input::stream(text.as_bytes()), &Silent),
            analysis.run_in(table(), &folder, Existing::Overwrite, &Silent),
            Results::open(&folder),
        ];
        for other in others.map(Result::unwrap) {
            assert_eq!((other.edges(), other.acceptance()), (first.edges(), first.acceptance()));
        }
    }
}

#[test]
fn results_are_selected_again_annotated_and_saved_over_no_other_fit() {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, results) = (scratch.path(), short().run(table_of(&values(25, 12), 12), &Silent).unwrap());
    results.save(folder).unwrap();
    let strict = results.select(0.002).unwrap().annotate(&Annotation::new([("x1", "odd")]), &Silent).unwrap();
    assert!(strict.edges().len() < results.edges().len());
    strict.save(folder).unwrap();
    let opened = Results::open(folder).unwrap();
    assert_eq!(opened.edges(), strict.edges());
    assert!(fs::read_to_string(folder.join("graph.graphml")).unwrap().contains(">odd<"));
    let again = opened.analysis().unwrap().run(table_of(&values(25, 12), 12), &Silent).unwrap();
    assert_eq!(again.edges(), strict.edges());

    let other = Analysis::default().by(Method::Mb).run(table(), &Silent).unwrap();
    assert_eq!(other.save(folder).unwrap_err().message().kind, "exists");
    assert_eq!(other.select(0.1).unwrap_err().message().kind, "no-posterior");
    other.save_over(folder).unwrap();
    assert!(Results::open(folder).unwrap().method() == "mb" && !folder.join("draws.bin").exists());
}

#[test]
fn a_fit_of_any_format_version_is_saved_elsewhere_whole() {
    for fit in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fits")).unwrap().flatten() {
        if Comparison::is_in(fit.path()) {
            let (old, copy) = (Comparison::open(fit.path()).unwrap(), tempfile::tempdir().unwrap());
            old.save(copy.path()).unwrap();
            assert_eq!(Comparison::open(copy.path()).unwrap().report().unwrap(), old.report().unwrap());
            continue;
        }
        if let Ok(old) = pfgraph::MultiComparison::open(fit.path()) {
            let copy = tempfile::tempdir().unwrap();
            old.save(copy.path()).unwrap();
            let new = pfgraph::MultiComparison::open(copy.path()).unwrap();
            assert_eq!(new.report().unwrap(), old.report().unwrap());
            assert_eq!(new.contrast("c", "a").unwrap().differences().len(), 1);
            continue;
        }
        if pfgraph::Temporal::is_in(fit.path()) {
            let old = pfgraph::Temporal::open(fit.path()).unwrap();
            let copy = tempfile::tempdir().unwrap();
            old.save(copy.path()).unwrap();
            let new = pfgraph::Temporal::open(copy.path()).unwrap();
            assert_eq!(new.report().unwrap(), old.report().unwrap());
            assert_eq!(new.person_lags("24").unwrap(), old.person_lags("24").unwrap());
            continue;
        }
        let (old, copy) = (Results::open(fit.path()).unwrap(), tempfile::tempdir().unwrap());
        old.save(copy.path()).unwrap();
        let new = Results::open(copy.path()).unwrap();
        assert_eq!(
            (new.edges(), new.summary(), new.warnings()),
            (old.edges(), old.summary(), old.warnings())
        );
        assert_eq!(Analysis::like(copy.path()).unwrap(), Analysis::like(fit.path()).unwrap());
    }
}

/// Cancels once this many sweeps have been made.
pub struct Impatient(pub AtomicUsize, pub usize);

impl Observer for Impatient {
    fn progress(&self, _: Progress) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    fn cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed) >= self.1
    }
}

#[test]
fn a_cancelled_run_resumes_to_the_same_results() {
    let (folder, analysis) = (tempfile::tempdir().unwrap(), analysis(r#"{"model": {"iterations": 1600}}"#));
    let impatient = || Impatient(0.into(), 4500);
    assert!(matches!(analysis.run(table(), &impatient()), Err(Error::Interrupted { resumable: false })));
    let cut = analysis.run_in(table(), &folder, Existing::Refuse, &impatient());
    assert!(matches!(cut, Err(Error::Interrupted { resumable: true })));
    // What is left is too little for this observer to cancel.
    let resumed = analysis.run_in(table(), &folder, Existing::Resume, &impatient()).unwrap();
    let whole = analysis.run(table(), &Silent).unwrap();
    assert_eq!((resumed.posterior(), resumed.acceptance()), (whole.posterior(), whole.acceptance()));

    let mut stricter = analysis;
    stricter.reselection.epsilon = Some(0.9);
    assert!(stricter.run_in(table(), &folder, Existing::Resume, &Silent).unwrap().edges().is_empty());
}

#[test]
fn the_baselines_and_the_search_for_hidden_causes_can_be_cancelled() {
    let methods = ["glasso", "mb", "bagus"].map(|method| analysis(&format!(r#"{{"method": "{method}"}}"#)));
    for analysis in methods {
        let cut = analysis.run(table(), &Impatient(0.into(), 0));
        assert!(matches!(cut, Err(Error::Interrupted { resumable: false })));
    }
    // The chains of this run would have left a checkpoint.
    let (folder, mut shared) = (tempfile::tempdir().unwrap(), values(200, 30));
    let cause = values(200, 2);
    (0..shared.len()).for_each(|at| shared[at] += 2.0 * cause[at / 30 * 2 + 1]);
    let searching = analysis(r#"{"model": {"hidden": "auto"}}"#);
    let cut = searching.run_in(table_of(&shared, 30), &folder, Existing::Refuse, &Impatient(0.into(), 0));
    assert!(matches!(cut, Err(Error::Interrupted { resumable: false })));
}

#[test]
fn labels_in_memory_are_adjusted_for() {
    let (mut shifted, mut analysis) = (values(200, 6), short());
    shifted.iter_mut().take(600).for_each(|x| *x += 9.0);
    let batches: Vec<&str> = (0..200).map(|row| if row < 100 { "early" } else { "late" }).collect();
    analysis.preparation.center_by.push("batch".into());
    let results =
        analysis.run(table_of(&shifted, 6).with_labels("batch", &batches).unwrap(), &Silent).unwrap();
    assert_eq!(pairs(&results), (1..6).map(|j| (j - 1, j)).collect::<Vec<_>>());
}

#[test]
fn an_own_prior_is_used_and_never_taken_for_a_built_in_one() {
    let (folder, mut analysis) = (tempfile::tempdir().unwrap(), short());
    analysis.model.prior = Some(Prior::own(SpikeSlab::with_slab(3.0, 0.1).unwrap()));
    let own = analysis.run_in(table(), &folder, Existing::Refuse, &Silent).unwrap();
    assert_ne!(own.edges(), short().run(table(), &Silent).unwrap().edges());
    assert_eq!(Results::open(&folder).unwrap().warnings()[0].kind, "unproven-rate");
    assert!(Analysis::like(&folder).unwrap_err().to_string().contains("own:spike-slab"));
    assert_eq!(
        short().run_in(table(), &folder, Existing::Resume, &Silent).unwrap_err().message().kind,
        "changed"
    );
    assert!(serde_json::from_str::<Analysis>(r#"{"model": {"chain": 2}}"#).is_err(), "a misspelt field");
}

#[test]
fn a_run_resumes_only_under_a_prior_that_behaves_as_its_own_did() {
    let folder = tempfile::tempdir().unwrap();
    let resume = |scale: f64| {
        let mut analysis = short();
        analysis.model.prior = Some(Prior::own(SpikeSlab::with_slab(3.0, scale).unwrap()));
        analysis.run_in(table(), &folder, Existing::Resume, &Silent)
    };
    assert_eq!(resume(0.1).unwrap().edges(), resume(0.1).unwrap().edges());
    assert_eq!(resume(0.2).unwrap_err().message().kind, "changed");
}

#[test]
fn a_misspelt_key_is_refused_at_every_level() {
    for part in ["reading", "preparation", "model", "penalty", "selection"] {
        let error =
            serde_json::from_str::<Analysis>(&format!(r#"{{"{part}": {{"transfrom": []}}}}"#)).unwrap_err();
        assert!(error.to_string().contains("transfrom"), "{part}: {error}");
    }
}
