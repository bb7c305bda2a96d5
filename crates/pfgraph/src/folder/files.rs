//! The names of a fit's files.

pub const SUMMARY: &str = "summary.json";
pub const DRAWS: &str = "draws.bin";
pub const ESTIMATE: &str = "estimate.bin";
pub const CHECKPOINT: &str = "checkpoint.bin";
pub const SHARD: &str = "shard.bin";
pub const NODES: &str = "nodes.csv";
pub const EVIDENCE: &str = "evidence.csv";
pub const GRAPHML: &str = "graph.graphml";
pub const REPORT: &str = "report.html";

/// The files that one network may have.
const OF_A_NETWORK: [&str; 11] = [
    "edges.csv",
    NODES,
    EVIDENCE,
    "diagnostics.csv",
    "hidden_loadings.csv",
    "hidden_scores.csv",
    "precision.csv",
    "partial_correlations.csv",
    "edge_probabilities.csv",
    "pairs.csv",
    GRAPHML,
];

/// Those of the differences between two.
const OF_DIFFERENCES: [&str; 4] =
    ["differences.csv", "strength_differences.csv", "difference_probabilities.csv", "differences.graphml"];

const FIGURES: [&str; 7] =
    ["network-circular", "network-force", "heat-map", "fdr-curve", "traces", "evidence", "variables"];
const FIGURES_OF_GROUPS: [&str; 4] = ["networks", "differences", "strength-differences", "traces"];

/// What a folder holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Or a shard of one.
    Fit,
    Comparison,
}

/// The name of a network's file: as it is in a fit, or that of the first or the second `group`.
pub fn named(file: &str, group: Option<usize>) -> String {
    group.map_or(file.into(), |at| file.replace('.', ["_a.", "_b."][at]))
}

pub fn figure(name: &str) -> String {
    format!("figures/{name}.svg")
}

impl Kind {
    /// Every file that a finished one may have. The summary is last.
    pub fn outputs(self) -> Vec<String> {
        let (own, groups, figures): (&[&str], &[_], &[&str]) = match self {
            Self::Fit => (&[SHARD, ESTIMATE], &[None], &FIGURES),
            Self::Comparison => (&OF_DIFFERENCES, &[Some(0), Some(1)], &FIGURES_OF_GROUPS),
        };
        let tables = groups.iter().flat_map(|&group| OF_A_NETWORK.map(|file| named(file, group)));
        let (own, figures) = (own.iter().map(|&file| file.into()), figures.iter().map(|name| figure(name)));
        own.chain(tables).chain(figures).chain([DRAWS, REPORT, SUMMARY].map(String::from)).collect()
    }
}
