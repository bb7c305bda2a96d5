//! The steps by which the rows are examined.

use pfgraph_priors::Generator;
use rand::SeedableRng;

use super::{
    Inflation, Scrutiny, Tails, Worth,
    centred::{Centring, Weighed},
    copies::Search,
    copula::{Copula, Steps},
    related::{self, Relations, Shared},
    residuals::Residuals,
    subjects,
    table::Table,
    tails::Distances,
    whitening::Whitening,
};
use crate::{Error, Observer, Result, linalg::dot, observed::Observations};

/// The weights for heavy tails are worked out at most so many times, and until at most one in so many changes by more than
/// this factor.
const MOST_WEIGHINGS: usize = 12;
const ROWS_FOR_ONE_UNSETTLED: usize = 2000;
const SETTLED_WEIGHT: f64 = 1.1;

/// Missing cells are drawn so many times before the rows are judged.
const REFILLS: usize = 3;

/// Related rows count as fewer only if they widen the noise by this factor of its variance.
const HARMFUL: f64 = 1.05;

/// What related rows share comes in few large terms, so its tails are heavier than those of a Gaussian with its variance. To
/// make up for that it is raised by this over the rows' worth, up to a limit, …
const MARGIN: f64 = 20.0;
const MOST_MARGIN: f64 = 0.5;

/// … or by this over the number of units, if they are not centred.
const MARGIN_OF_UNITS: f64 = 6.0;

/// The margin for ordinal rows is this many times the share of a pair's information that they lose, times the variables for
/// each row, up to a limit. It is larger in units, since ordinal values hardly fix a unit's means.
const ORDINAL_MARGIN: f64 = 2.5;
const ORDINAL_MARGIN_IN_UNITS: f64 = 4.0;
const MOST_CROWDING: f64 = 0.3;

/// The rows of this table are being examined.
pub(super) struct Examination<'a> {
    pub observations: Observations<'a>,
    pub table: Table<'a>,
    /// Each step fills these anew. Fresh memory for a long table would cost more than the step.
    pub residuals: Residuals,
    /// These are the declared weights, with a mean of 1.
    pub declared: &'a [f64],
    pub scrutiny: Scrutiny,
    pub observer: &'a dyn Observer,
}

impl Examination<'_> {
    fn go_on(&self) -> Result<()> {
        if self.observer.cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Fills the missing cells, and gives the `worth` its distances and any weights for heavy tails. The `plain` weights are
    /// the declared ones.
    pub fn weigh(&mut self, worth: &mut Worth, plain: &Weighed) -> Result<()> {
        let seeks_tails =
            self.scrutiny != Scrutiny::Weights && self.table.variables() >= self.table.first_measured + 2;
        let mut tails = seeks_tails.then(|| self.tails_of_margins());
        let refills = if self.table.has_gaps() { REFILLS } else { 0 };
        let mut rng = Generator::seed_from_u64(1);
        for round in 0..if seeks_tails { refills + MOST_WEIGHINGS } else { refills } {
            self.go_on()?;
            let own = tails
                .as_ref()
                .map(|tails| Weighed::new(&self.observations, Some(&tails.weights)))
                .transpose()?;
            let centring = Centring::new(&self.table, own.as_ref().unwrap_or(plain));
            let whitening = Whitening::new(&centring.correlations, worth.count);
            if refills > 0 {
                whitening.refill(&mut self.table, &centring, self.declared, &mut rng);
            }
            let Some(before) = &tails else { continue };
            let (distances, are_heavy) = self.distances(&centring, &whitening);
            worth.distances = distances.relative();
            if !are_heavy && round >= refills {
                return Ok(());
            }
            let after = distances.tails(self.declared);
            let has_moved = |&(x, y): &(&f64, &f64)| x.max(*y) > SETTLED_WEIGHT * x.min(*y);
            let moved = before.weights.iter().zip(&after.weights).filter(has_moved).count();
            let is_settled = moved <= self.table.rows / ROWS_FOR_ONE_UNSETTLED;
            tails = Some(after);
            if is_settled && round >= refills {
                break;
            }
        }
        worth.tails = tails;
        Ok(())
    }

    /// An outlier would bend the first regressions until it looked ordinary, so the first weights need none.
    fn tails_of_margins(&mut self) -> Tails {
        self.residuals.fill(&self.table, &|rows| self.table.band(rows));
        Distances::new(&self.table, &self.residuals, &vec![1.0; self.table.rows], self.declared)
            .tails(self.declared)
    }

    /// Gives the rows' distances, and whether they have scales of their own.
    fn distances(&mut self, centring: &Centring, whitening: &Whitening) -> (Distances, bool) {
        let table = &self.table;
        self.residuals.fill(table, &|rows| {
            let mut band = centring.band(table, rows.clone());
            whitening.apply(&mut band, &[]);
            for (j, gaps) in table.gaps_in(rows).into_iter().enumerate() {
                gaps.into_iter().for_each(|row| band[(row as usize, j)] = 0.0);
            }
            band
        });
        let Weighed { weights, regressors, .. } = centring.weighed;
        let factors: Vec<f64> =
            (0..table.rows).map(|row| Distances::factor(weights[row], regressors.leverage(row))).collect();
        let measure = |weights: &[f64]| Distances::new(table, &self.residuals, &factors, weights);
        match Some(measure(self.declared)).filter(|plain| !plain.share_a_scale(self.declared)) {
            Some(plain) => (plain, false),
            None => (measure(weights), true),
        }
    }

    /// Counts the rows again, from regressions that go by their present `worth`.
    pub fn relate(&mut self, worth: &mut Worth, weighed: &Weighed) -> Result<()> {
        self.go_on()?;
        let table = &self.table;
        let centring = Centring::new(table, weighed).beside_causes(self.observations.latent.hidden);
        let whitening = Whitening::new(&centring.correlations, worth.count);
        self.residuals.fill(table, &|rows| {
            let mut band = centring.band(table, rows.clone());
            whitening.apply(&mut band, &table.gaps_in(rows));
            band
        });
        let scales = self.residuals.standardise();
        let residuals = &self.residuals;
        let own = residuals.own();
        let all_own: f64 = own.iter().sum();
        let mut inflation = self.of_weights(&own, worth.tails.as_ref());
        if matches!(self.scrutiny, Scrutiny::Weights | Scrutiny::Tails) || !all_own.is_normal() {
            worth.settle(inflation);
            return Ok(());
        }

        let design = self.observations.design;
        let units =
            design.sampling_units.or(design.units).filter(|units| units.iter().any(|&unit| unit != units[0]));
        let all = related::among(residuals, &own, &Vec::from_iter(0..table.rows));
        let mean_beside = |related: &[Shared]| {
            let related: Shared = related.iter().copied().sum();
            (all.sum - related.sum) / (all.pairs - related.pairs).max(1.0)
        };
        let in_units = units.map_or(Shared::default(), |units| related::within_units(residuals, &own, units));
        let (reach, nearby) = related::between_neighbours(residuals, units, mean_beside(&[in_units]));
        self.go_on()?;
        let search = Search::new(residuals, Relations { units, reach });
        let steps = Steps {
            table,
            declared: self.declared,
            centring: &centring,
            whitening: &whitening,
            scales: &scales,
        };
        let copies = search.excess(&own, || Copula::new(steps, worth.count));
        let unrelated = mean_beside(&[in_units, nearby, Shared { sum: copies * all_own, pairs: 0.0 }]);
        let [in_units, nearby] =
            [in_units, nearby].map(|own| ((own.sum - own.pairs * unrelated) / all_own).max(0.0));

        // Taking out means makes rows alike, and the degrees of freedom have paid for that much already.
        let left: f64 = (0..table.rows).map(|row| (1.0 - weighed.regressors.leverage(row)).powi(2)).sum();
        let shared = in_units + nearby + copies;
        let factor = (1.0 + shared) * left / worth.freedom as f64;
        worth.look_alikes = if factor > HARMFUL && copies > 0.0 { search.look_alikes() } else { Vec::new() };
        if factor > HARMFUL {
            // The sampler draws the unknown cells of related rows apart, which averages away noise that they would share.
            let unseen = 1.0 - table.seen.powi(2);
            let each = (1.0 + unseen) * (factor - 1.0) * inflation.total() / shared;
            let margin = (MARGIN * factor / worth.freedom as f64).min(MOST_MARGIN);
            let uncentred = design.sampling_units.map(|units| related::members(units).len() as f64);
            let margin_of_units = uncentred.map_or(margin, |units| margin.max(MARGIN_OF_UNITS / units));
            inflation.units = (1.0 + margin_of_units) * each * in_units;
            inflation.neighbours = (1.0 + margin) * each * nearby;
            inflation.copies = (1.0 + margin) * each * copies;
        }
        worth.settle(inflation);
        Ok(())
    }

    /// Gives what the weights add to the noise of rows that each have their `own` K.
    fn of_weights(&self, own: &[f64], tails: Option<&Tails>) -> Inflation {
        let once_weighted: f64 = own.iter().zip(self.declared).map(|(own, weight)| own / weight).sum();
        let by_kish = dot(self.declared, self.declared) / own.len() as f64;
        let unequal = (own.iter().sum::<f64>() / once_weighted).max(by_kish);
        let tails = tails.map_or(0.0, |tails| tails.inflation - 1.0);
        Inflation { weights: unequal - 1.0, tails: unequal * tails, ..Inflation::default() }
    }

    /// Lowers the `worth` of ordinal rows that are few for their variables. Even independent ones are then at the edge of the
    /// stated rate, and units, weights or relations would take them past it.
    pub fn allow_for_ordinal(&self, worth: &mut Worth) {
        let kept = self.table.fineness.powi(2);
        let (size, rows) = match self.observations.design.units {
            Some(_) => (ORDINAL_MARGIN_IN_UNITS, kept * worth.count as f64),
            None => (ORDINAL_MARGIN, worth.count as f64),
        };
        let margin = size * (1.0 - kept) * (self.observations.variables as f64 / rows).min(MOST_CROWDING);
        if 1.0 + margin > HARMFUL {
            worth.settle(Inflation { ordinal: margin * worth.inflation.total(), ..worth.inflation });
        }
    }

    /// Lowers the `worth` of a comparison's group to what the spread of its edges between `units` allows.
    pub fn compare(&self, worth: &mut Worth, weighed: &Weighed, units: &[u32]) {
        let centring = Centring::new(&self.table, weighed);
        let factor = subjects::inflation(&self.table, &centring, units, worth.freedom, worth.count);
        if factor > HARMFUL * worth.inflation.total() {
            worth.settle(Inflation { subjects: factor - worth.inflation.total(), ..worth.inflation });
        }
    }
}
