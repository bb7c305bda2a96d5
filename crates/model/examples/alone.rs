//! This crate alone, with other priors: `cargo run --release --package pfgraph-model --example alone`.

use pfgraph_model::{Data, Error, Sampler, Settings, Silent, Symmetric, priors::*};

#[derive(Clone)]
struct Gaussian;

impl ShrinkagePrior for Gaussian {
    fn name(&self) -> &str {
        "gaussian"
    }
    fn reset(&mut self, _variables: usize, _factors: usize) {}
    fn variance(&self, _variable: usize, _factor: usize) -> f64 {
        0.3
    }
    fn update(&mut self, _: &Loadings, _: &mut Generator) {}
    fn draw_state(&mut self, _: &mut Generator) {}
}

/// Gives each pair's probability of an edge. The `values` are the rows, one after another.
fn probabilities(values: &[f64], variables: usize, settings: &Settings) -> Result<Symmetric, Error> {
    let data = Data::new(values, variables)?;
    let likely = |p: &[f64]| (0..p.len()).filter(|&pair| p[pair] > 0.5).collect();
    let (posterior, _) = Sampler::new(&data, settings)?.run(&likely, &Silent)?;
    Ok(posterior.edge_probabilities(0.02))
}

fn main() -> Result<(), Error> {
    // These are forty rows of three variables, of which the first two move together.
    let row = |t: f64| [t.sin(), t.sin() + 0.3 * (2.3 * t).cos(), (5.1 * t).sin()];
    let values: Vec<f64> = (0..40).map(f64::from).flat_map(row).collect();

    let mut settings = Settings::default();
    settings.prior = Box::new(Horseshoe::default()); // or MultiplicativeGamma::default()
    let horseshoe = probabilities(&values, 3, &settings)?;

    settings.prior = Box::new(Gaussian);
    for (name, found) in [("horseshoe", horseshoe), ("gaussian", probabilities(&values, 3, &settings)?)] {
        println!("{name}: {:.2?}", found.pairs());
        assert!(found.get(0, 1) > 0.99 && found.get(0, 2) < 0.5);
    }
    Ok(())
}

#[test]
fn both_priors_find_the_edge() {
    main().unwrap();
}
