//! Whether a composition is counts. Small counts are noisy, and noise that is not allowed for joins each part's
//! neighbours to each other. Shares that were made from counts, and written in full, still show them.

/// This is the largest that a row's least count may be.
const LARGEST_LEAST: usize = 2000;

/// A count may be this far from a whole number.
const TOLERANCE: f64 = 0.02;

/// With fewer parts, some multiple of a row would be whole by chance.
const FEWEST_PARTS: usize = 8;

/// Gives what turns each row into counts, given each row's `least` positive value. Whole percentages, and
/// shares that are whole only because they were rounded, are none.
pub(super) fn multipliers(parts: &[(usize, &[f64])], least: &[f64]) -> Option<Vec<f64>> {
    let row = |i: usize| parts.iter().map(move |part| part.1[i]).filter(|&x| x > 0.0);
    let rows = || (0..least.len()).filter(|&i| least[i].is_finite());
    if parts.iter().flat_map(|part| part.1).all(|x| x.is_nan() || x.fract() == 0.0) {
        let is_percent = |i: usize| (row(i).sum::<f64>() - 100.0).abs() <= (parts.len() as f64).sqrt();
        return (!rows().all(is_percent)).then(|| vec![1.0; least.len()]);
    }
    let is_whole = |x: f64| x < 1e12 && (x - x.round()).abs() < TOLERANCE;
    let multiplier = |i: usize| match least[i].is_finite() {
        true => (1..=LARGEST_LEAST)
            .map(|count| count as f64 / least[i])
            .find(|&m| row(i).all(|x| is_whole(m * x))),
        false => Some(1.0),
    };
    let found: Vec<f64> = (0..least.len())
        .map(|i| multiplier(i).filter(|_| parts.len() >= FEWEST_PARTS))
        .collect::<Option<_>>()?;
    let rounded = rows().filter(|&i| (found[i].log10() - found[i].log10().round()).abs() < 1e-9).count();
    (2 * rounded < rows().count()).then_some(found)
}

#[test]
fn counts_are_found_behind_full_shares_and_nowhere_else() {
    let count =
        |i: usize, j: usize| (2.5 * ((1 + i * 7 + j * j) as f64).sin() + 3.0 + 0.1 * i as f64).exp().floor();
    let total = |i: usize| (0..12).map(|j| count(i, j)).sum::<f64>();
    let find = |value: &dyn Fn(usize, usize) -> f64| {
        let columns: Vec<Vec<f64>> = (0..12).map(|j| (0..20).map(|i| value(i, j)).collect()).collect();
        let least =
            |i: usize| (0..12).map(|j| value(i, j)).filter(|&x| x > 0.0).fold(f64::INFINITY, f64::min);
        let parts: Vec<_> = columns.iter().map(Vec::as_slice).enumerate().collect();
        multipliers(&parts, &(0..20).map(least).collect::<Vec<_>>())
    };
    assert_eq!(find(&count), Some(vec![1.0; 20]));
    let depths = find(&|i, j| f64::from((count(i, j) / total(i)) as f32)).unwrap();
    (0..20).for_each(|i| approx::assert_relative_eq!(depths[i], total(i), max_relative = 1e-6));
    assert_eq!(find(&|i, j| (1000.0 * count(i, j) / total(i)).round() / 1000.0), None);
    assert_eq!(find(&|i, j| (100.0 * count(i, j) / total(i)).round()), None);
    assert_eq!(find(&|i, j| count(i, j).sqrt() + 0.1 * (j as f64).sin()), None);
}
