//! A diary as the likelihood needs it: each variable in units of its spread within persons.

use pfgraph_linalg::magnitude;
use pfgraph_priors::Generator;
use rand::SeedableRng;

use super::Layout;
use crate::{
    Error, Result, ensure,
    observed::layers::{BATCH, ordinal},
};

/// A diary needs so many rows that follow another.
const FEWEST_PAIRS: usize = 5;

/// These are the rows of a diary, sorted by person and then by time.
#[derive(Clone, Copy, Debug)]
pub struct Entries<'a> {
    /// These are the rows one after another. NaN is missing.
    pub values: &'a [f64],
    /// Each row has so many values.
    pub variables: usize,
    /// These variables are known only by their order.
    pub ordinal: &'a [usize],
    /// This numbers each row's person.
    pub persons: &'a [u32],
    /// A row comes straight after the one before if its time is the next whole number.
    pub times: &'a [i64],
    /// Each has a number for every row.
    pub covariates: &'a [Vec<f64>],
    /// Each person has a linear trend of their own in this.
    pub clock: Option<&'a [f64]>,
}

/// A cell that the sampler draws lies between its bounds.
#[derive(Clone, Copy, Debug)]
pub(super) struct OpenCell {
    pub row: u32,
    pub person: u32,
    pub bounds: [f32; 2],
}

/// These cells of one variable are independent given all the others, since no two are in neighbouring rows.
#[derive(Clone, Debug)]
pub(super) struct OpenCells {
    pub variable: usize,
    pub cells: Vec<OpenCell>,
}

/// This is what was not seen of one variable.
#[derive(Clone, Debug, Default)]
pub(crate) struct Unseen {
    /// Each row has the ends of its cell's interval, unless the cell was seen exactly.
    pub bounds: Vec<Option<[f64; 2]>>,
    /// Two levels say nothing of a variable's scale, so its variance over all rows is taken as observed to be this.
    pub variance: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Diary {
    pub layout: Layout,
    /// These are the rows one after another. A cell that the sampler draws holds its starting value.
    pub values: Vec<f64>,
    pub(super) open: Vec<OpenCells>,
    /// Each variable has its [observed variance](Unseen::variance), or none.
    pub(super) anchors: Vec<Option<f64>>,
    /// Each variable has this prior variance for a covariate's effect, and for a mean if there is no graph between persons.
    pub(super) widths: Vec<f64>,
    /// Each variable was divided by this.
    pub(super) scales: Vec<f64>,
    /// This is the mean share of a variable's latent variance within persons that is seen.
    pub(super) information: f64,
    /// This is the like share of a person's mean, of which their rows give only an estimate.
    pub(super) reliability: f64,
    /// This says whether some persons may fluctuate more than others.
    pub(super) has_volatility: bool,
    /// The evidence on Ω is divided by this, …
    pub(super) inflation: f64,
    /// … and that on the lags by this.
    pub(super) lag_inflation: f64,
}

/// This is one variable, standardised.
struct Variable {
    values: Vec<f64>,
    unseen: Unseen,
    width: f64,
    scale: f64,
    information: f64,
}

impl Entries<'_> {
    fn check(&self) -> Result<()> {
        let rows = self.persons.len();
        let mut lists = self.covariates.iter().map(Vec::as_slice).chain(self.clock);
        let fit = self.variables >= 2
            && self.values.len() == rows * self.variables
            && self.times.len() == rows
            && self.ordinal.iter().all(|&variable| variable < self.variables)
            && !self.values.iter().any(|x| x.is_infinite())
            && lists.all(|list| list.len() == rows && list.iter().all(|x| x.is_finite()));
        ensure!(
            fit,
            Data,
            "a diary needs a person, a time and finite values of 2 or more variables in each row"
        );
        let key = |row: usize| (self.persons[row], self.times[row]);
        let is_sorted = (1..rows).all(|row| key(row - 1) < key(row));
        ensure!(is_sorted, Data, "the rows of a diary must be in order of person and time, without repeats");
        Ok(())
    }

    fn standardise(&self, variable: usize, layout: &Layout, rng: &mut Generator) -> Result<Variable> {
        let mut values = layout.spread_out(|row| self.values[row * self.variables + variable]);
        let open = |x: &f64| x.is_nan().then_some([f64::NEG_INFINITY, f64::INFINITY]);
        let mut bounds = Vec::from_iter(values.iter().map(open));
        let is_ordinal = self.ordinal.contains(&variable);
        let levels = is_ordinal.then(|| ordinal::start(&mut values, &vec![1.0; layout.rows()], rng));
        let levels = levels.transpose()?;
        for &(row, ends) in levels.iter().flat_map(|levels| &levels.seen) {
            bounds[row] = Some(ends.map(|end| values[row] + end));
        }
        let size = magnitude(&values);
        let (mean, variance) = moments(values.iter().map(|x| x / size));
        let mut residuals = Vec::from_iter(values.iter().map(|x| x / size - mean));
        let fit = layout.fit_roughly(&mut residuals);
        if fit.deviation <= 1e-12 * variance.sqrt() {
            return Err(Error::Data(format!("column {} does not vary within persons", variable + 1)));
        }
        let standardised = |x: f64| (x / size - mean) / fit.deviation;
        for (rows, mean) in layout.persons.iter().zip(&fit.means) {
            let filled = |x: f64| if x.is_nan() { mean / fit.deviation } else { standardised(x) };
            values[rows.clone()].iter_mut().for_each(|x| *x = filled(*x));
        }
        bounds.iter_mut().flatten().for_each(|ends| *ends = ends.map(standardised));
        let width = variance / fit.deviation.powi(2);
        let is_binary = levels.as_ref().is_some_and(|levels| levels.count == 2);
        Ok(Variable {
            values,
            unseen: Unseen { bounds, variance: is_binary.then_some(width) },
            width,
            scale: size * fit.deviation,
            information: levels.map_or(1.0, |levels| (1.0 - levels.within * width).max(0.1)),
        })
    }
}

/// Gives the mean and the variance of the values that are not NaN.
fn moments(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let seen = values.filter(|x| !x.is_nan());
    let count = seen.clone().count().max(1) as f64;
    let mean = seen.clone().sum::<f64>() / count;
    (mean, seen.map(|x| (x - mean).powi(2)).sum::<f64>() / count)
}

impl Diary {
    pub fn new(entries: Entries, has_volatility: bool) -> Result<Self> {
        entries.check()?;
        let layout =
            Layout::new(entries.persons, entries.times).with_regressors(entries.covariates, entries.clock);
        let pairs = layout.pairs();
        let needed = format!("at least {FEWEST_PAIRS} are needed");
        ensure!(pairs >= FEWEST_PAIRS, Data, "only {pairs} row(s) follow another in time, and {needed}");
        let mut rng = Generator::seed_from_u64(1);
        let variables = (0..entries.variables).map(|j| entries.standardise(j, &layout, &mut rng));
        let variables = variables.collect::<Result<Vec<_>>>()?;
        let row = |row: usize| variables.iter().map(move |variable| variable.values[row]);
        let values = (0..layout.rows()).flat_map(row).collect();
        let unseen = Vec::from_iter(variables.iter().map(|variable| &variable.unseen));
        Ok(Self {
            widths: variables.iter().map(|variable| variable.width).collect(),
            scales: variables.iter().map(|variable| variable.scale).collect(),
            information: variables.iter().map(|own| own.information).sum::<f64>() / variables.len() as f64,
            ..Self::raw(layout, values, &unseen, has_volatility)
        })
    }

    /// Takes the `values` as they are, with what is `unseen` of each variable.
    pub fn raw(layout: Layout, values: Vec<f64>, unseen: &[&Unseen], has_volatility: bool) -> Self {
        let owner = |(person, rows): (usize, &std::ops::Range<usize>)| vec![person as u32; rows.len()];
        let owners = Vec::from_iter(layout.persons.iter().enumerate().flat_map(owner));
        let mut open = Vec::new();
        // The rows of a block stay in the cache while each variable has its turn.
        for block in (0..layout.rows()).step_by(2 * BATCH) {
            for (first, variable) in (block..block + 2).flat_map(|at| (0..unseen.len()).map(move |j| (at, j)))
            {
                let cell = |row: usize| {
                    let bounds = unseen[variable].bounds[row]?.map(|end| end as f32);
                    Some(OpenCell { row: row as u32, person: owners[row], bounds })
                };
                let rows = (first..layout.rows().min(block + 2 * BATCH)).step_by(2);
                let cells = Vec::from_iter(rows.filter_map(cell));
                open.extend((!cells.is_empty()).then_some(OpenCells { variable, cells }));
            }
        }
        Self {
            values,
            open,
            anchors: unseen.iter().map(|own| own.variance).collect(),
            widths: vec![1.0; unseen.len()],
            scales: vec![1.0; unseen.len()],
            information: 1.0,
            reliability: 1.0,
            has_volatility: has_volatility && layout.persons.len() > 1,
            inflation: 1.0,
            lag_inflation: 1.0,
            layout,
        }
    }

    pub fn variables(&self) -> usize {
        self.scales.len()
    }

    pub fn persons(&self) -> usize {
        self.layout.persons.len()
    }

    /// Gives the degrees of freedom that the rows are worth for Ω.
    pub fn count(&self) -> usize {
        ((self.layout.pairs() as f64 / self.inflation).round() as usize).max(FEWEST_PAIRS)
    }
}
