//! The steps from arguments to a task that the command, Python and R share.

use std::{collections::HashSet, io, path::Path};

use pfgraph_data::{Grouping, Timing};
use pfgraph_text::Setting;

use crate::{
    Analysis, Annotation, Existing, Input, Result, Structure, folder::open, refusal, refuse, settings::Given,
};

/// These say when the rows of a diary were recorded, and are no part of an analysis.
const TIMING: [&str; 2] = ["time", "day"];

/// Gives the table at a path of the command line, in which "-" is standard input.
pub(super) fn input(path: &Path) -> Input<'static> {
    if path == Path::new("-") { Input::stream(io::stdin()).named("standard input") } else { path.into() }
}

/// Starts from the fit that it is to be `like`, if any, and changes only what is given.
pub fn analysis(
    like: Option<&Path>,
    without: &[String],
    given: Vec<Given>,
    annotation: Option<Annotation>,
) -> Result<Analysis> {
    let mut analysis = like.map(Analysis::like).transpose()?.unwrap_or_default();
    for setting in without.iter().filter(|setting| !TIMING.contains(&setting.as_str())) {
        analysis = analysis.without(&setting.replace('-', "_"))?;
    }
    analysis.annotation = annotation.or(analysis.annotation);
    Ok(Given::apply(given, analysis))
}

/// Does the same for the columns of a diary's times. A list of `days` is split at its commas when the table is read.
pub fn timing(
    like: Option<&Path>,
    without: &[String],
    time: Option<String>,
    days: Vec<String>,
) -> Result<Timing> {
    let mut timing =
        like.map(open::record).transpose()?.and_then(|own| own.settings.timing).unwrap_or_default();
    let [keeps_time, keeps_days] = TIMING.map(|setting| !without.iter().any(|own| own == setting));
    timing.time = time.or(timing.time.filter(|_| keeps_time));
    if !days.is_empty() || !keeps_days {
        timing.day = days;
    }
    Ok(timing)
}

pub fn existing(resume: bool, overwrite: bool) -> Result<Existing> {
    let cause = "a fit cannot be both resumed and replaced";
    match (resume, overwrite) {
        (true, true) => refuse(cause, "leave out {} or {}", &["resume", "overwrite"].map(Setting::on)),
        (true, false) => Ok(Existing::Resume),
        (false, true) => Ok(Existing::Overwrite),
        (false, false) => Ok(Existing::Refuse),
    }
}

/// Gives the labels in the setting `groups`. One that is given alone is a list.
fn labels_in(groups: &[String]) -> Vec<&str> {
    match groups {
        [list] => list.split(',').map(str::trim).collect(),
        each => each.iter().map(String::as_str).collect(),
    }
}

/// Gives the two labels of a contrast.
pub fn contrasted(groups: &[String]) -> Result<[&str; 2]> {
    labels_in(groups).try_into().map_err(|all: Vec<_>| {
        let cause = format!("a contrast takes two groups, not {}", all.len());
        refusal("groups", cause, "Give them as {}", &[Setting::word("groups", "A,B")])
    })
}

/// Gives what to compare: the groups of one table's columns `by`, or `tables` that have these `labels`. The
/// `groups` choose among the labels, or replace them if they are none of those.
pub fn compared<'a>(
    mut tables: Vec<Input<'a>>,
    mut labels: Vec<String>,
    by: &[String],
    groups: &[String],
) -> Result<(Input<'a>, Structure)> {
    let groups = labels_in(groups);
    let mut grouping = Grouping::by(by.first().map_or("", String::as_str));
    grouping.crossed_with = by.iter().skip(1).cloned().collect();
    match &groups[..] {
        [] => {}
        [_] => {
            let cause = "a comparison takes two groups or more, not 1";
            return Err(refusal("groups", cause, "Give them as {}", &[Setting::word("groups", "A,B")]));
        }
        [first, second, further @ ..] => {
            grouping = further.iter().fold(grouping.of(first, second), |own, group| own.and(group));
        }
    }
    let structure = Structure::groups(grouping);
    match (tables.len(), by.first()) {
        (1, Some(_)) => Ok((tables.remove(0), structure)),
        (..2, _) => {
            let remedy = "Name their column with {}, or give a table for each";
            Err(refusal("groups", "nothing says what the groups are", remedy, &[Setting::named("by")]))
        }
        _ => {
            if groups.len() == tables.len() && !labels.iter().any(|label| groups.contains(&&**label)) {
                labels = groups.into_iter().map(String::from).collect();
            }
            Ok((Input::groups(labels.into_iter().zip(tables)), structure))
        }
    }
}

/// Labels tables by their files' names without the ending, or by their whole paths if two of those names are the same.
pub fn labels(paths: &[impl AsRef<Path>]) -> Vec<String> {
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let are_alike =
        HashSet::<String>::from_iter(paths.iter().map(|path| stem(path.as_ref()))).len() < paths.len();
    let label = |path: &Path| if are_alike { path.display().to_string() } else { stem(path) };
    paths.iter().map(|path| label(path.as_ref())).collect()
}
