//! The kernel of an analysis that names none.

use pfgraph_data::Prepared;
use pfgraph_model::{Kernel, Settings};
use pfgraph_text::{Message, Setting};

use super::{Analysis, Method, latent, memory::Limit};
use crate::{Error, results::record::OWN_PRIOR};

/// The exact kernel is chosen if it needs no more than about this on two cores.
const MOST_SECONDS: f64 = 600.0;

/// Whether a table is too large for that. It goes by a run of the usual length and number of chains, so that asking for
/// a longer one never changes the kernel.
pub(super) fn is_too_slow(rows: usize, variables: usize) -> bool {
    Settings::default().seconds(rows, variables) > MOST_SECONDS
}

/// Refuses a preset or a prior of the caller's own under the `pseudo` kernel. The settings cannot tell those.
pub(super) fn check(analysis: &Analysis) -> Result<(), Error> {
    let is_own = analysis.model.prior.as_ref().is_some_and(|prior| prior.name().starts_with(OWN_PRIOR));
    let name = if analysis.model.preset.is_some() { Some("preset") } else { is_own.then_some("prior") };
    if let Some(name) = name.filter(|_| analysis.model.kernel == Some(Kernel::Pseudo)) {
        let remedy = [Setting::named(name), Setting::word("kernel", "exact")];
        let message = Message::new("settings", "the pseudo kernel has a prior of its own");
        return Err(message.advise("Leave out {}, or use {}", remedy).into());
    }
    Ok(())
}

/// What else bears on the choice.
#[derive(Clone, Copy, Default)]
pub(super) struct Circumstances {
    /// The kernel of the run that is being resumed.
    pub earlier: Option<Kernel>,
    /// Shards must all choose alike, so theirs does not depend on the machine.
    pub is_shard: bool,
}

/// The analysis with the `pseudo` kernel, and the note that says why, if that is to be chosen for it.
pub(super) fn approximate(
    analysis: &Analysis,
    prepared: &Prepared,
    Circumstances { earlier, is_shard }: Circumstances,
) -> Option<(Analysis, Message)> {
    (analysis.method == Method::Pf && analysis.model.kernel.is_none()).then_some(())?;
    let mut pseudo = analysis.clone();
    pseudo.model.kernel = Some(Kernel::Pseudo);
    let options = |analysis: &Analysis| analysis.model.options(analysis.selection, analysis.seed);
    latent::check(&pseudo).and(check(&pseudo)).and(options(&pseudo).check()).ok()?;

    let (rows, variables) = (prepared.rows(), prepared.names.len());
    let fits =
        |analysis: &Analysis| Limit::new(analysis.max_memory).could_admit(&options(analysis), prepared);
    let reason = match earlier {
        Some(kernel) if kernel != Kernel::Pseudo => return None,
        _ if is_too_slow(rows, variables) => "would take more than ten minutes of two cores",
        None if is_shard || fits(analysis) || !fits(&pseudo) => return None,
        _ => "would not fit the memory",
    };
    let cause = format!(
        "Chose the approximate pseudo kernel, since on {variables} variables the exact one {reason}."
    );
    let remedy = [Setting::word("kernel", "exact"), Setting::named("top_variance")];
    Some((pseudo, Message::new("kernel", cause).advise("(Insist with {}, or keep fewer with {}.)", remedy)))
}
