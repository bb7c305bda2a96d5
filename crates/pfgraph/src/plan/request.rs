//! All that can be decided, and refused, without the table.

use pfgraph_data::{TopVariance, staged::check_reading};
use pfgraph_model::{Kernel, KnownPairs, Links, Spike};
use pfgraph_text::{Message, Setting};

use super::{Input, Structure, baseline::Baseline, diary, offers::Estimator};
use crate::{
    Analysis, Method, Observer, Result, Rows, Shard, Silent,
    analysis::SelectionRecord,
    refusal, refuse,
    settings::{Entry, SETTINGS},
};

/// A task is an analysis, with what its caller adds.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// This is what to do.
    pub analysis: &'a Analysis,
    /// This makes it a fit, a comparison or a diary.
    pub structure: &'a Structure,
    /// This has it run only some of the chains.
    pub shard: Option<Shard>,
}

impl<'a> Task<'a> {
    /// Makes the task of fitting one whole table.
    pub fn of(analysis: &'a Analysis) -> Self {
        Self { analysis, structure: &Structure::Table, shard: None }
    }

    /// Checks all that can be checked without the table.
    ///
    /// # Errors
    /// It fails if a setting is out of range, contradicts another, or does not suit the method.
    pub fn check(self) -> Result<()> {
        Request::new(self, None, &Silent).map(drop)
    }
}

/// A request is a task that has passed those checks.
pub(crate) struct Request {
    /// That of a comparison or a diary has what their models need.
    pub analysis: Analysis,
    pub structure: Structure,
    pub shard: Option<Shard>,
    pub(super) baseline: Option<Baseline>,
}

impl Request {
    /// The observer hears of settings that the method ignores.
    pub fn new(task: Task, input: Option<&Input>, observer: &dyn Observer) -> Result<Self> {
        let mut analysis = task.analysis.clone();
        let subject = match task.structure {
            Structure::Table => None,
            Structure::Groups(..) => Some("a comparison"),
            Structure::Diary(_) => diary::admit(&analysis).map(|()| Some("a diary"))?,
        };
        if let Some(subject) = subject {
            require_links(&analysis, subject)?;
            analysis.model.kernel = Some(Kernel::Exact);
            analysis.model.links = Some(Links::On);
        }
        check_ranges(&analysis)?;
        check_table(&analysis, input, task.structure)?;
        Estimator::of(&analysis).admit(&analysis)?;
        let baseline = Baseline::new(&analysis)?;
        if let Some(shard) = task.shard {
            check_shard(&analysis, shard)?;
        }
        if baseline.is_none() {
            analysis.model.check_hyperparameters()?;
            let mut options = analysis.options();
            if analysis.model.known.is_some() {
                // One pair stands for the list, which has yet to be read.
                options.settings.known = KnownPairs::new(&[vec![(0, 1)]], &[], &[])?;
            }
            options.settings.check_spike()?;
            options.check()?;
            SelectionRecord::of(&options).changed(analysis.reselection)?;
            if analysis.model.spike == Some(Spike::Off) && options.settings.has_spike() {
                let cause = format!(
                    "The prior {} has a spike of its own, and keeps it.",
                    options.settings.prior.name()
                );
                let remedy = [Setting::named("spike"), Setting::word("prior", "horseshoe")];
                let advice = "Leave out {}, or choose a continuous prior, such as {}.";
                observer.warning(&Message::new("ignored", cause).advise(advice, remedy));
            }
        } else if let Some(warning) = ignored(&analysis) {
            observer.warning(&warning);
        }
        Ok(Self { analysis, structure: task.structure.clone(), shard: task.shard, baseline })
    }
}

fn check_ranges(analysis: &Analysis) -> Result<()> {
    if let Some(limit) = analysis.max_memory.filter(|limit| limit.is_nan() || *limit <= 0.0) {
        let cause = format!("the limit on memory is {limit}");
        return refuse(cause, "{} must be a positive number of gigabytes", &[Setting::named("max_memory")]);
    }
    if let Some(TopVariance::Percent(percent)) = analysis.preparation.top_variance
        && !(percent > 0.0 && percent <= 100.0)
    {
        let cause = format!("the share of the variables to keep is {percent}%");
        return refuse(cause, "{} must be above 0% and at most 100%", &[Setting::named("top_variance")]);
    }
    let given = || SETTINGS.iter().filter(|entry| entry.serves(analysis.method) && entry.is_given(analysis));
    let rivals =
        |entry: &Entry| Some([entry.name, given().find(|other| entry.rival == Some(other.name))?.name]);
    let Some(names) = given().find_map(rivals) else { return Ok(()) };
    refuse("one choice is given twice", "leave out {} or {}", &names.map(Setting::named))
}

/// Checks how the table is to be read, prepared and put in groups.
fn check_table(analysis: &Analysis, input: Option<&Input>, structure: &Structure) -> Result<()> {
    analysis.preparation.check().map_err(|error| error.message())?;
    if input.is_none_or(Input::is_read) {
        check_reading(&analysis.reading_of(0), &analysis.preparation).map_err(|error| error.message())?;
    }
    if !analysis.preparation.sampling_units.is_empty()
        && analysis.method == Method::Pf
        && analysis.options().rows == Rows::Independent
    {
        let remedy = [Setting::word("rows", "auto"), Setting::named("sampling_units")];
        return refuse(
            "rows that were sampled together are not independent",
            "use {}, or leave out {}",
            &remedy,
        );
    }
    let Some(labels) = input.map(Input::labels) else { return Ok(()) };
    let counts = analysis.group_samples.len();
    if counts > 0 && counts != labels.len() {
        let cause =
            format!("there are {counts} numbers of observations, for {} table(s)", labels.len().max(1));
        return refuse(cause, "give one for each in {}", &[Setting::named("samples")]);
    }
    let repeated = (0..labels.len()).find(|&at| labels[..at].contains(&labels[at]));
    let (cause, remedy) = match (structure, repeated) {
        _ if labels.is_empty() => return Ok(()),
        (&Structure::Groups(_, most), _) if !(2..=most).contains(&labels.len()) => {
            let range = if most == 2 { "two".into() } else { format!("from 2 to {most}") };
            (format!("a comparison takes {range} groups, not {}", labels.len()), "Give a table for each")
        }
        (Structure::Groups(..), Some(at)) => {
            (format!("two groups are both {:?}", labels[at]), "Give each a label of its own")
        }
        (Structure::Groups(..), None) => return Ok(()),
        _ => ("a fit takes one table, and not one for each group".into(), "Compare them instead"),
    };
    Err(refusal("groups", cause, remedy, &[]))
}

/// Refuses another model than the one with links, which the `subject` needs.
fn require_links(Analysis { method, model, .. }: &Analysis, subject: &str) -> Result<()> {
    let unserved = [
        ("method", *method != Method::Pf),
        ("preset", model.preset.is_some()),
        ("kernel", model.kernel.is_some_and(|kernel| kernel != Kernel::Exact)),
        ("links", model.links == Some(Links::Off)),
        ("diagonal", model.diagonal.is_some()),
    ];
    let Some((name, _)) = unserved.into_iter().find(|given| given.1) else { return Ok(()) };
    let cause = format!("{subject} needs the model with links, and its exact kernel");
    refuse(cause, "Leave out {}", &[Setting::named(name)])
}

fn check_shard(analysis: &Analysis, Shard { count, .. }: Shard) -> Result<()> {
    let settings = analysis.options().settings;
    if analysis.method != Method::Pf {
        refuse("a baseline has no chains to share out", "Leave out {}", &[Setting::named("shard")])
    } else if settings.iterations.is_none() {
        let cause = "shards cannot see each other's chains, and so cannot tell when the graph is stable";
        refuse(cause, "Give them all the same length with {}", &[Setting::named("iterations")])
    } else if settings.chains < count {
        let cause = format!("{count} shards need as many chains, and there are {}", settings.chains);
        refuse(cause, "Give them all {}", &[Setting::number("chains", count as f64)])
    } else {
        Ok(())
    }
}

/// Warns of the sampler's settings that a baseline was given.
fn ignored(analysis: &Analysis) -> Option<Message> {
    let merged = analysis.clone().selecting(analysis.reselection);
    let is_unused = |entry: &&Entry| !entry.serves(analysis.method) && entry.is_given(&merged);
    let unused: Vec<Setting> =
        SETTINGS.iter().filter(is_unused).map(|entry| Setting::named(entry.name)).collect();
    let cause = format!("The method {} samples no posterior.", analysis.method.name());
    let remedy = format!("Leave out {}, which it ignores.", vec!["{}"; unused.len()].join(", "));
    (!unused.is_empty()).then(|| Message::new("ignored", cause).advise(&remedy, unused))
}
