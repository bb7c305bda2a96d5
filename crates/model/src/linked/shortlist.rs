//! The candidates that one row's regression has, when each is tried at its [rate](crate::links::PairRates).

use pfgraph_priors::Generator;
use rand::Rng;

use super::{columns::Columns, part::RowPart, precision::LinkedPrecision};
use crate::{
    chain::{Restriction, SparseLoadings},
    links::ALWAYS,
    regression::Gram,
};

/// A column's rate is the sum of those of its variables. That of a column with only one is this many times less, since a link
/// would nearly always do better.
const ALONE: u32 = 4;

/// A row whose mean rate is above this has all of its links listed, which is quicker than to pick some out.
const MOSTLY: f64 = 0.5;

pub(super) struct Shortlist {
    /// These are in order, so the first so many `links` come before the columns.
    pub candidates: Vec<usize>,
    pub links: usize,
    /// Every candidate has its rate here, whether it is listed or not.
    rates: Vec<u8>,
    /// This has −log q for each rate.
    boosts: [f64; ALWAYS as usize + 1],
    /// A candidate is listed if its ticket is below its rate.
    tickets: Vec<u8>,
    sums: Vec<u32>,
    /// Each entry of the listed columns has its column's place in the list, and its value.
    entries: Vec<(usize, f64)>,
    /// This is Σ' on the variables of the links, and then on those of the entries.
    covariance: Restriction,
    vector: Vec<(usize, f64)>,
}

impl Shortlist {
    pub fn new(candidates: usize) -> Self {
        Self {
            candidates: Vec::new(),
            links: 0,
            rates: vec![0; candidates],
            boosts: std::array::from_fn(|rate| (f64::from(ALWAYS) / rate as f64).ln()),
            tickets: vec![0; candidates],
            sums: Vec::new(),
            entries: Vec::new(),
            covariance: Restriction::default(),
            vector: Vec::new(),
        }
    }

    /// Lists the `terms` of a row that is out, and each other candidate at its rate. Its `pairs` have their rates.
    pub fn choose(
        &mut self,
        part: &RowPart,
        pairs: &[u8],
        terms: impl Iterator<Item = usize>,
        rng: &mut Generator,
    ) {
        let table = sparse(&part.precision.columns);
        let variables = pairs.len();
        let (of_links, of_columns) = self.rates.split_at_mut(variables);
        if pairs.iter().map(|&rate| usize::from(rate)).sum::<usize>() as f64
            > MOSTLY * (variables * usize::from(ALWAYS)) as f64
        {
            of_links.fill(ALWAYS);
        } else {
            of_links.copy_from_slice(pairs);
        }
        // The row's own link is barred, but keeps the others in their places.
        of_links[part.variable] = ALWAYS;
        table.add_up(pairs, &mut self.sums);
        for (column, (rate, &sum)) in of_columns.iter_mut().zip(&self.sums).enumerate() {
            let own = if table.size(column) > 1 { sum } else { sum / ALONE };
            *rate = own.clamp(1, ALWAYS.into()) as u8;
        }
        rng.fill_bytes(&mut self.tickets);
        self.tickets.iter_mut().for_each(|ticket| *ticket %= ALWAYS);
        terms.for_each(|term| self.tickets[term] = 0);
        // No processor could foresee a branch on each ticket.
        self.candidates.resize(self.rates.len(), 0);
        let mut count = 0;
        for (candidate, (ticket, rate)) in self.tickets.iter().zip(&self.rates).enumerate() {
            self.candidates[count] = candidate;
            count += usize::from(ticket < rate);
        }
        self.candidates.truncate(count);
        self.links = self.candidates.partition_point(|&candidate| candidate < variables);

        let support = &mut self.covariance.variables;
        support.clear();
        support.extend(&self.candidates[..self.links]);
        self.entries.clear();
        for (place, candidate) in self.candidates.iter().enumerate().skip(self.links) {
            for (variable, value) in table.column(candidate - variables) {
                support.push(variable);
                self.entries.push((place, value));
            }
        }
        self.covariance.begin(&part.precision.covariance);
    }

    /// Gives each listed candidate, with what its log odds gain.
    pub fn boosted(&self) -> impl Iterator<Item = (usize, f64)> {
        self.candidates.iter().map(|&candidate| (candidate, self.boosts[usize::from(self.rates[candidate])]))
    }

    /// Sets `fitted` to Gθ over all the candidates, listed or not.
    pub fn fit(&mut self, part: &mut RowPart, terms: &[(usize, f64)], fitted: &mut [f64]) {
        self.expand(part, terms);
        let LinkedPrecision { columns, covariance, variances, .. } = &mut *part.precision;
        let (links, loadings) = fitted.split_at_mut(variances.len());
        links.fill(0.0);
        covariance.add_product(&self.vector, links);
        links[part.variable] = 0.0;
        columns.project(links, loadings);
    }

    /// Sets `vector` to a·Xθ, for the `terms` of θ.
    #[inline(always)]
    fn expand(&mut self, part: &RowPart, terms: &[(usize, f64)]) {
        self.vector.clear();
        for &(candidate, value) in terms {
            let weight = part.scale * value;
            match candidate.checked_sub(part.precision.variances.len()) {
                None => self.vector.push((candidate, weight)),
                Some(column) => {
                    self.vector
                        .extend(sparse(&part.precision.columns).column(column).map(|(i, x)| (i, weight * x)));
                }
            }
        }
    }
}

fn sparse(columns: &Columns) -> &SparseLoadings {
    match columns {
        Columns::Sparse { table, .. } => table,
        Columns::Dense { .. } => unreachable!("a chain with a dense Λ has no rates"),
    }
}

/// This is G among the listed candidates, which go by their places in the list.
pub(super) struct Listed<'a, 'b>(pub &'a mut Shortlist, pub &'a RowPart<'b>);

impl Gram for Listed<'_, '_> {
    fn row(&mut self, place: usize, out: &mut [f64]) {
        let Self(list, part) = self;
        list.expand(part, &[(list.candidates[place], 1.0)]);
        let (of_links, of_entries) =
            list.covariance.times(&part.precision.covariance, &list.vector).split_at(list.links);
        out[..list.links].copy_from_slice(of_links);
        out[list.links..].fill(0.0);
        list.entries
            .iter()
            .zip(of_entries)
            .for_each(|(&(column, value), product)| out[column] += value * product);
    }
}
