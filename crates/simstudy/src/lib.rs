//! Simulation studies of Gaussian graphical model estimators.
//!
//! A [`Study`] crosses [`Scenario`]s with [`Method`]s; both are traits, so it takes yours. Each
//! replication's seed follows from its scenario, size and number alone, so methods see the same
//! data, and a study gives the same results whole, resumed or in shards.
//!
//! ```
//! use pfgraph_simstudy::{Baseline, Dataset, Method, Metrics, Standard};
//!
//! let dataset = Dataset::simulate(&Standard::Hub, 20, 500, 1)?;
//! let estimate = Baseline::named("mb").unwrap().fit(&dataset.values, 20, 1).unwrap();
//! assert!(Metrics::of(&estimate, &dataset).f1 > Some(0.8));
//! # Ok::<(), pfgraph_simstudy::Error>(())
//! ```

mod diary;
mod kind;
mod method;
mod metrics;
mod record;
mod rows;
mod scenario;
mod store;
mod study;
mod summary;
mod truth;
mod wishart;

pub use diary::{Diary, DiaryDesign, TrueEdge};
pub use kind::Kind;
pub use method::{Baseline, Bayesian, Estimate, Failure, Intervals, Method};
pub use metrics::{Metric, Metrics};
pub use record::{Key, Record};
pub use scenario::{Dataset, Scenario, Standard};
pub use store::Store;
pub use study::{Cell, Shard, Study};
pub use summary::{Mean, Summary, results_csv, summarise, summary_csv, summary_markdown};
pub use truth::Truth;

/// Why a study could not go on. A method's failure is no such error: it becomes a [`Record`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The design is impossible.
    #[error("{0}")]
    Design(String),
    /// A record could not be read or written.
    #[error("{}: {cause}", path.display())]
    Store {
        /// The file or folder.
        path: std::path::PathBuf,
        /// What went wrong.
        cause: std::io::Error,
    },
}
