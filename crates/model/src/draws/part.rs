//! Edge probabilities from some of the draws.

use std::ops::Range;

use pfgraph_parallel as parallel;

use super::{Draw, Posterior, Tally};

/// These are some of the draws, and the tallies of the same sweeps.
#[derive(Default)]
pub(super) struct Part<'a> {
    pub draws: Vec<&'a Draw>,
    tallies: Vec<&'a Tally>,
}

impl Posterior {
    /// Gives the draws at `range(c)` in each chain c.
    pub(super) fn part(&self, range: impl Fn(usize) -> Range<usize>) -> Part<'_> {
        let mut part = Part::default();
        for (c, chain) in self.chains.iter().enumerate() {
            let Range { start, end } = range(c);
            let boundary = |at: usize| match at {
                0 => 0,
                _ if at == chain.len() => usize::MAX,
                _ => chain[at - 1].sweep.saturating_add(1),
            };
            part.draws.extend(&chain[start..end]);
            let sweeps = boundary(start)..boundary(end);
            part.tallies.extend(self.tallies[c].iter().filter(|tally| tally.lies_in(&sweeps)));
        }
        part
    }

    pub(super) fn whole(&self) -> Part<'_> {
        self.part(|c| 0..self.chains[c].len())
    }

    /// Counts the part's draws in which each |ρ| is above ε, [sharpened](Self::sharpen), and such pairs in
    /// each draw.
    pub(super) fn count_edges(&self, part: &Part, epsilon: f64) -> (Vec<f32>, Vec<u32>) {
        let (counts, edges) = self.fold(
            &part.draws,
            #[inline(always)]
            |counts: &mut [u32], run, _, _| {
                let mut edges = 0;
                for (count, rho) in counts.iter_mut().zip(run) {
                    let present = u32::from(rho.abs() > epsilon as f32);
                    *count += present;
                    edges += present;
                }
                edges
            },
        );
        (self.sharpen(part, counts.into_iter(), epsilon), edges)
    }

    /// Takes each pair's count of draws with |ρ| > ε, and gives a steadier estimate of its expectation.
    ///
    /// The draws with a link and those without each give a share with |ρ| > ε. These are weighted by
    /// the tallies' probability of the link, and not by how many draws happened to have it. A pair
    /// with only one kind of draw keeps its count.
    pub(super) fn sharpen(&self, part: &Part, counts: impl Iterator<Item = u32>, epsilon: f64) -> Vec<f32> {
        let mut counts: Vec<f32> = counts.map(|count| count as f32).collect();
        let pairs = self.pairs();
        let Some(chances) = Tally::means(&part.tallies, pairs) else { return counts };
        let draws = part.draws.len() as f32;
        parallel::for_each(pairs.in_bands(&mut counts, self.bands()), |(rows, counts)| {
            let offset = pairs.among(rows.start);
            // The draws with each link, and those of them with |ρ| > ε.
            let mut linked = vec![[0u32; 2]; counts.len()];
            for draw in &part.draws {
                for i in rows.clone() {
                    for (k, rho) in draw.linked(i) {
                        let tally = &mut linked[pairs.index(i, k) - offset];
                        *tally = [tally[0] + 1, tally[1] + u32::from(rho.abs() > epsilon as f32)];
                    }
                }
            }
            for ((count, linked), chance) in counts.iter_mut().zip(linked).zip(&chances[offset..]) {
                let [with, beyond] = linked.map(|count| count as f32);
                if with > 0.0 && with < draws {
                    let without = ((*count - beyond) / (draws - with)).clamp(0.0, 1.0);
                    *count = draws * (without + chance * (beyond / with - without)).clamp(0.0, 1.0);
                }
            }
        });
        counts
    }
}
