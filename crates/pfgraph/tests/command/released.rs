//! Fits saved by earlier releases. The folders in `tests/fits` are never changed: a new format
//! version adds its own.

use std::{fs, path::Path};

use crate::{Desk, assert_has};

const DIARY_FILES: [&str; 5] = [
    "edges_temporal.csv",
    "nodes_temporal.csv",
    "person_lags.csv",
    "precision_contemporaneous.csv",
    "precision_between.csv",
];

#[test]
fn every_saved_fit_opens_whole() {
    let fits: Vec<_> =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fits")).unwrap().flatten().collect();
    assert!(fits.len() >= 3);
    for fit in fits {
        let desk = Desk::new();
        for file in fs::read_dir(fit.path()).unwrap().flatten() {
            fs::copy(file.path(), desk.0.path().join(file.file_name())).unwrap();
        }
        let record = desk.summary(".");
        let (files, command): (&[&str], _) = match record["groups"].is_array() {
            _ if record["diary"].is_object() => (&DIARY_FILES, "temporal --unit person"),
            true => {
                (&["differences.csv", "edges_a.csv", "edges_b.csv", "precision_b.csv"], "compare --by arm")
            }
            false => (&["edges.csv", "precision.csv"], "fit"),
        };
        let rows = ["rows.csv", "rows_b.csv", "edges_c.csv", "level_effects.csv", "predictions.csv"]
            .into_iter()
            .filter(|name| desk.path(name).exists());
        let files: Vec<&str> = files.iter().copied().chain(rows).collect();
        let tables = || files.iter().flat_map(|name| desk.rows(name)).collect::<Vec<_>>();
        let then = tables();
        desk.run("report .");
        if desk.path("predictions.csv").exists() {
            desk.run("predict . new_rows.csv --out predictions.csv --overwrite");
        }
        let now = tables();
        assert_eq!(then.len(), now.len(), "{fit:?}");
        // A later release may add columns, but only after those that there were.
        for (a, b) in then.iter().zip(&now).flat_map(|(then, now)| then.iter().zip(&now[..then.len()])) {
            let close = |(a, b): (f64, f64)| (a - b).abs() <= 1e-5 * a.abs().max(1.0);
            assert!(
                a == b || a.parse().ok().zip(b.parse().ok()).is_some_and(close),
                "{fit:?}: {a} became {b}"
            );
        }
        let groups = record["groups"].as_array().map_or(2, Vec::len);
        let labels = ["arm"].into_iter().chain(["a", "b", "c"].into_iter().take(groups).cycle());
        let line = |(line, label): (&str, &str)| format!("{line},{label}\n");
        desk.write(
            "data.csv",
            crate::table(60, 8, |_, _| ()).lines().zip(labels).map(line).collect::<String>(),
        );
        if record["diary"].is_object() {
            desk.run("simulate diary --variables 3 --persons 10 --days 2 --out . --overwrite");
        }
        desk.run(&format!(
            "{command} data.csv --out like --like . --without exclude,center-by,adjust-for,unit,weights,nominal,transform"
        ));
        for (key, value) in
            record["settings"].as_object().unwrap().iter().filter(|(key, _)| *key != "preparation")
        {
            assert_eq!(desk.summary("like")["settings"][key], *value, "{fit:?}");
        }
        for key in [
            "settings",
            "seed",
            "data",
            "names",
            "run",
            "solver",
            "selection",
            "categories",
            "groups",
            "diary",
            "nominal",
        ] {
            assert_eq!(record[key], desk.summary(".")[key], "{fit:?}");
        }
    }
}

#[test]
fn repeating_the_command_of_a_finished_version_1_fit_keeps_it() {
    let desk = Desk::with_table(|_, _| ());
    desk.run("fit data.csv --out fit --iterations 100 --links off");
    // Version 1 wrote the same, but for its number, the setting and the empty list of links.
    let mut draws = fs::read(desk.path("fit/draws.bin")).unwrap();
    draws.truncate(draws.len() - 5);
    draws[8] = 1;
    let (mut summary, checksum) = (desk.summary("fit"), crc32fast::hash(&draws));
    (summary["format_version"], summary["stored_checksum"]) = (1.into(), checksum.into());
    summary["settings"].as_object_mut().unwrap().remove("links");
    desk.write("fit/draws.bin", [&draws[..], &checksum.to_le_bytes()].concat());
    desk.write("fit/summary.json", summary.to_string());

    let edges = desk.read("fit/edges.csv");
    assert_has(&desk.run("fit data.csv --out fit --iterations 100 --resume").err, "finished already");
    assert_eq!(desk.read("fit/edges.csv"), edges);
    desk.refuse("fit data.csv --out fit --iterations 100 --resume --links on", "links was false");
}

#[test]
fn a_version_1_fit_whose_penalty_overflowed_opens() {
    let desk = Desk::with_table(|_, _| ());
    desk.run("fit data.csv --out fit --method bagus --lambda 1e308");
    let mut summary = desk.summary("fit");
    assert_eq!(summary["solver"]["lambda"], 1e308);
    summary["solver"]["lambda"] = ().into();
    desk.write("fit/summary.json", summary.to_string());
    assert_has(&desk.run("report fit").out, "Found 0 edges");
}
