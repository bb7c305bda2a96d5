//! The shapes of arrows and loops. The page's script draws the same.

use std::f64::consts::FRAC_PI_2;

type Point = (f64, f64);

/// Loops round small variables need this much room beside them.
pub(crate) const LOOP_ROOM: f64 = 18.0;

/// These are two paths of SVG: a line, and a triangle that touches the rim of a variable.
pub(crate) struct Arrow {
    pub shaft: String,
    pub head: String,
}

fn heading(from: Point, to: Point) -> f64 {
    (to.1 - from.1).atan2(to.0 - from.0)
}

fn step((x, y): Point, angle: f64, length: f64) -> Point {
    (x + length * angle.cos(), y + length * angle.sin())
}

fn text(points: &[Point]) -> String {
    Vec::from_iter(points.iter().map(|(x, y)| format!("{x:.1} {y:.1}"))).join(" ")
}

/// Gives the middle of a head's base, and its path. It comes to a `target` of radius `dot`, from the direction `back`.
fn head(target: Point, back: f64, dot: f64) -> (Point, String) {
    let size = 6.0 + 0.35 * dot;
    let base = step(target, back, dot + size);
    let [left, right] = [FRAC_PI_2, -FRAC_PI_2].map(|turn| step(base, back + turn, 0.45 * size));
    (base, format!("M{}z", text(&[step(target, back, dot), left, right])))
}

impl Arrow {
    /// It bends to its right, so that it does not cover the one that runs back.
    pub fn between(from: Point, to: Point, dot: f64) -> Self {
        let middle = (0.5 * (from.0 + to.0), 0.5 * (from.1 + to.1));
        let bend =
            step(middle, heading(from, to) + FRAC_PI_2, 0.08 * (to.0 - from.0).hypot(to.1 - from.1) + 6.0);
        let (base, head) = head(to, heading(to, bend), dot);
        Self { shaft: format!("M{}Q{}", text(&[from]), text(&[bend, base])), head }
    }

    /// It leaves a variable and comes back, on the side `towards` some point.
    pub fn round(centre: Point, towards: Point, dot: f64) -> Self {
        let [out, back] = [-0.5, 0.5].map(|turn| heading(centre, towards) + turn);
        let (base, head) = head(centre, back, dot);
        let [first, second] = [out, back].map(|angle| step(centre, angle, 2.0 * dot + 22.0));
        Self { shaft: format!("M{}C{}", text(&[step(centre, out, dot)]), text(&[first, second, base])), head }
    }
}
