//! The diagnostics against ArviZ 0.23.4: `rhat`, `ess` (bulk and tail) and `mcse`.

use approx::assert_relative_eq;
use pfgraph_model::diagnostics::{Convergence, monte_carlo_error};

/// Autoregressions driven by integer arithmetic, so that any language gives the same numbers.
fn chains(count: u64, length: u64, memory: f64, shift: f64, round: bool) -> Vec<Vec<f64>> {
    let chain = |c: u64| {
        let noise = (c * length + 1..=(c + 1) * length)
            .map(|k| ((k * k * 7919 + k * 104_729) % 1009) as f64 / 1009.0 - 0.5);
        let path = noise.scan(0.0, move |x, u| {
            *x = memory * *x + u;
            Some(*x + shift * c as f64)
        });
        path.map(|x| if round { (2.0 * x).floor() } else { x }).collect()
    };
    (0..count).map(chain).collect()
}

#[test]
fn diagnostics_match_arviz() {
    let cases = [
        (chains(4, 200, 0.8, 0.1, false), [1.03700465, 99.02925855, 296.46618577, 0.0486656]),
        (chains(4, 101, -0.4, 0.0, false), [0.99694568, 1040.82399653, 452.24162469, 0.01036395]),
        (chains(2, 300, 0.9, 0.0, true), [1.06170589, 56.35124422, 85.10793884, 0.17024476]),
        (chains(4, 60, 0.99, 2.0, false), [3.49438958, 5.09285378, 15.98065178, 1.07988613]),
    ];
    for (chains, expected) in cases {
        let found = Convergence::of(&chains);
        assert_relative_eq!(
            [found.rhat, found.bulk_ess, found.tail_ess, monte_carlo_error(&chains)][..],
            expected[..],
            max_relative = 1e-6
        );
    }
}

#[test]
fn degenerate_chains_do_not_panic() {
    assert!(
        Convergence::of(&[]).rhat.is_nan() && Convergence::of(&[vec![1.0, f64::NAN, 0.0, 2.0]]).rhat.is_nan()
    );
    assert_eq!(Convergence::of(&[vec![1.0; 8], vec![1.0; 8]]).rhat, 1.0);
    assert!(Convergence::of(&[vec![0.0; 8], vec![1.0; 8]]).rhat > 10.0);
}
