//! Finding any variable or pair, selected or not.

use pfgraph_model::Symmetric;
use pfgraph_text::{Message, listed, quoted};

use super::{Fitted, Network};
use crate::{Edge, Result, graph::describe_pairs};

impl Network {
    /// Gives the position of the variable with this name.
    pub fn variable(&self, name: &str) -> Result<usize> {
        self.names().iter().position(|own| own == name).ok_or_else(|| {
            let set_aside = self.record.data.set_aside.iter().find(|own| own.name == name);
            let alike = self.names().iter().find(|own| own.eq_ignore_ascii_case(name.trim()));
            let hint = match (set_aside, alike) {
                (Some(column), _) => format!("it was set aside as {}", column.reason),
                (_, Some(known)) => format!("did you mean {}?", quoted(known)),
                _ => format!("it has {}", listed(self.names())),
            };
            Message::new("no-such-column", format!("the fit has no variable {} ({hint})", quoted(name)))
                .into()
        })
    }

    /// Refuses a position that is no variable's.
    pub fn require_variable(&self, variable: usize) -> Result<()> {
        let variables = self.names().len();
        if variable < variables {
            return Ok(());
        }
        let cause = format!("the fit has no variable at position {variable}, since it has {variables}");
        Err(Message::new("no-such-column", cause).into())
    }

    /// Refuses a pair that is not of two different variables.
    pub fn require_pair(&self, (one, other): (usize, usize)) -> Result<()> {
        self.require_variable(one.max(other))?;
        if one != other {
            return Ok(());
        }
        let cause =
            format!("a pair needs two different variables, and has {} twice", quoted(&self.names()[one]));
        Err(Message::new("settings", cause).into())
    }

    /// Gives what is known of each of some `pairs`, as it would be given of an edge.
    pub fn look_up(&self, pairs: &[(usize, usize)]) -> Result<Vec<Edge>> {
        pairs.iter().try_for_each(|&pair| self.require_pair(pair))?;
        let pairs = Vec::from_iter(
            pairs.iter().map(|&(one, other)| Symmetric::pair_at(Symmetric::position(one, other))),
        );
        match &self.fitted {
            Fitted::Point(point) => Ok(pairs.iter().map(|&(from, to)| point.edge(from, to)).collect()),
            Fitted::Draws { .. } => {
                self.sampled().map(|(posterior, graph)| describe_pairs(posterior, graph, &pairs))
            }
        }
    }
}
