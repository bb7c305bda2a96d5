//! The names of a fit's files.

pub const SUMMARY: &str = "summary.json";
pub const DRAWS: &str = "draws.bin";
pub const ESTIMATE: &str = "estimate.bin";
pub const CHECKPOINT: &str = "checkpoint.bin";
pub const SHARD: &str = "shard.bin";

/// Every file that a finished fit or shard may have.
pub const OUTPUTS: [&str; 19] = [
    SHARD,
    DRAWS,
    ESTIMATE,
    "edges.csv",
    "diagnostics.csv",
    "hidden_loadings.csv",
    "hidden_scores.csv",
    "precision.csv",
    "partial_correlations.csv",
    "edge_probabilities.csv",
    "pairs.csv",
    "graph.graphml",
    "report.html",
    "figures/network-circular.svg",
    "figures/network-force.svg",
    "figures/heat-map.svg",
    "figures/fdr-curve.svg",
    "figures/traces.svg",
    SUMMARY,
];
