//! Products with Σ that are wanted at a few variables only.

use super::Covariance;
use crate::{
    linalg::{add_scaled, vectorised},
    short_rows::{GRAIN, Rows},
};

pub(crate) struct Restriction {
    /// These are the variables, which may repeat.
    pub variables: Vec<usize>,
    /// The first so many of them are 0, 1, 2, …, and so need not be looked up.
    in_order: usize,
    /// These are the vectors that Σ holds back, at those variables. There is room for so many, of such a length.
    held: Rows,
    room: [usize; 2],
    coefficients: Vec<f64>,
    product: Vec<f64>,
}

impl Default for Restriction {
    fn default() -> Self {
        Self {
            variables: Vec::new(),
            in_order: 0,
            held: Rows::zeros(0, 0),
            room: [0; 2],
            coefficients: Vec::new(),
            product: Vec::new(),
        }
    }
}

impl Restriction {
    /// Follows a change of the variables or of Σ.
    pub fn begin(&mut self, covariance: &Covariance) {
        let width = self.variables.len().next_multiple_of(GRAIN);
        if self.room[0] < covariance.capacity || self.room[1] < width {
            self.room = [covariance.capacity, width];
            self.held = Rows::zeros(covariance.capacity, width);
        }
        self.product.resize(width, 0.0);
        self.in_order =
            self.variables.iter().enumerate().take_while(|&(at, &variable)| at == variable).count();
        for (k, vector) in
            covariance.held.chunks(covariance.stride).take(covariance.weights.len()).enumerate()
        {
            let (start, rest) = self.held.row_mut(k).split_at_mut(self.in_order);
            start.copy_from_slice(&vector[..self.in_order]);
            rest.iter_mut().zip(&self.variables[self.in_order..]).for_each(|(out, &i)| *out = vector[i]);
        }
    }

    /// Gives Σx at the variables, for a sparse x.
    pub fn times(&mut self, covariance: &Covariance, x: &[(usize, f64)]) -> &[f64] {
        let Covariance { base, held, weights, stride, .. } = covariance;
        let (base, held, stride) = (&**base, &**held, *stride);
        let Self { variables, coefficients, product, .. } = self;
        coefficients.resize(weights.len(), 0.0);
        vectorised!(|| {
            for (k, (coefficient, weight)) in coefficients.iter_mut().zip(weights).enumerate() {
                *coefficient = weight * x.iter().map(|&(i, value)| value * held[k * stride + i]).sum::<f64>();
            }
            self.held.combine(coefficients, 0..product.len(), product);
            for &(i, value) in x {
                if covariance.is_mirrored {
                    let column = &base[i * stride..][..stride];
                    let (start, rest) = product.split_at_mut(self.in_order);
                    add_scaled(start, value, column);
                    rest.iter_mut()
                        .zip(&variables[self.in_order..])
                        .for_each(|(out, &k)| *out += value * column[k]);
                } else {
                    product
                        .iter_mut()
                        .zip(&*variables)
                        .for_each(|(out, &k)| *out += value * base[i.min(k) * stride + i.max(k)]);
                }
            }
        });
        &product[..variables.len()]
    }
}
