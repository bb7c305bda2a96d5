//! Where nodes go.

use std::f64::consts::TAU;

/// An order of `count` items in which similar ones are neighbours: the leaves of an average-linkage
/// tree. Pairs that are not among the `links` have no similarity.
pub(crate) fn clustered(count: usize, links: impl Iterator<Item = (usize, usize, f64)>) -> Vec<usize> {
    if count < 2 {
        return (0..count).collect();
    }
    let mut distances = vec![1.0f32; count * (count - 1) / 2];
    for (a, b, similarity) in links.filter(|link| link.2.is_finite()) {
        let (i, j) = (a.min(b), a.max(b));
        distances[i * (2 * count - i - 1) / 2 + j - i - 1] = 1.0 - similarity.abs().min(1.0) as f32;
    }
    let tree = kodama::linkage(&mut distances, count, kodama::Method::Average);
    let (mut order, mut open) = (Vec::new(), vec![2 * count - 2]);
    while let Some(cluster) = open.pop() {
        match cluster.checked_sub(count) {
            Some(step) => open.extend([tree[step].cluster2, tree[step].cluster1]),
            None => order.push(cluster),
        }
    }
    order
}

/// Positions in the unit square by the forces of Fruchterman and Reingold (1991), from a circle in the
/// items' own order. A pull to the centre keeps separate components in view.
pub(crate) fn force_directed(count: usize, links: &[(usize, usize, f64)]) -> Vec<(f64, f64)> {
    let radius = (count as f32).sqrt();
    let on_circle =
        |i: usize| ((TAU * i as f64 / count as f64) as f32, radius * (1.0 + 0.1 * (i as f32 * 2.4).sin()));
    let (mut xs, mut ys): (Vec<f32>, Vec<f32>) =
        (0..count).map(on_circle).map(|(angle, r)| (r * angle.cos(), r * angle.sin())).unzip();
    let total: f64 = links.iter().map(|link| link.2 * link.2).sum();
    // Scaled so that a dense graph does not collapse into a knot. With squares, its many weak edges do not blur the
    // groups that its strong ones make.
    let stiffness = 2.0 * count as f64 / total.max(1e-9);
    let steps = (600_000_000 / (count * count).max(1)).clamp(60, 400);
    for step in 0..steps {
        let mut forces: Vec<(f32, f32)> = xs.iter().zip(&ys).map(|(x, y)| (-0.6 * x, -0.6 * y)).collect();
        // One node pushes all the others at a time, which vectorises where a sum over them would not.
        for (from_x, from_y) in xs.iter().zip(&ys) {
            for (force, (x, y)) in forces.iter_mut().zip(xs.iter().zip(&ys)) {
                let (dx, dy) = (x - from_x, y - from_y);
                let push = 1.0 / (dx * dx + dy * dy + 1e-4);
                *force = (force.0 + dx * push, force.1 + dy * push);
            }
        }
        for &(a, b, weight) in links {
            let (dx, dy) = (xs[a] - xs[b], ys[a] - ys[b]);
            let pull = dx.hypot(dy) * (stiffness * weight * weight).min(4.0) as f32;
            forces[a] = (forces[a].0 - dx * pull, forces[a].1 - dy * pull);
            forces[b] = (forces[b].0 + dx * pull, forces[b].1 + dy * pull);
        }
        let heat = 0.2 * radius * (1.0 - step as f32 / steps as f32).powi(3) + 0.005;
        for (i, (fx, fy)) in forces.into_iter().enumerate() {
            let scale = (heat / fx.hypot(fy)).min(1.0);
            (xs[i], ys[i]) = (xs[i] + fx * scale, ys[i] + fy * scale);
        }
    }
    let unit = |values: &[f32]| -> Vec<f64> {
        let (low, high) =
            values.iter().fold((f32::MAX, f32::MIN), |(low, high), &x| (low.min(x), high.max(x)));
        values
            .iter()
            .map(|x| if high - low > 1e-3 { f64::from((x - low) / (high - low)) } else { 0.5 })
            .collect()
    };
    unit(&xs).into_iter().zip(unit(&ys)).collect()
}
