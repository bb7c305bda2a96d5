//! No result may depend on faer's global parallelism, which a user's program can switch on.
//!
//! This is a test program of its own, because the setting belongs to the whole process.

use pfgraph_model::{
    Links, Settings,
    calibrate::{Design, calibrate},
    priors,
};
use pfgraph_simstudy::{Baseline, Bayesian, Dataset, Method, Metrics, Standard, Truth};

#[test]
fn nothing_asks_faer_for_its_global_parallelism() {
    // From here on, any call that asks panics.
    faer::disable_global_parallelism();
    for scenario in Standard::ALL {
        assert_eq!(Dataset::simulate(scenario, 15, 5, 1).unwrap().variables(), 15);
    }
    assert_eq!(Truth::new("pair", &[(0, 1, 0.3)]).unwrap().variables(), 2);

    let mut samplers = vec![Settings::paper()];
    for (prior, links) in
        priors::built_in().iter().flat_map(|prior| [(prior, Links::On), (prior, Links::Off)])
    {
        let mut settings = Settings::default();
        (settings.prior, settings.links, settings.chains) = (prior.clone(), links, 1);
        settings.iterations = Some(if prior.has_spike() { 300 } else { 20 });
        samplers.push(settings);
    }
    // Kernels take other paths for a tall table, a wide one, and one with gaps.
    for (rows, missing) in [(150, 0.0), (8, 0.0), (60, 0.1)] {
        let mut dataset = Dataset::simulate(&Standard::Factor, 20, rows, 1).unwrap();
        dataset.hide(missing, 1);
        let score = |method: &dyn Method| Metrics::of(&method.fit(&dataset.values, 20, 1).unwrap(), &dataset);
        for settings in &samplers {
            assert!(score(&Bayesian::new("sampler", settings.clone())).spectral.is_some());
        }
        for baseline in Baseline::ALL.iter().filter(|_| rows == 150) {
            assert!(score(baseline).spectral.is_some());
        }
    }
    let mut design = Design::default();
    design.replications = 20;
    assert!(calibrate(&Settings::default(), &design).unwrap().used > 0);
}
