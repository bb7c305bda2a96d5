//! The rows that their weights or their units leave out.

use pfgraph_text::{Message, Setting};

use super::{Recipe, work::Work};
use crate::{
    Error, Table,
    design::{count, sizes},
    listed, quoted,
};

impl Work {
    /// Leaves out the rows that have no weight or are alone in their units, and says what the units are. The `table` knows
    /// the word for a row.
    pub fn settle_design(&mut self, table: &Table, recipe: &Recipe) -> Result<(), Error> {
        if let Some(weights) = self.design.weights.clone() {
            let name = quoted(self.design.weights_name.as_deref().unwrap_or("weights"));
            let has_weight = Vec::from_iter(weights.iter().map(|weight| !weight.is_nan()));
            if let Some(deed) = self.leave_out(table, &has_weight, &format!("with no weight in {name}")) {
                self.remarks.warn(
                    Message::new("weights", deed)
                        .advise("If they belong to the sample, give them weights.", []),
                );
            }
            let counts =
                Vec::from_iter(weights.iter().filter(|weight| !weight.is_nan()).map(|&weight| weight > 0.0));
            if let Some(deed) = self.leave_out(table, &counts, &format!("with a weight of zero in {name}")) {
                self.remarks.note(deed);
            }
        }
        if let Some(units) = &self.design.units {
            let name = if recipe.unit.is_empty() { "the table".into() } else { listed(&recipe.unit) };
            let sizes = sizes(units);
            let has_company = Vec::from_iter(units.iter().map(|&unit| sizes[unit as usize] > 1));
            if let Some(&first) = self.places.first().filter(|_| !has_company.contains(&true)) {
                let first = table.named_place(first);
                let cause = format!(
                    "every unit of {name} has only one row, from {first} on, so there is no graph within them"
                );
                return Err(Message::new("units", cause)
                    .advise("leave out {}", [Setting::named("unit")])
                    .into());
            }
            let reason = format!(
                "alone in their unit of {name}, or without one, since they show nothing within units"
            );
            if let Some(deed) = self.leave_out(table, &has_company, &reason) {
                self.remarks.note(deed);
            }
            let units = sizes.iter().filter(|&&size| size > 1).count();
            self.remarks.note(format!(
                "Centred within the {units} units of {name}, so the graph is the one within them."
            ));
        }
        let Some(units) = self.design.sampling_units.as_deref().map(count) else { return Ok(()) };
        let name = listed(&recipe.sampling_units);
        if units == 1 {
            let cause = format!(
                "all rows are in one sampling unit of {name}, which cannot show how such units differ"
            );
            return Err(Message::new("units", cause)
                .advise("correct {}", [Setting::named("sampling_units")])
                .into());
        }
        self.remarks.note(format!("Took the rows as sampled together in the {units} units of {name}."));
        Ok(())
    }

    /// Leaves the rows that are to be kept. If there are others, it gives a sentence that says they were left out, and why.
    fn leave_out(&mut self, table: &Table, keep: &[bool], reason: &str) -> Option<String> {
        let first = table.named_place(self.places[keep.iter().position(|&keep| !keep)?]);
        self.keep_rows(keep);
        Some(format!("Left out {} row(s) {reason}. The first is on {first}.", keep.len() - self.rows()))
    }
}
