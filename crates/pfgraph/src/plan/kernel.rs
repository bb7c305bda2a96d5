//! The kernel of an analysis that names none.

use pfgraph_data::staged::Draft;
use pfgraph_model::Kernel;
use pfgraph_text::{Message, Setting};

use super::{
    Request, Task,
    memory::{Limit, Shape},
};
use crate::{Analysis, Method, Result};

/// Gives the analysis under the `pseudo` kernel, if it leaves the choice open.
fn as_pseudo(analysis: &Analysis) -> Option<Analysis> {
    (analysis.method == Method::Pf && analysis.model.kernel.is_none()).then_some(())?;
    let mut pseudo = analysis.clone();
    pseudo.model.kernel = Some(Kernel::Pseudo);
    Task::of(&Analysis { reading: Default::default(), ..pseudo.clone() }).check().ok()?;
    Some(pseudo)
}

/// Refuses a table of this shape, before it is prepared, if it cannot fit the memory under the kernel that it would get.
pub(super) fn admit_early(request: &Request, shape: Shape) -> Result<()> {
    let analysis = match as_pseudo(&request.analysis) {
        _ if request.baseline.is_some() => return Ok(()),
        None => request.analysis.clone(),
        Some(pseudo) if request.analysis.is_too_slow(shape.rows, shape.variables) => pseudo,
        // The choice may then hang on a look at the table.
        Some(_) => return Ok(()),
    };
    let mut options = analysis.options();
    options.settings.chains =
        request.shard.map_or(options.settings.chains, |own| own.chains(options.settings.chains).len());
    Limit::new(&analysis).admit_shapes(&options, &[shape])
}

/// Chooses the `pseudo` kernel for the request if the table calls for that, and gives the note that says why. `earlier`
/// is the kernel of a run that is being resumed.
pub(super) fn choose(request: &mut Request, table: &Draft, earlier: Option<Kernel>) -> Option<Message> {
    let analysis = &request.analysis;
    let pseudo = as_pseudo(analysis)?;
    let variables = table.variables();
    let fits = |analysis: &Analysis| Limit::for_choices(analysis).could_admit(&analysis.options(), table);
    let reason = match earlier {
        Some(kernel) if kernel != Kernel::Pseudo => return None,
        _ if analysis.is_too_slow(table.rows(), variables) => "would take more than ten minutes of two cores",
        // Shards must all choose alike, so theirs does not depend on the machine.
        None if request.shard.is_some() || fits(analysis) || !fits(&pseudo) => return None,
        _ => "would not fit the memory",
    };
    let why = format!("on {variables} variables the exact one {reason}");
    let cause = format!("Chose the approximate pseudo kernel, since {why}.");
    let remedy = [Setting::word("kernel", "exact"), analysis.fewer_variables()];
    request.analysis = pseudo;
    Some(Message::new("kernel", cause).advise("(Insist with {}, or keep fewer with {}.)", remedy))
}
