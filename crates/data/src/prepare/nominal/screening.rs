//! Setting aside what the levels of a nominal variable determine, and nominal variables that others determine.

use pfgraph_formats::Watch;
use pfgraph_text::{Message, Setting};

use crate::{
    Error,
    aside::Reason,
    listed,
    prepare::{categories::Categories, dependent, regress, work::Work},
    quoted,
};

impl Categories {
    /// Says whether some `values` vary, but never within a level.
    fn determines(&self, values: &[f64]) -> bool {
        let mut firsts = vec![f64::NAN; self.labels.len()];
        let mut repeats = 0;
        let mut seen =
            self.variable.values.iter().zip(values).filter(|(level, value)| !(*level + *value).is_nan());
        let is_steady = seen.all(|(&level, &value)| {
            let first = std::mem::replace(&mut firsts[level as usize], value);
            repeats += usize::from(!first.is_nan());
            first.is_nan() || first == value
        });
        firsts.retain(|first| !first.is_nan());
        is_steady && repeats > firsts.len() && firsts.iter().any(|&first| first != firsts[0])
    }
}

impl Work {
    /// Sets aside the variables that have one value in each level of a nominal one. It needs their values as they were read.
    pub fn set_level_values_aside(&mut self) -> Result<(), Error> {
        for at in 0..self.nominal.len() {
            let nominal = &self.nominal[at];
            let found = self.positions_where(&|values| nominal.determines(values));
            if !found.is_empty() {
                let names = listed(found.iter().map(|&at| &self.variables[at].name));
                let cause = format!(
                    "Set aside {names}, which the levels of {} determine.",
                    quoted(&nominal.variable.name)
                );
                self.remarks.warn(Message::new("set-aside", cause));
                self.set_aside(Reason::Collinear, &found)?;
            }
        }
        Ok(())
    }

    /// Sets aside each nominal variable that has one level left, or a level that the covariates and the earlier ones determine.
    pub fn screen_nominal(&mut self, watch: &Watch) -> Result<(), Error> {
        let mut kept: Vec<Vec<f64>> = Vec::new();
        for mut nominal in std::mem::take(&mut self.nominal) {
            nominal.put_in_order();
            let mut own = Vec::from_iter(nominal.indicators());
            regress::residualise(&mut Vec::from_iter(&mut own), &self.covariates, &self.design, self.rows());
            let columns = Vec::from_iter(kept.iter().chain(&own).map(Vec::as_slice));
            let is_empty = |column: &Vec<f64>| column.iter().all(|&x| x == 0.0 || x.is_nan());
            let name = quoted(&nominal.variable.name);
            let (reason, warning) = if own.is_empty() {
                (Reason::Constant, Message::new("set-aside", format!("Set aside as constant: {name}.")))
            } else if own.iter().any(is_empty)
                || !dependent::collinear(&columns, &self.covariates, watch)?.is_empty()
            {
                let cause = format!(
                    "Set aside {name}: the covariates, the units or another nominal variable determine some of its levels."
                );
                let remedy = "To keep it, leave those out, as with {}.";
                (
                    Reason::Collinear,
                    Message::new("set-aside", cause).advise(remedy, [Setting::named("exclude")]),
                )
            } else {
                kept.extend(own);
                self.nominal.push(nominal);
                continue;
            };
            self.remarks.warn(warning);
            self.remarks.record(reason, [&nominal.variable.name]);
        }
        self.require_variables()
    }
}
