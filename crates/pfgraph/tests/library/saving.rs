//! Whatever is saved opens, and can be repeated.

use pfgraph::{
    Analysis, Existing, Method, Preset, Results, Silent,
    baselines::Tuning,
    data::{TopVariance, Transform},
    model::{Kernel, Links, Spike},
    priors::DiagonalPrior,
};
use proptest::{option::weighted, prelude::*, sample::select, test_runner::RngSeed};

use crate::{table_of, values};

const EXTREMES: [f64; 12] =
    [5e-324, 1e-308, 1e-160, 1e-9, 0.01, 0.3, 1.0 - 1e-16, 1e9, 1e160, 1e308, f64::MAX, f64::NAN];

prop_compose! {
    fn baseline()(
        method in select(&[Method::Glasso, Method::Mb, Method::Bagus]),
        lambda in weighted(0.7, select(&EXTREMES)),
        tuning in weighted(0.7, select(&[Tuning::CrossValidation, Tuning::Ebic, Tuning::Stars, Tuning::Ric])),
        and_rule: bool,
    ) -> Analysis {
        let mut analysis = Analysis::default().by(method);
        analysis.penalty.lambda = lambda;
        analysis.penalty.tuning = tuning.filter(|_| lambda.is_none() && method != Method::Bagus);
        analysis.penalty.and_rule = and_rule && method == Method::Mb;
        analysis
    }
}

prop_compose! {
    fn sampler()(
        preset in weighted(0.25, Just(Preset::Paper)),
        prior in weighted(0.6, select(&["spike-slab", "dl", "dl-learned", "horseshoe", "mgp"])),
        links in weighted(0.4, select(&[Links::Auto, Links::On, Links::Off])),
        (spike, edge_prior, slab_scale) in (weighted(0.3, select(&[Spike::Auto, Spike::On, Spike::Off])), weighted(0.15, select(&[1e-9, 0.2, 0.99])), weighted(0.15, select(&[0.1, 1.0, 10.0]))),
        diagonal in weighted(0.2, select(&[DiagonalPrior::EXPONENTIAL, DiagonalPrior::PAPER])),
        kernel in weighted(0.2, select(&[Kernel::Exact, Kernel::Latent])),
        factors in weighted(0.4, (1..9usize, prop::bool::weighted(0.7))),
        (length, fixed) in (16..70usize, any::<bool>()),
        (chains, burn_in, thin) in (weighted(0.7, 1..4usize), weighted(0.3, 0..9usize), weighted(0.3, 1..4usize)),
        rates in prop::array::uniform4(weighted(0.25, select(&EXTREMES[..7]))),
    ) -> Analysis {
        let mut analysis = Analysis::default();
        let model = &mut analysis.model;
        (model.preset, model.prior) = (preset, prior.map(|name| name.parse().unwrap()));
        (model.links, model.diagonal, model.kernel) = (links, diagonal, kernel);
        (model.spike, model.edge_prior, model.slab_scale) = (spike, edge_prior, slab_scale);
        (model.chains, model.burn_in, model.thin) = (chains, burn_in, thin);
        *if fixed { &mut model.iterations } else { &mut model.max_iterations } = Some(length);
        if let Some((count, given)) = factors {
            *if given { &mut model.factors } else { &mut model.singular_values } = Some(count);
        }
        [analysis.selection.fdr, analysis.selection.epsilon, analysis.reselection.fdr, analysis.reselection.epsilon] = rates;
        analysis
    }
}

prop_compose! {
    fn any_analysis()(
        mut analysis in prop_oneof![baseline(), sampler()],
        seed in select(&[0, 1, u64::MAX]),
        transform in weighted(0.3, select(&[Transform::Detrend, Transform::RankNormal])),
        percent in weighted(0.15, select(&[60.0, 1e300, f64::INFINITY])),
        matrices: bool,
    ) -> Analysis {
        (analysis.seed, analysis.matrices) = (seed, matrices);
        analysis.preparation.transforms.extend(transform);
        analysis.preparation.top_variance = percent.map(TopVariance::Percent);
        analysis
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        max_global_rejects: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn an_analysis_is_refused_or_its_fit_opens_and_repeats(
        analysis in any_analysis(),
        rows in select(&[5, 40]),
        unit in select(&[1.0, 1.0, 1e-300, 1e300]),
    ) {
        let values: Vec<f64> = values(rows, 6).iter().map(|x| x * unit).collect();
        let (table, folder) = (|| table_of(&values, 6), tempfile::tempdir().unwrap());
        let saved = analysis.run_in(table(), &folder, Existing::Refuse, &Silent);
        if let Err(error) = &saved {
            prop_assert!(["settings", "table-content", "model"].contains(&&*error.message().kind), "{error}");
            prop_assert!(!folder.path().join("summary.json").exists());
        }
        // Too many refusals fail the test, so it cannot pass by refusing everything.
        prop_assume!(saved.is_ok());
        let (saved, opened) = (saved.unwrap(), Results::open(&folder).unwrap());
        prop_assert_eq!((opened.edges(), opened.summary()), (saved.edges(), saved.summary()));
        prop_assert_eq!(Analysis::like(&folder).unwrap().run(table(), &Silent).unwrap().edges(), saved.edges());
        prop_assert_eq!(serde_json::from_value::<Analysis>(serde_json::json!(analysis)).unwrap(), analysis);
    }
}
