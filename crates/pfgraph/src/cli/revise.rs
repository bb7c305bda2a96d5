//! `pfgraph select` and `pfgraph report`: new outputs from a saved fit.

use anyhow::{Context, Result};

use super::{annotate, arguments, publish, staging::Folder};
use crate::{Rule, SavedFit};

pub fn select(arguments: &arguments::Select) -> Result<()> {
    let folder = Folder::open(&arguments.dir)?;
    let fit = SavedFit::open_with(folder.path(), |record| {
        let selection = record.selection.as_mut().with_context(|| {
            format!(
                "a {} fit has no posterior to select from; fit again with another --lambda",
                record.method
            )
        })?;
        selection.target_fdr = arguments.fdr.unwrap_or(selection.target_fdr);
        selection.rule = match (arguments.epsilon, selection.rule) {
            (None, rule) => rule,
            (Some(epsilon), Rule::Top(_)) => Rule::Top(epsilon),
            (Some(epsilon), Rule::Certain(_) | Rule::Grid) => Rule::Certain(epsilon),
        };
        anyhow::Ok(selection.rule.check(selection.target_fdr)?)
    })?;
    publish::revised(&folder, fit).map(drop)
}

pub fn report(arguments: &arguments::Report) -> Result<()> {
    let folder = Folder::open(&arguments.dir)?;
    let fit = SavedFit::open_with(folder.path(), |record| {
        if let Some(categories) = annotate::read(&arguments.annotation, &record.names)? {
            record.categories = categories;
        }
        anyhow::Ok(())
    })?;
    publish::revised(&folder, fit).map(drop)
}
