//! Published correlation matrices, alone and in pairs.

use super::*;

/// Gives the correlations of a chain of 8 variables to so many `digits`, with the variables in this `order`. The last
/// two have the correlation `last`, and all other neighbours 0.5.
fn matrix(last: f64, digits: usize, order: [usize; 8]) -> String {
    let step = |j: usize| if j == 6 { last } else { 0.5 };
    let entry = |i: usize, k: usize| format!("{:.digits$}", (i.min(k)..i.max(k)).map(step).product::<f64>());
    let header = format!(",{}\n", order.map(|j| format!("x{j}")).join(","));
    header + &order.map(|i| format!("x{i},{}\n", order.map(|k| entry(i, k)).join(","))).concat()
}

const IN_ORDER: [usize; 8] = [0, 1, 2, 3, 4, 5, 6, 7];

#[test]
fn eighty_million_observations_need_no_room_under_any_method() {
    let desk = Desk::new();
    desk.write("matrix.csv", matrix(0.5, 8, IN_ORDER));
    for flags in [
        "--iterations 200",
        "--iterations 200 --kernel pseudo",
        "--iterations 200 --links off",
        "--iterations 200 --prior horseshoe",
        "--iterations 200 --hidden 1",
        "--iterations 200 --hidden auto",
        "--iterations 200 --preset paper",
        "--method glasso",
        "--method mb",
        "--method bagus",
    ] {
        let line = "fit matrix.csv --correlations --samples 80000000 --max-memory 0.05 --threads 2";
        assert_has(
            &desk.run(&format!("{line} --out fit --overwrite {flags}")).out,
            "from 80000000 observations",
        );
    }
    desk.run("fit matrix.csv --correlations --samples 80000000 --out default");
    assert_eq!(desk.pairs("default/edges.csv"), chain());
    // Inside such a chain, the partial correlation is r/(1 + r²).
    let edges = desk.rows("default/edges.csv");
    let inner = edges.iter().find(|row| row[0] == "x3").unwrap();
    let [lower, upper] = [3, 4].map(|at| inner[at].parse::<f64>().unwrap());
    assert!(lower < 0.4 && 0.4 < upper && upper - lower < 1e-3, "{inner:?}");
}

#[test]
fn two_matrices_are_compared_by_the_names_of_their_variables() {
    let desk = Desk::new();
    desk.write("controls.csv", matrix(0.5, 2, IN_ORDER));
    desk.write("patients.csv", matrix(-0.1, 2, [7, 3, 0, 1, 2, 4, 5, 6]));
    let line = "compare controls.csv patients.csv --correlations --iterations 400";
    let said = desk.run(&format!("{line} --samples 500,300 --out fit"));
    assert_has(&said.out, "A, \"controls\" (500 observations), and B, \"patients\" (300)");
    assert_eq!(desk.pairs("fit/differences.csv"), [("x6".into(), "x7".into())].into());
    assert_eq!(desk.pairs("fit/edges_a.csv"), chain());

    desk.run("compare controls.csv patients.csv --like fit --out again");
    desk.assert_same_files("fit", "again", &["draws.bin", "report.html"]);
    let said = desk.run(&format!("{line} --samples 400 --groups well,ill --out named"));
    assert_has(&said.out, "A, \"well\" (400 observations), and B, \"ill\" (400)");
    desk.refuse(&format!("{line} --samples 500,200 --out fit --resume"), "cannot resume");
    desk.refuse(&format!("{line} --samples 500,300,100 --out no"), "3 numbers of observations, for 2");
    desk.refuse(&format!("{line} --out no"), "--samples");
    desk.refuse("compare controls.csv --correlations --samples 500 --out no", "give a table for each");
    desk.refuse("fit controls.csv --correlations --samples 500,300 --out no", "2 numbers of observations");
}

#[test]
fn rounding_never_chooses_the_most_variable_in_silence() {
    let desk = Desk::new();
    desk.write("matrix.csv", matrix(0.5, 2, IN_ORDER));
    desk.refuse("fit matrix.csv --correlations --samples 300 --top-variance 4 --out fit", "--columns");
    // Every column has the same values, in another order.
    let value = |i: usize, j: usize| (((i + 17 * j) % 200).pow(2) as f64).sin();
    desk.write("alike.csv", table(200, 8, |i, row| (0..8).for_each(|j| row[j] = value(i, j))));
    assert_has(&desk.run("fit alike.csv --top-variance 4 --iterations 20 --out fit").err, "rounding chose");
}
