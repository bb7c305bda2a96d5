//! Diaries and panels.

use super::*;

const KEYS: &str = "--unit person --day day --time beep --iterations 60";

const FILES: [&str; 5] =
    ["edges_temporal.csv", "edges_contemporaneous.csv", "edges_between.csv", "person_lags.csv", "draws.bin"];

/// Its `data.csv` has 12 persons, who each have 4 days of 6 beeps.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.run("simulate diary --variables 4 --persons 12 --days 4 --out .");
    desk
}

impl Desk {
    /// Writes a copy of `data.csv` after `change` has had its rows, which come without the header.
    fn vary(&self, name: &str, change: impl FnOnce(&mut Vec<Vec<String>>)) {
        let mut rows = self.rows("data.csv");
        let header = rows.remove(0);
        change(&mut rows);
        let line = |row: Vec<String>| row.join(",") + "\n";
        self.write(name, [header].into_iter().chain(rows).map(line).collect::<String>());
    }
}

#[test]
fn a_simulated_diary_gives_its_three_graphs() {
    let desk = Desk::new();
    desk.run("simulate diary --variables 5 --persons 150 --days 6 --seed 4 --out .");
    let said = desk.run("temporal data.csv --unit person --day day --time beep --out fit --iterations 120");
    assert_has(&said.out, "5 of the 5 variables also predict themselves");
    assert!(!said.err.contains("warning"), "{}", said.err);
    for graph in ["temporal", "contemporaneous", "between"] {
        let [found, truth] = ["fit/", "true_"].map(|start| desk.pairs(&format!("{start}edges_{graph}.csv")));
        let wrong = found.symmetric_difference(&truth).count();
        assert!(wrong <= 1 && truth.len() > 2, "{graph}: {found:?} for {truth:?}");
    }
    let header = "from,to,coefficient,lower,upper,probability,bayes_factor,evidence,bound";
    assert_eq!(desk.rows("fit/edges_temporal.csv")[0].join(","), header);
    assert_eq!(desk.rows("fit/person_lags.csv").len(), 1 + 150 * 25);
    assert_has(&desk.read("fit/graph_temporal.graphml"), "edgedefault=\"directed\"");
    assert_has(&desk.read("fit/graph_between.graphml"), "edgedefault=\"undirected\"");
    let spread = &desk.summary("fit")["spread"];
    assert!((spread["cross"]["mean"].as_f64().unwrap() - 0.05).abs() < 0.02, "{spread}");
    assert!((spread["own"]["mean"].as_f64().unwrap() - 0.1).abs() < 0.03, "{spread}");
}

#[test]
fn the_order_of_the_rows_and_the_way_that_times_are_written_change_nothing() {
    let desk = desk();
    desk.run(&format!("temporal data.csv {KEYS} --out plain"));
    let changes: [fn(&mut Vec<Vec<String>>); 5] = [
        |rows| rows.sort_by(|a, b| b[4].cmp(&a[4])),
        |rows| rows.retain(|row| !row[3].is_empty()),
        |rows| rows.iter_mut().for_each(|row| row[2] = format!("{}0", row[2])),
        |rows| rows.iter_mut().for_each(|row| row[2] = format!("2024-03-0{} 1{}:30", row[1], row[2])),
        |rows| rows.iter_mut().for_each(|row| row[1] = format!("1{}/03/2024", row[1])),
    ];
    for change in changes {
        desk.vary("other.csv", change);
        desk.run(&format!("temporal other.csv {KEYS} --out other --overwrite --threads 1"));
        desk.assert_same_files("plain", "other", &FILES);
    }
    let mut rows = desk.rows("data.csv");
    rows[0][1] = "period,day".into();
    for row in &mut rows[1..] {
        row[1] = ["a,1", "a,2", "b,1", "b,2"][row[1].parse::<usize>().unwrap() - 1].into();
    }
    desk.write("periods.csv", rows.iter().map(|row| row.join(",") + "\n").collect::<String>());
    desk.run("temporal periods.csv --like plain --day period,day --out periods");
    desk.assert_same_files("plain", "periods", &FILES);
    desk.refuse("temporal periods.csv --like plain --out few", "as line 14 does those of line 2");
}

#[test]
fn each_fault_in_the_keys_is_named_with_its_place() {
    let desk = desk();
    let full =
        |person: &str, beep: &str| [person, "1", beep, "0.1", "0.2", "0.3", "0.5"].map(String::from).to_vec();
    desk.vary("faults.csv", |rows| {
        rows.iter_mut()
            .filter(|row| row[0] == "3" && !row[4].is_empty())
            .for_each(|row| row[4] = "1.5".into());
        rows[0] = full("1", "1");
        rows.splice(1..1, [full("1", "1"), full("1", ""), full("77", "2"), full("88", "")]);
    });
    let said = desk.run(&format!("temporal faults.csv {KEYS} --out fit")).err;
    for part in [
        "repeat the \"person\", \"day\" and \"beep\" of another that is at least as full, on line 3",
        "Left out 2 row(s) that lack \"person\", \"day\" or \"beep\", on line 4, line 6",
        "have one row, which tells only of how persons differ: \"77\"",
        "no row with a time and a value: \"88\"",
        "always give one answer, and were kept: \"V2\" in \"3\"",
    ] {
        assert_has(&said, part);
    }
    desk.vary("words.csv", |rows| rows.iter_mut().for_each(|row| row[2] = format!("noon {}", row[2])));
    desk.refuse(&format!("temporal words.csv {KEYS} --out other"), "\"noon 1\" on line 2 is no time");
    desk.vary("dates.csv", |rows| rows.iter_mut().for_each(|row| row[2] = format!("0{}/03/2024", row[2])));
    desk.refuse(&format!("temporal dates.csv {KEYS} --out other"), "the day first, or the month");
    for (flags, part) in [
        ("--unit person --time beep", "--day"),
        ("--day day --time beep", "--unit"),
        ("--unit person --day day,beep", "no row follows another"),
        ("--unit person --time Beep", "did you mean \"beep\""),
        ("--unit person --time person", "both the persons and their times"),
        ("--hidden 2", "Leave out --hidden"),
        ("--transform prewhiten", "--transform prewhiten"),
        ("--method glasso", "Leave out --method"),
    ] {
        desk.refuse(&format!("temporal data.csv {flags} --out other"), part);
    }
}

#[test]
fn what_would_mislead_gets_a_warning_whose_advice_works() {
    let desk = desk();
    let add = |name: &str, amount: fn(f64, f64) -> f64| {
        desk.vary(name, |rows| {
            for row in rows.iter_mut().filter(|row| !row[3].is_empty()) {
                let [day, beep] = [1, 2].map(|at| row[at].parse().unwrap());
                (3..5).for_each(|at| {
                    row[at] = (row[at].parse::<f64>().unwrap() + amount(day, beep)).to_string()
                });
            }
        });
    };
    add("rising.csv", |day, _| day);
    add("noon.csv", |_, beep| -0.3 * (beep - 3.5).powi(2));
    for (table, advice) in [("rising.csv", "--transform detrend"), ("noon.csv", "--center-by beep")] {
        let line = format!("temporal {table} {KEYS} --out fit --overwrite");
        assert_has(&desk.run(&line).err, advice);
        assert!(!desk.run(&format!("{line} {advice}")).err.contains("false"));
    }
    desk.vary("uneven.csv", |rows| {
        let hours = ["0", "0.5", "7.25", "8.3", "20", "20.4"];
        rows.iter_mut().for_each(|row| row[2] = hours[row[2].parse::<usize>().unwrap() - 1].into());
    });
    assert_has(&desk.run(&format!("temporal uneven.csv {KEYS} --out uneven")).err, "very uneven");
    desk.vary("waves.csv", |rows| rows.retain(|row| row[1] == "1" && ["1", "2"].contains(&&*row[2])));
    assert_has(&desk.run(&format!("temporal waves.csv {KEYS} --out waves")).err, "needs three waves");
    desk.vary("centred.csv", |rows| {
        rows.retain(|row| !row[3].is_empty());
        for own in rows.chunk_by_mut(|a, b| a[0] == b[0]) {
            let value = |row: &Vec<String>| row[3].parse::<f64>().unwrap();
            let mean = own.iter().map(value).sum::<f64>() / own.len() as f64;
            own.iter_mut().for_each(|row| row[3] = (value(row) - mean).to_string());
        }
    });
    assert_has(
        &desk.run(&format!("temporal centred.csv {KEYS} --out centred")).err,
        "the same mean in \"V1\",",
    );
    let unnamed = desk.run("temporal data.csv --iterations 20 --out unnamed").err;
    assert_has(&unnamed, "Use --unit person");
    assert_has(&unnamed, "times or counters");
}

#[test]
fn few_persons_and_one_series_have_no_graph_between_persons() {
    let desk = desk();
    desk.run(&format!("temporal data.csv {KEYS} --out fit"));
    desk.vary("few.csv", |rows| rows.truncate(4 * 24));
    assert_has(&desk.run(&format!("temporal few.csv {KEYS} --out fit --overwrite")).out, "4 are too few");
    assert!(!desk.path("fit/edges_between.csv").exists() && !desk.path("fit/figures/between.svg").exists());
    desk.vary("one.csv", |rows| rows.truncate(24));
    let said = desk.run("temporal one.csv --exclude person --day day --time beep --iterations 60 --out one");
    assert_has(&said.out, "there is one series");
    assert!(desk.summary("one")["spread"].is_null());
}

#[test]
fn a_diary_is_sharded_selected_again_and_resumed_as_a_fit_is() {
    let desk = Desk::new();
    desk.run("simulate diary --variables 4 --persons 12 --days 4 --levels 4 --missing 0.1 --out .");
    let line = format!("temporal data.csv {KEYS} --transform detrend --prior horseshoe");
    let whole = desk.run(&format!("{line} --out whole"));
    (1..=2).for_each(|shard| _ = desk.run(&format!("{line} --shard {shard}/2 --out {shard}")));
    assert_eq!(desk.run("merge 2 1 --out merged").out, whole.out);
    desk.assert_same_files("whole", "merged", &FILES);
    desk.run("select merged --fdr 0.3 --epsilon 0.9");
    assert!(desk.pairs("merged/edges_temporal.csv").is_empty());
    desk.run("select merged --fdr 0.1 --epsilon 0.02");
    desk.run("report merged");
    desk.assert_same_files("whole", "merged", &[&FILES[..], &["report.html"]].concat());
    assert_has(&desk.run(&format!("{line} --out whole --resume")).err, "had finished already");
    desk.refuse("temporal data.csv --like whole --without time --out whole --resume", "the setting time was");
    desk.run("fit data.csv --iterations 20 --out whole --overwrite");
    assert!(!desk.path("whole/edges_temporal.csv").exists());
}

#[test]
fn a_fit_of_a_diary_or_of_lagged_columns_names_the_command() {
    let desk = desk();
    for flags in ["--exclude day,beep", "--unit person"] {
        let said = desk.run(&format!("fit data.csv {flags} --iterations 20 --out fit --overwrite"));
        assert_has(
            &said.err,
            "`pfgraph temporal` finds what predicts what at the next time. Give it --unit person",
        );
    }
    let rows = desk.rows("data.csv");
    let line = |pair: &[Vec<String>]| [&pair[1][3..], &pair[0][3..]].concat().join(",") + "\n";
    desk.write(
        "lagged.csv",
        format!("a,b,c,d,a1,b1,c1,d1\n{}", rows[1..].windows(2).map(line).collect::<String>()),
    );
    let said = desk.run("fit lagged.csv --iterations 20 --out lagged").err;
    assert_has(&said, "\"a1\" is \"a\" a row later");
    assert_has(&said, "`pfgraph temporal`");
}
