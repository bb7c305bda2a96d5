//! Refusing a job that the machine cannot hold.

use pfgraph_data::Prepared;
use pfgraph_text::{Message, Setting};

use super::{machine::available, request::Request};
use crate::Error;

fn size(bytes: f64) -> String {
    if bytes < 1e9 { format!("{:.0} MB", bytes / 1e6) } else { format!("{:.1} GB", bytes / 1e9) }
}

/// `limit` is in gigabytes, and replaces what the machine has. `remedy` names the `settings`.
pub fn require(
    job: &str,
    needed: f64,
    limit: Option<f64>,
    remedy: &str,
    settings: &[&str],
) -> Result<(), Error> {
    let limit = limit.map_or_else(available, |gigabytes| gigabytes * 1e9);
    if needed <= limit {
        return Ok(());
    }
    let cause =
        format!("{job} would need about {} of memory, and {} is available", size(needed), size(limit));
    Err(Message::new("memory", cause).advise(remedy, settings.iter().map(|name| Setting::named(name))).into())
}

pub(super) fn check_fit(request: &Request, prepared: &Prepared, limit: Option<f64>) -> Result<(), Error> {
    let (rows, variables) = (prepared.rows(), prepared.names.len());
    let (needed, advice, names) = match request {
        Request::Sampler(options) => {
            // The grid rule counts each pair at 16 values of ε, and each chain completes the table.
            let grid = if options.paper_rule { 32.0 * (variables as f64).powi(2) } else { 0.0 };
            let completions = if prepared.missing() > 0 { 16.0 * prepared.values.len() as f64 } else { 0.0 };
            let running = rayon::current_num_threads().min(options.settings.chains);
            (
                options.settings.memory(rows, variables, running) + grid + completions * running as f64,
                "use fewer {}, {} or {}, keep fewer draws with {}",
                &["threads", "chains", "factors", "thin"][..],
            )
        }
        Request::Baseline(baseline) => (
            baseline.memory(rows, variables, rayon::current_num_threads()),
            "give {}, use fewer {}",
            &["lambda", "threads"][..],
        ),
    };
    let remedy =
        ["Keep fewer variables with {}, ", advice, ", or use a larger machine. {} sets the limit"].concat();
    let job = format!("a fit of {variables} variables and {rows} rows");
    require(&job, needed, limit, &remedy, &[&["top_variance"], names, &["max_memory"]].concat())
}
