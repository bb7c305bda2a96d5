//! A prior of your own: `cargo run --release --example own_prior`.
//!
//! It is defined in `student_t.rs`, and tested for exactness and used here, with no change to any pfgraph crate.

mod student_t;

use pfgraph::{
    Options,
    model::calibrate::{Design, calibrate},
};
use pfgraph_simstudy::{Dataset, Standard};

use self::student_t::StudentT;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut options = Options::default();
    // The sampler adds links, and puts the prior behind a gate. The prior needs no change for either.
    options.settings.prior = Box::new(StudentT::default());

    let calibration = calibrate(&options.settings, &Design::default())?;
    println!("{calibration}");
    assert!(calibration.passed());

    let truth = Dataset::simulate(&Standard::Hub, 20, 400, 1)?;
    let edges = pfgraph::fit(&truth.values, 20, &options)?.graph.edges;
    let real = edges.iter().filter(|edge| truth.precision.get(edge.from, edge.to) != 0.0).count();
    println!("Selected {} edges, among them {real} of the {} true ones.", edges.len(), truth.edges.len());
    Ok(())
}
