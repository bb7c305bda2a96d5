//! Results on disk. `docs/fit-folder.md` lists the files, and `payload` describes the binary ones.
//!
//! # `summary.json`
//!
//! - `result`, `details`, `warnings`, `approximate`, `edges`, `epsilon`, `posterior_fdr`, `posterior_fnr`,
//!   `evidence`, `methods_paragraph`, `diagnostics`: The outcome, worked out again whenever the file is written.
//!   `evidence` has the count of each class, the prior odds, and the bounds on a Bayes factor. `diagnostics.dense`
//!   and `diagnostics.stable_epsilon` tell of a dense graph, and `diagnostics.acceptance` has each move's rate.
//! - `format_version`, `pfgraph_version`: What wrote it.
//! - `method`, `seed`, `settings`: What was asked for; `null` is "not given". `settings.links` says whether the
//!   model had links, and under a continuous prior `settings.spike` whether it had the gate. The priors'
//!   parameters, `columns`, `table`, `scale`, `long`, `correlations`, `samples`, `group_samples`, `separator`,
//!   `overrule`, `keep`, `skipped_after`, `ordinal`, `nominal`, `compositional`, `parts`, `unit`, `weights`,
//!   `sampling_units`, `rows` and `hidden` are there only if given, and `prior_fingerprint` under a prior of your
//!   own.
//! - `data`, `names`, `categories`: The table's size and checksum, the notes on it, any columns that were
//!   `set_aside` with their reasons, its variables, and their annotation.
//! - `known`: Any known pairs: for each `status` and `source`, the positions in `names` of their ends, `from` and
//!   `to`.
//! - `data_warnings`, `moves`: The warnings on the table as values, and the counts of each move. Either is absent
//!   if there are none.
//! - `latent`: What the sampler took the table to be: the `ordinal` variables, whether it is `compositional`, the
//!   parts of its `blocks` unless all the others make one, the number of `hidden` causes, and whether it `searched`
//!   for them.
//! - `worth`: Whether the rows were `examined`, the `rows` and the `degrees_of_freedom` that they are worth, what
//!   each fault added to the noise (`inflation`), the t's `tail_freedom` and each variable's `tail_shares`, the
//!   column of `weights`, and the numbers of `units` and `sampling_units`.
//! - `margins`: The transformed variables' `means`, and each `ordinal` one's position and standard deviation.
//!   Version 1 has none.
//! - `groups`: Only in a comparison: each group's `label`, `rows`, `degrees_of_freedom`, `missing`, `latent`,
//!   `worth` and `margins`. Its settings also have `groups`, and `by`, which may be empty. `groups_fitted` is their
//!   number in the model, if that is over two.
//! - `nominal`: For each nominal variable, its position as `variable`, its `levels` and their `rows`.
//! - `diary`: Only in a diary: the labels of its `persons`, the `pairs` of successive rows, the `skipped` times
//!   that were drawn, and the degrees of freedom of each graph. Its settings also have `timing`, and its outcome is
//!   in `networks` and `spread`.
//! - `run` or `solver`: The sampler's length, burn-in, thinning and reason for stopping (`stable`, `budget`,
//!   `dense` or `fixed`); or a baseline's penalty and convergence.
//! - `selection`: The target FDR and the rule in force.
//! - `timings`: Seconds for reading, examining (the rows, and the look for hidden causes), fitting and outputs.
//! - `matrices`, `stored_checksum`: Whether the d × d files or `pairs.csv` are written, and the checksum of the
//!   `.bin` file.

pub(crate) mod checkpoint;
mod container;
pub(crate) mod existing;
pub(crate) mod files;
pub(crate) mod identity;
mod lock;
pub(crate) mod merge;
mod network;
pub(crate) mod open;
#[cfg(feature = "bridge")]
pub(crate) mod packed;
mod payload;
pub(crate) mod publish;
pub(crate) mod shard;
pub(crate) mod staging;
pub(crate) mod tables;

pub use existing::Existing;
