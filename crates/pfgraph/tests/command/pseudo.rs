//! The `pseudo` kernel, and when it is chosen.

use super::*;

#[test]
fn every_output_says_that_it_is_approximate() {
    let desk = Desk::with_table(|row, values| {
        values[row % 8] = if row % 5 == 0 { f64::NAN } else { values[row % 8] }
    });
    let said = desk.run("fit data.csv --out fit --kernel pseudo --iterations 200");
    ["is approximate", "40 missing values", "was filled in"]
        .iter()
        .for_each(|part| assert_has(&said.out, part));
    assert_eq!(desk.pairs("fit/edges.csv"), chain());
    assert_eq!(desk.summary("fit")["approximate"], true);
    let figures = fs::read_dir(desk.path("fit/figures")).unwrap().map(|entry| entry.unwrap().file_name());
    let files =
        "edges.csv precision.csv partial_correlations.csv edge_probabilities.csv graph.graphml report.html";
    for file in
        files.split(' ').map(String::from).chain(figures.map(|name| format!("figures/{}", name.display())))
    {
        assert!(desk.read(&format!("fit/{file}")).contains("pproximate"), "{file}");
    }
    desk.run("fit data.csv --out like --like fit");
    desk.assert_same_fit("fit", "like");
    desk.run("fit data.csv --out exact --iterations 40");
    assert!(
        desk.summary("exact")["approximate"] == false && !desk.read("exact/edges.csv").contains("pproximate")
    );
}

#[test]
fn an_option_that_it_cannot_serve_is_named() {
    let desk = Desk::with_table(|_, _| {});
    let options = "prior horseshoe,links off,diagonal independent,factors 3,singular-values 3,ordinal all,compositional";
    for option in options.split(',') {
        let name = option.split(' ').next().unwrap();
        desk.refuse(&format!("fit data.csv --out fit --kernel pseudo --{option}"), &format!("out --{name}"));
    }
    desk.refuse("fit data.csv --out fit --kernel pseudo --preset paper", "out --preset");
}

#[test]
fn a_wide_table_gets_it_unasked_with_a_list_of_pairs() {
    let desk = Desk::new();
    desk.write("data.csv", table(100, 3600, |_, values| values[0] = values[0].round()));
    let said = desk.run("fit data.csv --out fit --iterations 12 --chains 2");
    for part in ["Chose the approximate pseudo kernel", "--kernel exact", "at most 10 distinct values in"] {
        assert_has(&said.err, part);
    }
    assert!(!said.err.contains("as ordinal") && !desk.path("fit/precision.csv").exists());
    assert_has(&said.out, "pairs.csv");
    let (edges, pairs) = (desk.pairs("fit/edges.csv"), desk.pairs("fit/pairs.csv"));
    assert!(edges.len() > 3400 && edges.is_subset(&pairs) && pairs.len() < 30_000, "{}", edges.len());
    desk.run("select fit --epsilon 0.55");
    assert!((1..1000).contains(&desk.pairs("fit/edges.csv").len()));
    // An option that needs the exact kernel keeps it, though it does not fit.
    desk.refuse("fit data.csv --out other --prior horseshoe --max-memory 0.5", "would need");
}

#[test]
fn it_is_chosen_if_only_it_fits_the_memory_and_a_resumed_fit_keeps_it() {
    let desk = Desk::new();
    desk.write("data.csv", table(300, 1500, |_, _| {}));
    let line = "fit data.csv --out fit --iterations 12 --chains 2 --no-matrices --threads 2";
    assert_has(&desk.run(&format!("{line} --max-memory 0.1")).err, "would not fit the memory");
    assert_has(&desk.run(&format!("{line} --resume")).err, "had finished already");
    assert_eq!(desk.summary("fit")["settings"]["kernel"], "pseudo");
}

#[test]
fn it_takes_out_hidden_causes_and_sums_up_many_in_a_sentence() {
    let desk = Desk::new();
    let shift = |row: usize, at: usize| ((row * row) as f64).sin() * ((at * at) as f64).cos();
    desk.write(
        "data.csv",
        table(100, 1010, |row, values| (0..1010).for_each(|at| values[at] += 2.0 * shift(row, at))),
    );
    let line = "fit data.csv --kernel pseudo --iterations 12 --chains 2 --no-matrices";
    let said = desk.run(&format!("{line} --out auto --hidden auto"));
    assert_has(&said.err, "Chose 1 hidden cause");
    assert!(!said.err.contains("too few variables") && desk.rows("auto/hidden_loadings.csv").len() == 1011);
    assert!((900..1100).contains(&desk.pairs("auto/edges.csv").len()));
    let many = desk.run(&format!("{line} --out many --hidden 16"));
    assert_has(&many.out, "The 16 hidden causes explain");
    assert_has(&many.err, "too few variables");
    assert!(!many.out.contains("Hidden cause 1 "));
}

#[test]
fn counts_lose_their_depth_and_no_warning_advises_what_the_kernel_refuses() {
    let desk = Desk::new();
    let counted = |level: f64| {
        table(150, 120, move |row, values| {
            values.iter_mut().for_each(|x| *x = (level + 0.5 * *x + ((row * row) as f64).sin()).exp().floor())
        })
    };
    let warnings = |flags: &str| {
        let said =
            desk.run(&format!("fit data.csv --out fit --overwrite --kernel pseudo --iterations 40 {flags}"));
        assert!(
            ["--compositional", "--ordinal", "--parts"].iter().all(|refused| !said.err.contains(refused)),
            "{}",
            said.err
        );
        said.err
    };
    desk.write("data.csv", counted(6.0));
    assert_has(&warnings("--seed 1"), "Use --transform depth");
    assert!(!warnings("--transform depth").contains("counts are low"));
    assert!((115..130).contains(&desk.pairs("fit/edges.csv").len()));
    desk.write("data.csv", counted(0.0));
    ["--transform depth", "--transform depth,rank-normal"]
        .iter()
        .for_each(|flags| assert_has(&warnings(flags), "counts are low"));
}
