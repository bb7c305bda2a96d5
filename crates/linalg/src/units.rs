//! Regressors that each unit of the rows has for itself, such as its mean and its trend.

use crate::{Basis, magnitude};

/// A column with less than this share of its length outside the earlier ones depends on them.
const DEPENDENT: f64 = 1e-10;

/// These orthonormal directions are each zero outside one unit. Their time and memory go by the rows, however many
/// units there are. The default has no direction.
#[derive(Clone, Debug, Default)]
pub struct UnitBasis {
    /// This numbers each row's unit, from 0.
    unit_of: Vec<u32>,
    units: usize,
    /// Each family holds one direction for every unit, as an entry for every row.
    families: Vec<Vec<f64>>,
    rank: usize,
}

impl UnitBasis {
    /// Spans each of the `columns` within each unit. `unit_of` numbers each row's unit, from 0.
    ///
    /// # Panics
    /// It panics if a column is shorter than `unit_of`.
    pub fn spanning(unit_of: Vec<u32>, columns: Vec<Vec<f64>>) -> Self {
        let units = unit_of.iter().max().map_or(0, |&last| last as usize + 1);
        let mut basis = Self { unit_of, units, ..Self::default() };
        for mut column in columns {
            let before = basis.squares(&column);
            (0..2).for_each(|_| basis.remove_from(&mut column));
            let scale = |(left, whole): (f64, f64)| match left > DEPENDENT * DEPENDENT * whole {
                true => left.sqrt().recip(),
                false => 0.0,
            };
            let scales: Vec<f64> = basis.squares(&column).into_iter().zip(before).map(scale).collect();
            column.iter_mut().zip(&basis.unit_of).for_each(|(x, &unit)| *x *= scales[unit as usize]);
            basis.rank += scales.iter().filter(|&&scale| scale > 0.0).count();
            basis.families.push(column);
        }
        basis
    }

    /// Gives each unit's sum of squares.
    fn squares(&self, column: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.units];
        self.unit_of.iter().zip(column).for_each(|(&unit, x)| sums[unit as usize] += x * x);
        sums
    }

    /// Gives the number of directions that are not zero.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// Gives the number of a column's coefficients, which counts the directions that are zero too.
    pub fn width(&self) -> usize {
        self.units * self.families.len()
    }

    /// Gives the place among the coefficients, and the entry, of each direction that reaches a row.
    ///
    /// # Panics
    /// It panics if there is no such row.
    pub fn entries(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let families = self.families.iter().enumerate();
        families.map(move |(at, family)| (at * self.units + self.unit_of[row] as usize, family[row]))
    }

    /// Adds to the `coefficients` those of a `column`.
    ///
    /// # Panics
    /// It panics if there are not [`width`](Self::width) coefficients.
    pub fn add_coefficients(&self, column: &[f64], coefficients: &mut [f64]) {
        for (at, family) in self.families.iter().enumerate() {
            let own = &mut coefficients[at * self.units..];
            for ((&unit, entry), x) in self.unit_of.iter().zip(family).zip(column) {
                own[unit as usize] += entry * x;
            }
        }
    }

    /// Takes the directions, times their `coefficients`, from a `column`.
    ///
    /// # Panics
    /// It panics if there are not [`width`](Self::width) coefficients.
    pub fn subtract(&self, coefficients: &[f64], column: &mut [f64]) {
        for (at, family) in self.families.iter().enumerate() {
            let own = &coefficients[at * self.units..];
            for ((&unit, entry), x) in self.unit_of.iter().zip(family).zip(&mut *column) {
                *x -= entry * own[unit as usize];
            }
        }
    }

    /// Takes out of a column all that lies along the directions.
    pub fn remove_from(&self, column: &mut [f64]) {
        let mut coefficients = vec![0.0; self.width()];
        self.add_coefficients(column, &mut coefficients);
        self.subtract(&coefficients, column);
    }

    /// Spans what some `covariates` have outside the directions. One that has only rounding error there adds nothing.
    pub fn basis_beside(&self, covariates: impl Iterator<Item = Vec<f64>>) -> Basis {
        let mut basis = Basis::thorough();
        for mut covariate in covariates {
            let size = magnitude(&covariate);
            covariate.iter_mut().for_each(|x| *x /= size);
            (0..2).for_each(|_| self.remove_from(&mut covariate));
            if magnitude(&covariate) > DEPENDENT {
                basis.extend(&covariate, DEPENDENT);
            }
        }
        basis
    }

    /// Gives the same directions as some of the `rows` see them. They are then no longer orthonormal.
    ///
    /// # Panics
    /// It panics if there is no such row.
    pub fn on_rows(&self, rows: &[usize]) -> Self {
        if self.families.is_empty() {
            return Self::default();
        }
        let part = |family: &Vec<f64>| rows.iter().map(|&row| family[row]).collect();
        Self {
            unit_of: rows.iter().map(|&row| self.unit_of[row]).collect(),
            families: self.families.iter().map(part).collect(),
            ..*self
        }
    }
}

#[test]
fn it_removes_what_an_indicator_and_a_slope_for_each_unit_would() {
    let unit_of: Vec<u32> = (0..20).map(|row| if row == 19 { 3 } else { row % 3 }).collect();
    let column = |value: &dyn Fn(usize) -> f64| (0..20).map(value).collect::<Vec<_>>();
    let within =
        |unit: u32, power: i32| column(&|row| f64::from(unit_of[row] == unit) * (row as f64).powi(power));
    let covariates: Vec<_> = (0..4).flat_map(|unit| [within(unit, 0), within(unit, 1)]).collect();
    let dense = Basis::thorough().spanning(&covariates, &Vec::from_iter(0..20));
    let sparse = UnitBasis::spanning(unit_of.clone(), vec![vec![1.0; 20], column(&|row| row as f64)]);
    assert_eq!([sparse.rank(), dense.rank()], [7, 7]);
    let [mut one, mut other] = [(); 2].map(|()| column(&|row| ((row * row) as f64).sin()));
    sparse.remove_from(&mut one);
    dense.remove_from(&mut other);
    assert!(one.iter().zip(other).all(|(x, y)| (x - y).abs() < 1e-12));
    let others = [column(&|row| 1e9 + f64::from(unit_of[row])), column(&|row| (row as f64).cos())];
    assert_eq!(sparse.basis_beside(others.into_iter()).rank(), 1);
}
