//! Known pairs and a fixed probability of an edge, from outside.

use pfgraph_model::{priors::Generator, *};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

fn noise(rows: usize, variables: usize) -> Vec<f64> {
    Generator::seed_from_u64(1).sample_iter(StandardNormal).take(rows * variables).collect()
}

fn probabilities(values: &[f64], variables: usize, change: impl FnOnce(&mut Settings)) -> Symmetric {
    let mut settings = Settings::default();
    settings.iterations = Some(300);
    settings.chains = 2;
    change(&mut settings);
    let data = Data::new(values, variables).unwrap();
    let (posterior, _) = Sampler::new(&data, &settings).unwrap().run(&|_| Vec::new(), &Silent).unwrap();
    posterior.edge_probabilities(0.0)
}

#[test]
fn a_right_list_helps_its_weak_edges_and_wrong_ones_add_none_however_they_are_split() {
    // Each odd variable follows the one before, by too little to be sure of.
    let mut values = noise(100, 60);
    (1..values.len()).step_by(2).for_each(|at| values[at] += 0.27 * values[at - 1]);
    let edges = Vec::from_iter((0..30).map(|pair| (2 * pair, 2 * pair + 1)));
    let others = Vec::from_iter((0..50).flat_map(|i| [(i, i + 3), (i, i + 7)]));
    for kernel in [Kernel::Exact, Kernel::Pseudo] {
        let likely = |lists: &[Vec<(usize, usize)>], pairs: &[(usize, usize)]| {
            let found = probabilities(&values, 60, |settings| {
                settings.kernel = kernel;
                settings.known = KnownPairs::new(lists, &[], &[]).unwrap();
            });
            pairs.iter().filter(|&&(i, k)| found.get(i, k) > 0.5).count()
        };
        assert!(likely(&[], &edges) < 18 && likely(std::slice::from_ref(&edges), &edges) > 26, "{kernel:?}");
        for size in [100, 1] {
            let lists = Vec::from_iter(others.chunks(size).map(<[_]>::to_vec));
            assert!(likely(&lists, &others) <= 2, "{kernel:?}, lists of {size}");
        }
    }
}

#[test]
fn no_factor_joins_an_absent_pair() {
    // The first five variables have Ω = I + 11ᵀ, which one column makes.
    let mut values = noise(300, 12);
    for row in values.chunks_mut(12) {
        let mean = row[..5].iter().sum::<f64>() / 5.0;
        row[..5].iter_mut().for_each(|x| *x -= mean * (1.0 - 6f64.sqrt().recip()));
    }
    let found =
        probabilities(&values, 12, |settings| settings.known = KnownPairs::new(&[], &[], &[(1, 3)]).unwrap());
    assert!(found.get(1, 3) == 0.0 && found.get(0, 2) > 0.99);
}

#[test]
fn listed_pairs_are_candidates_of_the_pseudo_kernel_however_few_others_are() {
    let pairs = Vec::from_iter((0..20).map(|i| (i, i + 100)));
    let tried = |lists: &[Vec<(usize, usize)>]| {
        let found = probabilities(&noise(50, 200), 200, |settings| {
            settings.kernel = Kernel::Pseudo;
            settings.candidates = Some(1);
            settings.iterations = Some(1000);
            settings.known = KnownPairs::new(lists, &[], &[]).unwrap();
        });
        pairs.iter().filter(|&&(i, k)| found.get(i, k) > 0.0).count()
    };
    assert!(tried(&[]) <= 3);
    assert_eq!(tried(std::slice::from_ref(&pairs)), 20);
}

#[test]
fn a_list_of_every_pair_cannot_flood_the_pseudo_kernel_when_rows_are_few() {
    // Thirty hidden causes make every pair depend weakly.
    let (causes, effects) = (noise(40, 30), noise(160, 30).split_off(40 * 30));
    let cell =
        |at: usize| (0..30).map(|h| causes[at / 120 * 30 + h] * effects[at % 120 * 30 + h]).sum::<f64>();
    let values =
        Vec::from_iter(noise(80, 120).into_iter().skip(40 * 120).enumerate().map(|(at, x)| x + cell(at)));
    let all = Vec::from_iter((0..Symmetric::position(0, 120)).map(Symmetric::pair_at));
    let [plain, listed] = [Vec::new(), vec![all]].map(|lists| {
        let found = probabilities(&values, 120, |settings| {
            settings.kernel = Kernel::Pseudo;
            settings.iterations = Some(60);
            settings.known = KnownPairs::new(&lists, &[], &[]).unwrap();
        });
        found.pairs().iter().sum::<f64>()
    });
    assert!(listed < 1.2 * plain, "{listed} edges, and {plain} with no list");
}

#[test]
fn a_table_that_says_almost_nothing_leaves_a_fixed_probability_as_it_was() {
    // Links this small are not cut off, and six rows cannot show them.
    let found = probabilities(&noise(6, 20), 20, |settings| {
        settings.edge_prior = Some(0.3);
        settings.slab_scale = 0.1;
    });
    let mean = found.pairs().iter().sum::<f64>() / found.pairs().len() as f64;
    approx::assert_abs_diff_eq!(mean, 0.3, epsilon = 0.03);
}

#[test]
fn pairs_beyond_the_table_and_a_checkpoint_of_other_pairs_are_refused() {
    let data = Data::new(&noise(30, 4), 4).unwrap();
    for kernel in [Kernel::Exact, Kernel::Pseudo] {
        let with = |pair| {
            let mut settings = Settings::default();
            settings.kernel = kernel;
            settings.known = KnownPairs::new(&[vec![pair]], &[], &[]).unwrap();
            settings
        };
        assert!(matches!(Sampler::new(&data, &with((0, usize::MAX))), Err(Error::NoSuchVariable { .. })));
        let sampler = Sampler::new(&data, &with((0, 1))).unwrap();
        assert!(Sampler::resume(&data, &with((0, 1)), sampler.checkpoint().unwrap()).is_ok());
        assert!(Sampler::resume(&data, &with((0, 2)), sampler.checkpoint().unwrap()).is_err());
    }
}
