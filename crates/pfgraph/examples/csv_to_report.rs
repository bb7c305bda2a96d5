//! From a CSV file to a saved fit with its report:
//! `cargo run --release --example csv_to_report table.csv my-fit`.

use pfgraph::{Analysis, Existing, Silent};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, table, folder] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give a table, and a folder for its fit".into());
    };
    let mut analysis = Analysis::default();
    analysis.selection.fdr = Some(0.05);
    let results =
        analysis.run_in(table, folder, Existing::Resume, &Silent).map_err(|error| error.to_string())?;
    results.summary().iter().for_each(|line| println!("{line}"));
    results.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    println!("Open {folder}/report.html in a browser.");
    Ok(())
}
