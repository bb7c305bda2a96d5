//! The names of a fit's files.

pub const SUMMARY: &str = "summary.json";
pub const DRAWS: &str = "draws.bin";
pub const ESTIMATE: &str = "estimate.bin";
pub const CHECKPOINT: &str = "checkpoint.bin";

/// Every file that a finished fit may have.
pub const OUTPUTS: [&str; 17] = [
    DRAWS,
    ESTIMATE,
    "edges.csv",
    "diagnostics.csv",
    "hidden_loadings.csv",
    "hidden_scores.csv",
    "precision.csv",
    "partial_correlations.csv",
    "edge_probabilities.csv",
    "graph.graphml",
    "report.html",
    "figures/network-circular.svg",
    "figures/network-force.svg",
    "figures/heat-map.svg",
    "figures/fdr-curve.svg",
    "figures/traces.svg",
    SUMMARY,
];
