//! A graph, as every variable's regression on its neighbours, and the odds of an edge given the rest of it.

use super::{
    neighbourhood::{Neighbourhood, Newcomer},
    signal::{joined_z, most_square, trust},
    sizes::Sizes,
    table::UnitTable,
};

pub(super) struct Regressions<'a> {
    pub table: &'a UnitTable,
    pub each: Vec<Neighbourhood>,
    trust: f32,
    pub sizes: Sizes,
    row: Vec<f64>,
}

/// This is a pair as it was last [weighed](Regressions::weigh). It is work space too.
#[derive(Default)]
pub(super) struct Weighed {
    ends: [usize; 2],
    /// If it is an edge, this has each end's place among the other's neighbours.
    places: Option<[usize; 2]>,
    newcomers: [Newcomer; 2],
    /// This is its z, if it was weighed in full.
    pub z: f32,
}

impl Weighed {
    pub fn is_edge(&self) -> bool {
        self.places.is_some()
    }
}

impl<'a> Regressions<'a> {
    pub fn new(table: &'a UnitTable, sizes: Sizes, edges: impl Iterator<Item = [usize; 2]>) -> Self {
        let mut regressions = Self {
            table,
            each: (0..table.variables()).map(Neighbourhood::new).collect(),
            trust: trust(table.count),
            sizes,
            row: Vec::new(),
        };
        let mut weighed = Weighed::default();
        for ends in edges {
            if regressions.weigh(ends, &mut weighed) > f32::NEG_INFINITY {
                regressions.toggle(&weighed);
            }
        }
        regressions
    }

    /// Gives the share of the rows that have both variables, if their gaps are independent.
    #[inline(always)]
    pub fn share(&self, [one, other]: [usize; 2]) -> f32 {
        self.table.observed[one] * self.table.observed[other]
    }

    /// Gives each end's place among the other's neighbours, if a pair is an edge.
    #[inline(always)]
    pub fn places(&self, [one, other]: [usize; 2]) -> Option<[usize; 2]> {
        Some([self.each[one].place(other)?, self.each[other].place(one)?])
    }

    /// Gives the log Bayes factor of a pair's edge. Neighbours may use up half of n, and then it is −∞.
    #[inline(always)]
    pub fn weigh(&self, ends: [usize; 2], weighed: &mut Weighed) -> f32 {
        self.weigh_above(f32::NEG_INFINITY, 1.0, ends, weighed)
    }

    /// Gives the same with the evidence counted `heat` times. It may be −∞ for a pair that is no edge, if it would be
    /// below the `floor`.
    #[inline(always)]
    pub fn weigh_above(&self, floor: f32, heat: f32, ends: [usize; 2], weighed: &mut Weighed) -> f32 {
        let [one, other] = ends;
        let table = self.table;
        let own = ends.map(|end| &self.each[end]);
        (weighed.ends, weighed.places) = (ends, self.places(ends));
        let signals = if let Some(places) = weighed.places {
            [own[0].signal(places[0], table.count), own[1].signal(places[1], table.count)]
        } else if own.iter().any(|own| 2 * (own.degree() + 1) > table.count) {
            return f32::NEG_INFINITY;
        } else {
            let mut correlation = 0.0;
            let [first, second] = &mut weighed.newcomers;
            table.correlate(one, &[other], std::slice::from_mut(&mut correlation));
            let forth = own[0].consider(table, other, correlation, first);
            [forth, own[1].consider(table, one, correlation, second)]
        };
        let weight = heat * self.share(ends);
        if !weighed.is_edge() && 0.5 * weight * most_square(&signals, self.trust) - self.sizes.cost < floor {
            return f32::NEG_INFINITY;
        }
        weighed.z = weight.sqrt() * joined_z(&signals, self.trust);
        self.sizes.ln_factor(weighed.z)
    }

    /// Adds or drops the edge of the pair that was last weighed.
    pub fn toggle(&mut self, Weighed { ends, places, newcomers, .. }: &Weighed) {
        for side in 0..2 {
            match places {
                Some(places) => self.each[ends[side]].remove(places[side], &mut self.row),
                None => self.each[ends[side]].add(&newcomers[side]),
            }
        }
    }
}
