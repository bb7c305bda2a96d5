//! Tables that are not Gaussian rows: what a method can take of them, and the hidden causes.

use pfgraph_data::{Ordinal, Prepared, Recipe};
use pfgraph_model::{Data, Kernel, Latent};
use pfgraph_text::{Message, Setting};

use super::{Analysis, Hidden, Method, memory::Limit};
use crate::{Error, Observer, Options, observer::Hooks, results::phrases::counted};

/// Unless it is asked to, a fit looks for hidden causes only among this many variables.
const MOST_CHECKED: usize = 1000;

/// The warnings whose remedies only the exact kernel can follow.
const NEED_THE_LATENT_TABLE: [&str; 4] = ["few-values", "tied-values", "constant-sum", "unequal-totals"];

/// The warnings of something that would pass for a hidden cause.
const LIKE_A_CAUSE: [&str; 6] =
    ["tied-values", "few-values", "constant-sum", "unequal-totals", "serial-rows", "sorted-rows"];

/// What keeps the analysis from drawing a latent table, and the setting that would let it.
fn obstacle(analysis: &Analysis) -> Option<(&'static str, Setting)> {
    if analysis.method != Method::Pf {
        return Some(("a baseline", Setting::word("method", "pf")));
    }
    let kernel = match analysis.model.options(analysis.selection, analysis.seed).settings.kernel {
        Kernel::Exact => return None,
        Kernel::Pseudo => "the pseudo kernel",
        _ => "the latent kernel",
    };
    Some((kernel, Setting::word("kernel", "exact")))
}

/// Refuses what the method cannot do.
pub(super) fn check(analysis: &Analysis) -> Result<(), Error> {
    let asked = [
        ("ordinal", "ordinal variables", analysis.preparation.names_ordinal()),
        ("compositional", "a composition", analysis.preparation.compositional),
        ("hidden", "hidden causes", analysis.model.hidden.is_some_and(|hidden| hidden != Hidden::Count(0))),
    ];
    let Some(((method, remedy), (name, what, _))) =
        obstacle(analysis).zip(asked.into_iter().find(|ask| ask.2))
    else {
        return Ok(());
    };
    let message = Message::new("settings", format!("{method} cannot take {what}"));
    Err(message.advise("use {}, or leave out {}", [remedy, Setting::named(name)]).into())
}

/// The analysis's recipe, with what `auto` means for its method.
pub(super) fn recipe(analysis: &Analysis) -> Recipe {
    let mut recipe = analysis.preparation.clone();
    if matches!(recipe.ordinal, None | Some(Ordinal::Auto)) {
        // The pseudo kernel may be chosen only once the table is prepared, so it always has them found, and undone.
        let looks = obstacle(analysis).is_none() || is_pseudo(analysis);
        recipe.ordinal = (looks && analysis.model.preset.is_none()).then_some(Ordinal::Auto);
    }
    recipe
}

fn is_pseudo(analysis: &Analysis) -> bool {
    analysis.method == Method::Pf && analysis.model.kernel == Some(Kernel::Pseudo)
}

/// Takes the variables that were found to be ordinal as numbers, with a warning.
fn undo_ordinal(prepared: &mut Prepared) {
    let Some(&first) = prepared.ordinal.first() else { return };
    let cause = format!(
        "There are only a few distinct values in {}, such as {:?}. Taken as numbers, they can create false edges.",
        counted(prepared.ordinal.len(), "variable"),
        prepared.names[first]
    );
    prepared
        .messages
        .push(Message::new("few-values", cause).advise("{}", [Setting::word("ordinal", "auto")]));
    prepared.remarks.retain(|note| note.kind != "ordinal");
    (prepared.ordinal, prepared.observed) = (Vec::new(), None);
}

/// Fits the table, and the warnings on it, to the analysis.
pub(super) fn adapt(prepared: &mut Prepared, analysis: &Analysis) {
    if is_pseudo(analysis) {
        undo_ordinal(prepared);
    }
    let warnings = &mut prepared.messages;
    if analysis.model.hidden.is_some_and(|hidden| hidden != Hidden::Count(0)) {
        warnings.retain(|warning| warning.kind != "sorted-rows");
    }
    let Some((method, remedy)) = obstacle(analysis) else { return };
    for warning in warnings.iter_mut().filter(|warning| NEED_THE_LATENT_TABLE.contains(&&*warning.kind)) {
        let Some(option) = warning.remedy.as_ref().and_then(|remedy| remedy.settings().first()).cloned()
        else {
            continue;
        };
        let words = format!("That is beyond {method}; use {{}} with {{}}.");
        *warning = Message::new(&warning.kind, &warning.cause).advise(&words, [option, remedy.clone()]);
    }
}

/// The table as the sampler takes it.
pub(super) struct Table {
    pub data: Data,
    /// The hidden causes in its model, and whether the table was searched for them.
    pub hidden: usize,
    pub searched: bool,
    /// How their number was chosen.
    pub note: Option<String>,
    /// That it has causes which the model lacks.
    pub warning: Option<Message>,
}

impl Table {
    /// Refuses one that would not fit the memory.
    pub fn new(
        prepared: &Prepared,
        analysis: &Analysis,
        options: &Options,
        limit: Limit,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let (variables, mut latent) = (prepared.names.len(), Latent::default());
        (latent.ordinal, latent.compositional) = (prepared.ordinal.clone(), prepared.compositional);
        let mut admitted = |hidden: usize| {
            latent.hidden = hidden;
            let values = prepared.observed.as_ref().unwrap_or(&prepared.values);
            let data = Data::with_latent(values, variables, &prepared.covariates, &latent)?;
            limit.admit_sampler(options, prepared.rows(), &[&data]).map(|()| data)
        };
        let hidden = if let Some(Hidden::Count(count)) = analysis.model.hidden { count } else { 0 };
        let mut table = Self { data: admitted(hidden)?, hidden, searched: false, note: None, warning: None };
        if analysis.model.hidden == Some(Hidden::Auto) {
            limit.admit_search(prepared.rows(), variables)?;
            (table.hidden, table.searched) = match table.data.count_hidden_under(&Hooks(observer)) {
                Err(pfgraph_model::Error::Cancelled) => return Err(Error::Interrupted { resumable: false }),
                count => (count?, true),
            };
            table.note = Some(choice(table.hidden));
            if table.hidden > 0 {
                table.data = admitted(table.hidden)?;
            }
        } else if analysis.model.hidden.is_none()
            && obstacle(analysis).is_none()
            && variables <= MOST_CHECKED
            && !prepared.messages.iter().any(|warning| LIKE_A_CAUSE.contains(&&*warning.kind))
            && limit.admit_search(prepared.rows(), variables).is_ok()
        {
            // Only a warning hangs on it, so a search that breaks down must not end the fit.
            let found = table.data.shows_hidden().ok();
            (table.searched, table.warning) = (found.is_some(), (found == Some(true)).then(suspicion));
        }
        Ok(table)
    }
}

fn choice(hidden: usize) -> String {
    format!(
        "Chose {}: a sparse graph was fitted beside 0, 1, 2, … of them, and this number has the best approximate \
         marginal likelihood.",
        if hidden == 0 { "no hidden cause".into() } else { counted(hidden, "hidden cause") }
    )
}

fn suspicion() -> Message {
    let cause = "Something that is not in the table seems to drive many variables at once, as a batch or a market \
                 does: with it, far fewer edges explain the data. Edges that stand in for it are false.";
    Message::new("hidden-causes", cause).advise(
        "Allow for it with {}, or, if a column records it, with {}.",
        [Setting::word("hidden", "auto"), Setting::named("adjust_for")],
    )
}
