//! Sparse input, and input that is too large.

use crate::*;

#[test]
fn a_10x_folder_is_fitted_on_its_most_variable_genes() {
    let desk = Desk::with_table(|_, row| row.iter_mut().for_each(|x| *x = (3.0 + 0.8 * *x).exp().floor()));
    let rows = &desk.rows("data.csv")[1..];
    let cells =
        (1..).zip(rows).flat_map(|(i, row)| (1..).zip(row).map(move |(j, cell)| format!("{j} {i} {cell}\n")));
    fs::create_dir(desk.path("cells")).unwrap();
    let banner = "%%MatrixMarket matrix coordinate real general\n5000 200 1600\n";
    desk.write("cells/matrix.mtx", banner.to_string() + &cells.collect::<String>());
    desk.write("cells/genes.tsv", (0..5000).map(|j| format!("ENSG{j}\tx{j}\n")).collect::<String>());
    for steps in ["depth --top-variance 5", "log1p --top-variance 8"] {
        for (input, out) in [("cells", "sparse"), ("data.csv", "dense")] {
            desk.run(&format!("fit {input} --transform {steps} --out {out} --overwrite --iterations 100"));
        }
        desk.assert_same_files("sparse", "dense", &["edges.csv"]);
    }
    assert!(desk.pairs("sparse/edges.csv").is_superset(&chain()));
    desk.refuse(
        "fit cells --out whole --max-memory 0.042 --threads 2",
        "Keep fewer variables with --top-variance",
    );
    desk.refuse("fit sparse --out whole", "has no matrix.mtx");
}

#[cfg(target_os = "linux")]
#[test]
fn a_table_beyond_the_limit_of_the_process_is_refused_and_does_not_abort() {
    let desk = Desk::new();
    let header = "{'descr': '<f8', 'fortran_order': False, 'shape': (50000000, 4), }";
    desk.write(
        "tall.npy",
        [&b"\x93NUMPY\x01\x00\x76\x00"[..], format!("{header:117}\n").as_bytes()].concat(),
    );
    let file = fs::OpenOptions::new().write(true).open(desk.path("tall.npy")).unwrap();
    file.set_len(128 + 1_600_000_000).unwrap();
    let line = format!(
        "ulimit -v 1500000; exec '{}' fit tall.npy --out fit --threads 2",
        env!("CARGO_BIN_EXE_pfgraph")
    );
    let output = Command::new("sh").args(["-c", &line]).current_dir(desk.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{output:?}");
    assert_has(&Said::from(output).err, "of 50000000 rows and 4 columns, would need about");
}
