//! Warnings and errors as values.

use std::{fs, path::Path, sync::Mutex};

use pfgraph::{
    Analysis, Existing, Input, Observer, Prior, Results, Silent, data,
    priors::{Generator, Loadings, ShrinkagePrior},
    text::{Message, Setting, Value},
};

use crate::{analysis, short, table, table_of, values};

#[test]
fn an_error_has_its_cause_and_the_settings_of_its_remedy() {
    let text = "a,b,c\n1,2,3\n4,5,6\n7,8o,1\n2,2,9\n5,1,1\n";
    let error = short().run(Input::stream(text.as_bytes()).named("scores"), &Silent).unwrap_err().message();
    assert!(error.kind == "not-a-number" && error.cause.starts_with("scores: line 4"), "{error}");
    assert_eq!(error.remedy.unwrap().settings(), ["missing", "exclude"].map(Setting::named));
    // The free function keeps the variant that programs match on.
    let read = data::read(text.as_bytes(), &Default::default()).unwrap();
    assert!(matches!(data::prepare(read, &Default::default()), Err(data::Error::Content(_))));

    for (json, kind, setting) in [
        (r#"{"model": {"links": "on", "preset": "paper"}}"#, "settings", "kernel"),
        (r#"{"model": {"iterations": 50, "max_iterations": 50}}"#, "settings", "iterations"),
        (r#"{"penalty": {"lambda": 0.1}}"#, "settings", "lambda"),
        (r#"{"preparation": {"adjust_for": ["age"]}}"#, "no-such-column", "adjust_for"),
        (r#"{"max_memory": 0.001}"#, "memory", "top_variance"),
    ] {
        let error = analysis(json).run(table(), &Silent).unwrap_err().message();
        assert_eq!((&*error.kind, &*error.remedy.unwrap().settings()[0].name), (kind, setting));
    }
}

#[test]
fn a_saved_warning_is_still_a_value_and_each_front_end_spells_it() {
    let (mut values, folder) = (values(200, 6), tempfile::tempdir().unwrap());
    values[8] = 1e3;
    short().run(table_of(&values, 6), &Silent).unwrap().save(&folder).unwrap();
    let results = Results::open(&folder).unwrap();
    let warning = results.warnings().into_iter().find(|warning| warning.kind == "heavy-tails").unwrap();
    assert_eq!(warning.remedy.unwrap().settings()[0].value, Value::Word("rank-normal".into()));
    assert!(results.report().unwrap().contains("use <code>transform = rank-normal</code>"));
    let spelt = results.spelt(|setting| format!("{}={}", setting.name, setting.value));
    assert!(spelt.report().unwrap().contains("use transform=rank-normal"));
}

#[test]
fn an_unstable_fit_is_offered_a_lower_rate_only_if_there_is_one() {
    let settings = |results: &Results| -> Vec<String> {
        let warning = results.warnings().into_iter().find(|warning| warning.kind == "unstable").unwrap();
        warning.remedy.unwrap().settings().iter().map(|setting| setting.name.clone()).collect()
    };
    let table = table_of(&values(25, 30), 30);
    let results = analysis(r#"{"model": {"iterations": 20}}"#).run(table, &Silent).unwrap();
    assert_eq!(settings(&results), ["iterations", "fdr"]);
    assert_eq!(settings(&results.select(0.01).unwrap()), ["iterations"]);
}

#[test]
fn the_observer_hears_of_settings_that_cannot_apply() {
    struct Listener(Mutex<Vec<String>>);
    impl Observer for Listener {
        fn warning(&self, warning: &Message) {
            let settings = warning.remedy.iter().flat_map(|remedy| remedy.settings());
            self.0.lock().unwrap().extend(settings.map(|setting| setting.name.clone()));
        }
    }
    let (listener, json) = (
        Listener(Mutex::default()),
        r#"{"method": "mb", "model": {"thin": 2}, "reading": {"transpose": true}}"#,
    );
    analysis(json).run(table(), &listener).unwrap();
    assert_eq!(*listener.0.lock().unwrap(), ["thin", "reading"]);
}

fn flags_under(path: &Path) -> Vec<String> {
    if path.is_dir() {
        let inner = fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path());
        return inner.filter(|path| !path.ends_with("cli")).flat_map(|path| flags_under(&path)).collect();
    }
    let is_flag = |line: &&str| line.split("--").skip(1).any(|rest| rest.starts_with(char::is_lowercase));
    fs::read_to_string(path).unwrap().lines().filter(is_flag).map(String::from).collect()
}

#[test]
fn no_library_source_names_a_flag() {
    let crates = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/..")).unwrap().flatten();
    let sources =
        crates.map(|folder| folder.path().join("src")).filter(|source| source.join("lib.rs").exists());
    assert_eq!(sources.flat_map(|source| flags_under(&source)).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_run_that_outgrows_its_memory_says_so_and_resumes_with_more() {
    // Under this prior nearly every loading is in, which no look at the table could foresee.
    #[derive(Clone)]
    struct Crowded;
    impl ShrinkagePrior for Crowded {
        fn name(&self) -> &str {
            "crowded"
        }
        fn reset(&mut self, _: usize, _: usize) {}
        fn variance(&self, _: usize, _: usize) -> f64 {
            1e-4
        }
        fn update(&mut self, _: &Loadings, _: &mut Generator) {}
        fn draw_state(&mut self, _: &mut Generator) {}
        fn has_spike(&self) -> bool {
            true
        }
        fn odds(&self, _: usize, _: usize) -> f64 {
            50.0
        }
        fn save(&self) -> Option<Vec<f64>> {
            Some(Vec::new())
        }
        fn restore(&mut self, _: &[f64]) -> bool {
            true
        }
    }
    let mut analysis =
        analysis(r#"{"model": {"links": "off", "factors": 80, "iterations": 600, "burn_in": 0}}"#);
    (analysis.model.prior, analysis.max_memory) = (Some(Prior::own(Crowded)), Some(0.024));
    let (folder, pool) =
        (tempfile::tempdir().unwrap(), rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap());
    let run =
        |analysis: &Analysis| pool.install(|| analysis.run_in(table(), &folder, Existing::Resume, &Silent));
    let error = run(&analysis).unwrap_err().message();
    assert!(error.kind == "memory" && error.cause.starts_with("going on"), "{error}");
    assert!(fs::metadata(folder.path().join("checkpoint.bin")).unwrap().len() > 1_000_000);
    analysis.max_memory = None;
    assert_eq!(run(&analysis).unwrap().posterior().unwrap().draws(), 2400);
}
