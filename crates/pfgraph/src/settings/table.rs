//! Every setting of an analysis. `docs/architecture.md` says how to add one.

use super::{
    Entry,
    Section::{Baseline, Method, Output, Preparation, Reading, Sampler},
    Shape,
    entry::{Field, field},
    words::{FromWords, shape_of},
};
use crate::{Analysis, Selection};

/// These are the settings, in the order of the help. One that implies another's default comes before it.
#[rustfmt::skip]
pub static SETTINGS: &[Entry] = &[
    Sampler.has("fdr", "F", field!(selection.fdr)).given_as(Shape::Number, Some(set_fdr))
        .help("0.1", "The false discovery rate: the largest share of the edges that may be expected to be false."),
    Sampler.has("epsilon", "E", field!(selection.epsilon)).given_as(Shape::Number, Some(set_epsilon))
        .help("0.02, or 0.05 under a continuous prior without the gate", "Partial correlations no larger than this are no edge."),
    Method.has("seed", "N", field!(seed))
        .help("1", "Seeds everything random. The same table, settings and seed give the same edges in every language."),
    Sampler.has("hidden", "K|auto", field!(model.hidden))
        .help("", r#"The number of unobserved causes that act on many variables, such as batches or the market, or "auto"."#),
    Sampler.has("rows", "ROWS", field!(model.rows)).help(
        r#""auto", or "independent" under `preset = paper`"#,
        r#""auto" gives outlying rows less weight, and counts related rows as fewer. "independent" does neither."#),
    Sampler.has("known", "FILE", field!(model.known)).help(
        "",
        r#"Pairs that you expect to be edges, or know of: a table with the columns "from" and "to", and perhaps "status" (expected, present or absent) and "source". How often each source is right is learned."#),
    Sampler.has("preset", "PRESET", field!(model.preset))
        .help("", "Start from the source paper's settings. Other settings change them."),
    Sampler.has("prior", "PRIOR", field!(model.prior)).help(r#""spike-slab""#, "The prior on the loadings."),
    Sampler.has("dl_a", "A", field!(model.dl_a)).help("0.5", "For the priors dl and dl-learned: a. A smaller one shrinks harder."),
    Sampler.has("dl_b", "B", field!(model.dl_b)).help("2", "For the prior dl: b. A larger one shrinks harder."),
    Sampler.has("mgp_nu", "NU", field!(model.mgp_nu)).help("3", "For the prior mgp: the degrees of freedom of each loading."),
    Sampler.has("mgp_a1", "A", field!(model.mgp_a1)).help("2.1", "For the prior mgp: how hard the first column shrinks."),
    Sampler.has("mgp_a2", "A", field!(model.mgp_a2)).help("3.1", "For the prior mgp: how much harder each later column shrinks."),
    Sampler.has("edge_prior", "P", field!(model.edge_prior))
        .help("it is learned", "Fix the prior probability that a pair is an edge, to see how much the graph depends on it."),
    Sampler.has("slab_scale", "S", field!(model.slab_scale))
        .help("1", "Multiply the sizes that the prior expects edges to have, which start at a partial correlation of about 0.1."),
    Sampler.has("spike", "SPIKE", field!(model.spike)).help(
        r#""auto", which has it unless `links = off`, `diagonal`, `kernel = latent`, `singular_values` or `preset` is given"#,
        "The gate, which lets the loadings of a continuous prior be exactly zero. The stated rate needs it."),
    Sampler.has("links", "LINKS", field!(model.links))
        .help(r#""auto", which has them under spike-slab or the gate, unless `diagonal` is given"#, "Sparse links beside the factors."),
    Sampler.has("diagonal", "DIAGONAL", field!(model.diagonal))
        .help(r#""independent", or "dp" under a continuous prior without the gate"#, "The prior on the diagonal, in the model without links."),
    Sampler.has("kernel", "KERNEL", field!(model.kernel)).help(
        r#""exact" if that fits the memory and about ten minutes, and otherwise "pseudo""#,
        r#""pseudo" is approximate, and for many thousands of variables. "latent" is the paper's: approximate, and for continuous priors only."#),
    Sampler.has("factors", "Q", field!(model.factors)).rival("singular_values")
        .help("d/2, or 20 under a continuous prior without the gate; without links 3d, or min(d, 200)", "Columns of the loading matrix."),
    Sampler.has("singular_values", "N", field!(model.singular_values)).rival("factors")
        .help("", "Choose the number of those columns by the paper's rule, from this many singular values. The preset has 25."),
    Sampler.has("chains", "N", field!(model.chains)).help("4", "Independent chains."),
    Sampler.has("iterations", "N", field!(model.iterations)).rival("max_iterations")
        .help("until the graph is stable", "The iterations of each chain, burn-in included."),
    Sampler.has("max_iterations", "N", field!(model.max_iterations)).rival("iterations")
        .help("by the size of the table", "The most iterations of each chain to spend on getting a stable graph."),
    Sampler.has("burn_in", "N", field!(model.burn_in)).help("the first quarter, or down to an eighth in a long run that stops by itself", "The iterations to discard."),
    Sampler.has("thin", "N", field!(model.thin))
        .help("at most 500 draws a chain, or 1,000 without links", "Keep one iteration in this many."),
    Method.has("method", "METHOD", field!(method)).given_as(<crate::Method as FromWords>::SHAPE, Some(set_method))
        .help(r#""pf""#, "The precision factor model, or a baseline without uncertainty."),
    Baseline.has("lambda", "L", field!(penalty.lambda)).rival("tuning")
        .help("", "A baseline's penalty, on the correlation scale."),
    Baseline.has("tuning", "TUNING", field!(penalty.tuning)).rival("lambda")
        .help(r#""cv" for glasso, and "ric" for mb"#, "How to choose that penalty."),
    Baseline.has("and_rule", "", field!(penalty.and_rule))
        .help("", "For mb: join two variables only if each one's regression uses the other."),

    Preparation.has("columns", "COLUMNS", field!(preparation.columns)).given_as(Shape::Columns, None)
        .help("", r#"Keep only these columns: names, patterns such as "Q*" or ranges such as "Q1:Q20", separated by commas."#),
    Preparation.has("exclude", "COLUMNS", field!(preparation.exclude)).given_as(Shape::Columns, None)
        .help("", "Columns to leave out, given in the same ways. With `transpose`, both also take the file's headings."),
    Preparation.has("keep", "COLUMNS", field!(preparation.keep)).given_as(Shape::Columns, None)
        .help("", "Columns that must be variables, though a rule would set them aside or `top_variance` leave them out."),
    Preparation.has("skipped_after", "COLUMNS", field!(preparation.skipped_after)).given_as(Shape::Columns, None)
        .help("", "Questions after one answer to which others were skipped. The value that was filled in there is missing."),
    Preparation.has("transform", "TRANSFORM", field!(preparation.transforms))
        .help("", "Any of log2, log1p, depth, log-returns, detrend, prewhiten and rank-normal, separated by commas."),
    Preparation.has("top_variance", "COUNT", field!(preparation.top_variance))
        .help("", r#"Keep only the most variable columns: a count, or a share such as "2.5%"."#),
    Preparation.has("center_by", "COLUMN", field!(preparation.center_by)).given_as(Shape::Columns, None)
        .help("", "Remove the mean of each group that this column names."),
    Preparation.has("adjust_for", "COLUMNS", field!(preparation.adjust_for)).given_as(Shape::Columns, None)
        .help("", "Regress out these columns: numbers linearly, and text as groups."),
    Preparation.has("unit", "COLUMNS", field!(preparation.unit)).given_as(Shape::Columns, None)
        .help("", "The column that names each row's person, school, site or firm. The graph is then the one within those units."),
    Preparation.has("weights", "COLUMN", field!(preparation.weights))
        .help("the weight that an SPSS file declares", "The column of survey weights."),
    Preparation.has("sampling_units", "COLUMNS", field!(preparation.sampling_units)).given_as(Shape::Columns, None)
        .help("", "The columns that together name the rows that were sampled as one, such as a stratum and a cluster. They are not centred."),
    Preparation.has("ordinal", "auto|none|all|COLUMNS", field!(preparation.ordinal)).help(
        r#""auto", or "none" under `preset = paper`"#,
        r#"Columns known only by their order: Likert items, binary ones, or ones with a pile of zeros. "all" takes every column. "auto" takes those with at most 10 distinct values, but none under an approximate kernel or a baseline."#),
    Preparation.has("nominal", "COLUMNS", field!(preparation.nominal)).given_as(Shape::Columns, None).help(
        "those of text or categories that `columns` names",
        "Columns of categories in no order, such as region or treatment. Each is one node, whose edges have a size and no sign."),
    Preparation.has("compositional", "", field!(preparation.compositional))
        .help("", "The rows are counts, shares or centred log-ratios of an unknown total, such as sequencing reads. Zeros need no pseudocount."),
    Preparation.has("parts", "COLUMNS", field!(preparation.parts)).given_as(Shape::Columns, None)
        .help("worked out", "The parts of such a composition. Each range or pattern has a total of its own, and other variables are measurements."),

    Reading.has("transpose", "", field!(reading.transpose)).help("", "The variables are in rows."),
    Reading.has("long", "ROW,VARIABLE,VALUE", field!(reading.long))
        .help("", "The table has a line for each value, and these three columns name its row, its variable and the value."),
    Reading.has("correlations", "", field!(reading.correlations))
        .help("", "The table is a correlation or covariance matrix, whole or as one triangle. It needs `samples`."),
    Reading.has("samples", "N", field!(reading.samples)).given_as(Shape::Counts, Some(set_samples))
        .help("", "The number of observations behind that matrix. To compare two matrices, give the number of each."),
    Reading.has("samples", "", field!(group_samples)),
    Reading.has("header", "HEADER", field!(reading.header)).help("worked out", "Whether a file's first row holds names."),
    Reading.has("separator", "SEPARATOR", field!(reading.separator))
        .help("worked out", "What stands between the cells of a text file: tab, comma, semicolon, bar, whitespace, or one character."),
    Reading.has("decimal", "DECIMAL", field!(reading.decimal)).help("worked out", "The decimal mark of numbers that are text."),
    Reading.has("missing", "TEXT", field!(reading.missing)).help("", "More spellings of a missing value, such as -999."),
    Reading.has("sheet", "NAME", field!(reading.sheet)).help("", "The sheet of a workbook."),
    Reading.has("table", "N", field!(reading.table))
        .help("the first", "Which of several tables, one under another, to read."),
    Reading.has("scale", "WORDS", field!(reading.scale))
        .help("", "The words of a scale of answers, from lowest to highest, separated by commas. Ordered categories need none."),
    Reading.has("overrule", "RULES", field!(reading.overrule))
        .help("", "Rules of the reader to turn off, separated by commas. A note on what a rule did names it."),
    Reading.has("limit", "", field!(reading.limit)),

    Output.has("no_matrices", "", field!(matrices)).given_as(Shape::Switch, Some(leave_out_matrices))
        .help("", "Do not write the d by d files, or the lists of all pairs."),
    Output.has("max_memory", "GB", field!(max_memory))
        .help("what the machine has free", "Refuse a job that needs more gigabytes than this."),
    Output.has("fdr", "", field!(reselection.fdr)),
    Output.has("epsilon", "", field!(reselection.epsilon)),
];

/// Gives the settings that the command, Python and R take.
pub fn offered() -> impl Iterator<Item = &'static Entry> {
    SETTINGS.iter().filter(|entry| !entry.help.is_empty())
}

fn set_fdr(analysis: &mut Analysis, words: &[String]) -> Result<(), String> {
    FromWords::from_words(words)
        .map(|fdr| *analysis = analysis.clone().selecting(Selection { fdr, epsilon: None }))
}

fn set_epsilon(analysis: &mut Analysis, words: &[String]) -> Result<(), String> {
    FromWords::from_words(words)
        .map(|epsilon| *analysis = analysis.clone().selecting(Selection { fdr: None, epsilon }))
}

fn set_method(analysis: &mut Analysis, words: &[String]) -> Result<(), String> {
    FromWords::from_words(words).map(|method| *analysis = analysis.clone().by(method))
}

fn set_samples(analysis: &mut Analysis, words: &[String]) -> Result<(), String> {
    analysis.group_samples = FromWords::from_words(words)?;
    analysis.reading.samples = analysis.group_samples.pop_if(|_| words.len() == 1);
    Ok(())
}

fn leave_out_matrices(analysis: &mut Analysis, _: &[String]) -> Result<(), String> {
    analysis.matrices = false;
    Ok(())
}

#[test]
fn every_field_of_an_analysis_is_in_the_table_once() {
    let json = serde_json::json!(Analysis { group_samples: vec![1], ..Analysis::default() });
    let paths = |(name, value): (&String, &serde_json::Value)| match value.as_object() {
        Some(fields) => fields.keys().map(|field| format!("{name}.{field}")).collect(),
        None => vec![name.clone()],
    };
    // The annotation is a second table, which each front end passes in its own way.
    let mut listed: Vec<_> =
        SETTINGS.iter().map(|entry| entry.field.path.join(".")).chain(["annotation".into()]).collect();
    listed.sort();
    assert_eq!(listed, json.as_object().unwrap().iter().flat_map(paths).collect::<Vec<_>>());
}
