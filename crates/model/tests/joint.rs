//! The joint model of two samples: its probabilities, and its runs.

use pfgraph_model::{priors::Generator, *};
use rand::{RngExt, SeedableRng};

/// A chain of 18 variables, in which the last link has this `slope` and the others 0.6. Every seventh row has a gap.
fn sample(rows: usize, slope: f64, seed: u64) -> Data {
    let noise = Generator::seed_from_u64(seed).sample_iter(rand_distr::StandardNormal);
    let mut values: Vec<f64> = noise.take(18 * rows).collect();
    for (i, row) in values.chunks_mut(18).enumerate() {
        (1..18).for_each(|j| row[j] += if j == 17 { slope } else { 0.6 } * row[j - 1]);
        row[i % 18] = if i % 7 == 0 { f64::NAN } else { row[i % 18] };
    }
    Data::new(&values, 18).unwrap()
}

fn likely(probabilities: &[f64]) -> Vec<usize> {
    (0..probabilities.len()).filter(|&at| probabilities[at] > 0.5).collect()
}

fn settings(iterations: usize) -> Settings {
    let mut settings = Settings::default();
    settings.iterations = Some(iterations);
    settings
}

fn finish(sampler: joint::Sampler) -> [Posterior; 3] {
    let (shares, differences) = sampler.finish(&likely, &Silent).unwrap();
    let [first, second] = shares.map(|share| share.into_posterior().0);
    [first, second, differences]
}

#[test]
fn tallied_probabilities_match_the_share_of_draws() {
    // The difference is in doubt, and so is the second sample's last edge.
    let data = [sample(150, 0.6, 1), sample(100, 0.22, 2)];
    let mut settings = settings(3000);
    settings.thin = Some(1);
    let pairs: Vec<_> = (0..153).map(Symmetric::pair_at).collect();
    let posteriors = finish(joint::Sampler::new(data.each_ref(), &settings).unwrap());
    for posterior in &posteriors {
        let share = |trace: Vec<Vec<f64>>| {
            trace.concat().iter().filter(|rho| rho.abs() > 0.02).count() as f64 / 9000.0
        };
        let tallied = posterior.edge_probabilities(0.02);
        for (tallied, counted) in tallied.pairs().iter().zip(posterior.map_traces(&pairs, share)) {
            approx::assert_abs_diff_eq!(*tallied, counted, epsilon = 0.02);
        }
    }
    let last = posteriors.map(|posterior| posterior.edge_probabilities(0.02).get(16, 17));
    assert!(last[0] > 0.99 && (0.1..0.9).contains(&last[1]) && (0.1..0.9).contains(&last[2]), "{last:?}");
}

#[test]
fn a_run_is_the_same_on_any_number_of_threads_and_after_any_pause() {
    let (data, settings) = ([sample(60, 0.6, 1), sample(40, -0.6, 2)], settings(1100));
    let start = || joint::Sampler::new(data.each_ref(), &settings).unwrap();
    let on = |threads: usize| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let (whole, mut paused, mut pauses) = (on(1).install(|| finish(start())), start(), 0);
    while on(5).install(|| paused.step(&likely, &Silent).unwrap()) {
        let saved = postcard::to_stdvec(&paused.checkpoint().unwrap()).unwrap();
        let resume =
            |data: [_; 2]| joint::Sampler::resume(data, &settings, postcard::from_bytes(&saved).unwrap());
        assert!(matches!(resume([&data[1], &data[0]]), Err(Error::Stored(_))));
        (paused, pauses) = (resume(data.each_ref()).unwrap(), pauses + 1);
    }
    assert!(pauses >= 2 && whole == finish(paused));
}

#[test]
fn what_it_cannot_take_is_refused() {
    let (data, narrow) =
        (sample(30, 0.6, 1), Data::new(&[1.0, 2.0, 3.0, 5.0, 4.0, 1.0, 0.0, 2.0], 2).unwrap());
    assert!(matches!(joint::Sampler::new([&data, &narrow], &settings(40)), Err(Error::Data(_))));
    assert!(matches!(joint::Sampler::new([&data; 2], &Settings::paper()), Err(Error::Settings(_))));
    let [short, long] =
        [40, 80].map(|length| finish(joint::Sampler::new([&data; 2], &settings(length)).unwrap()));
    assert!(joint::Contrast::new([&short[0], &long[1]]).is_err());
    let beyond = joint::Contrast::new([&short[0], &short[1]]).unwrap().pairs(&[(0, 18)]);
    assert!(matches!(beyond, Err(Error::NoSuchVariable { variable: 18, .. })));
}
