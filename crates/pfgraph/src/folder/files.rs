//! The names of a fit's files.

use pfgraph_data::staged::MOST_GROUPS;

use crate::{Kind, Record, Role, findings::comparison::letter};

pub const SUMMARY: &str = "summary.json";
const DRAWS: &str = "draws.bin";
const ESTIMATE: &str = "estimate.bin";
pub const CHECKPOINT: &str = "checkpoint.bin";
pub const SHARD: &str = "shard.bin";
pub const NODES: &str = "nodes.csv";
pub const EVIDENCE: &str = "evidence.csv";
pub const ROWS: &str = "rows.csv";
pub const SOURCES: &str = "known_sources.csv";
pub const LEVELS: &str = "level_effects.csv";
pub const GRAPHML: &str = "graph.graphml";
pub const REPORT: &str = "report.html";

/// These are the files that one network may have.
const OF_A_NETWORK: [&str; 13] = [
    "edges.csv",
    NODES,
    EVIDENCE,
    ROWS,
    SOURCES,
    "diagnostics.csv",
    "hidden_loadings.csv",
    "hidden_scores.csv",
    "precision.csv",
    "partial_correlations.csv",
    "edge_probabilities.csv",
    "pairs.csv",
    GRAPHML,
];

/// These are the files of the differences between groups.
const OF_DIFFERENCES: [&str; 4] =
    ["differences.csv", "strength_differences.csv", "difference_probabilities.csv", "differences.graphml"];

/// These are the files of a diary's lags.
const OF_LAGS: [&str; 6] = [
    "edges_temporal.csv",
    "nodes_temporal.csv",
    "person_lags.csv",
    "evidence_temporal.csv",
    "coefficients_temporal.csv",
    "graph_temporal.graphml",
];

const FIGURES: [&str; 9] = [
    "network-circular",
    "network-force",
    "heat-map",
    "fdr-curve",
    "traces",
    "evidence",
    "variables",
    "edge-differences",
    "variable-differences",
];
const FIGURES_OF_GROUPS: [&str; 4] = ["networks", "differences", "strength-differences", "traces"];
const FIGURES_OF_DIARIES: [&str; 6] =
    ["networks", "temporal", "contemporaneous", "between", "strengths", "traces"];

/// Gives the name of the file with the draws or the estimate.
pub fn binary(record: &Record) -> &'static str {
    if record.selection.is_some() { DRAWS } else { ESTIMATE }
}

/// Gives the name that one of a fit's files has for the network in this role.
pub fn named(file: &str, role: Role) -> String {
    match role {
        Role::Whole => file.into(),
        Role::Group(at) => file.replace('.', &format!("_{}.", letter(at).to_ascii_lowercase())),
        Role::Differences | Role::OwnLinks => file.replace("graph.", "differences."),
        Role::Contemporaneous => file.replace('.', "_contemporaneous."),
        Role::Between => file.replace('.', "_between."),
        Role::CrossLags | Role::OwnLags => file.replace('.', "_temporal."),
    }
}

pub fn figure(name: &str) -> String {
    format!("figures/{name}.svg")
}

impl Kind {
    /// Gives every file that a finished one may have. The summary is last.
    pub fn outputs(self) -> Vec<String> {
        let (own, groups, figures): (&[&str], _, &[&str]) = match self {
            Self::Fit => (&[SHARD, ESTIMATE, LEVELS], vec![Role::Whole], &FIGURES),
            Self::Comparison(groups) => {
                (&OF_DIFFERENCES, (0..groups.min(MOST_GROUPS)).map(Role::Group).collect(), &FIGURES_OF_GROUPS)
            }
            Self::Diary => (&OF_LAGS, vec![Role::Contemporaneous, Role::Between], &FIGURES_OF_DIARIES),
        };
        let tables = groups.iter().flat_map(|&group| OF_A_NETWORK.map(|file| named(file, group)));
        let own = own.iter().map(|&file| file.into());
        let figures = figures.iter().map(|name| figure(name));
        own.chain(tables).chain(figures).chain([DRAWS, REPORT, SUMMARY].map(String::from)).collect()
    }
}
