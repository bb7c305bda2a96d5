% cargo xtask settings writes the usage, and the arguments between data and annotate.
\name{pfgraph}
\alias{pfgraph}
\title{Learn the graph of a table}
\description{
Samples the posterior of a sparse Gaussian graphical model, and selects its edges at a stated false discovery rate.
Each argument is a flag of the command \code{pfgraph fit}, and \code{NULL} leaves it at the command's default. Ctrl-C
stops it, and \code{set.seed} makes it repeatable. \code{adjust_for} and the other names of columns can be a
formula, as in \code{adjust_for = ~ poly(age, 2) + sex}. \code{unit}, \code{weights} and \code{sampling_units} also take a
vector with a value for each row.
}
\usage{
pfgraph(data, fdr = NULL, epsilon = NULL, seed = NULL, hidden = NULL, preset = NULL,
        prior = NULL, links = NULL, diagonal = NULL, kernel = NULL, factors = NULL,
        singular_values = NULL, chains = NULL, iterations = NULL,
        max_iterations = NULL, burn_in = NULL, thin = NULL, method = NULL,
        lambda = NULL, tuning = NULL, and_rule = FALSE, columns = NULL,
        exclude = NULL, transform = NULL, top_variance = NULL, center_by = NULL,
        adjust_for = NULL, ordinal = NULL, compositional = FALSE, transpose = FALSE,
        long = NULL, correlations = FALSE, samples = NULL, header = NULL,
        decimal = NULL, missing = NULL, sheet = NULL, table = NULL, scale = NULL,
        overrule = NULL, annotate = NULL, annotate_by = NULL, out = NULL,
        like = NULL, without = NULL, resume = FALSE, overwrite = FALSE,
        shard = NULL, no_matrices = FALSE, max_memory = NULL, threads = NULL,
        verbose = interactive(), keep = NULL, skipped_after = NULL, parts = NULL,
        separator = NULL, rows = NULL, unit = NULL, weights = NULL,
        sampling_units = NULL, known = NULL, dl_a = NULL, dl_b = NULL,
        mgp_nu = NULL, mgp_a1 = NULL, mgp_a2 = NULL, edge_prior = NULL,
        slab_scale = NULL, spike = NULL, nominal = NULL)
}
\arguments{
\item{data}{A data frame or a matrix with a row for each observation, or the path of a file: text, a workbook, or a file
  of SPSS, Stata, R, NumPy or Parquet. Cells may be \code{NA}. Ordered factors are ordinal items, and a column of
  labels is no variable.}
\item{fdr}{The false discovery rate: the largest share of the edges that may be expected to be false. Default: 0.1.}
\item{epsilon}{Partial correlations no larger than this are no edge. Default: 0.02, or 0.05 under a continuous prior
  without the gate.}
\item{seed}{Seeds everything random. The same table, settings and seed give the same edges in every language. Default:
  one that is drawn from R's generator. A repeat or a resumed run keeps its own, and shards have 1.}
\item{hidden}{The number of unobserved causes that act on many variables, such as batches or the market, or "auto".}
\item{rows}{"auto" gives outlying rows less weight, and counts related rows as fewer. "independent" does neither.
  Default: "auto", or "independent" under \code{preset = "paper"}. It is one of "auto", "independent".}
\item{known}{Pairs that you expect to be edges, or know of: a table with the columns "from" and "to", and perhaps
  "status" (expected, present or absent) and "source". How often each source is right is learned. It is a path, a data
  frame, an igraph graph or an adjacency matrix.}
\item{preset}{Start from the source paper's settings. Other settings change them. It can only be "paper".}
\item{prior}{The prior on the loadings. Default: "spike-slab". It is one of "spike-slab", "dl", "dl-learned",
  "horseshoe", "mgp".}
\item{dl_a}{For the priors dl and dl-learned: a. A smaller one shrinks harder. Default: 0.5.}
\item{dl_b}{For the prior dl: b. A larger one shrinks harder. Default: 2.}
\item{mgp_nu}{For the prior mgp: the degrees of freedom of each loading. Default: 3.}
\item{mgp_a1}{For the prior mgp: how hard the first column shrinks. Default: 2.1.}
\item{mgp_a2}{For the prior mgp: how much harder each later column shrinks. Default: 3.1.}
\item{edge_prior}{Fix the prior probability that a pair is an edge, to see how much the graph depends on it. Default: it
  is learned.}
\item{slab_scale}{Multiply the sizes that the prior expects edges to have, which start at a partial correlation of about
  0.1. Default: 1.}
\item{spike}{The gate, which lets the loadings of a continuous prior be exactly zero. The stated rate needs it. Default:
  "auto", which has it unless \code{links = "off"}, \code{diagonal}, \code{kernel = "latent"}, \code{singular_values} or
  \code{preset} is given. It is one of "auto", "on", "off".}
\item{links}{Sparse links beside the factors. Default: "auto", which has them under spike-slab or the gate, unless
  \code{diagonal} is given. It is one of "auto", "on", "off".}
\item{diagonal}{The prior on the diagonal, in the model without links. Default: "independent", or "dp" under a
  continuous prior without the gate. It is one of "independent", "dp".}
\item{kernel}{"pseudo" is approximate, and for many thousands of variables. "latent" is the paper's: approximate, and
  for continuous priors only. Default: "exact" if that fits the memory and about ten minutes, and otherwise "pseudo". It
  is one of "exact", "latent", "pseudo".}
\item{factors}{Columns of the loading matrix. Default: d/2, or 20 under a continuous prior without the gate; without
  links 3d, or min(d, 200).}
\item{singular_values}{Choose the number of those columns by the paper's rule, from this many singular values. The
  preset has 25.}
\item{chains}{Independent chains. Default: 4.}
\item{iterations}{The iterations of each chain, burn-in included. Default: until the graph is stable.}
\item{max_iterations}{The most iterations of each chain to spend on getting a stable graph. Default: by the size of the
  table.}
\item{burn_in}{The iterations to discard. Default: the first quarter, or down to an eighth in a long run that stops by
  itself.}
\item{thin}{Keep one iteration in this many. Default: at most 500 draws a chain, or 1,000 without links.}
\item{method}{The precision factor model, or a baseline without uncertainty. Default: "pf". It is one of "pf", "glasso",
  "mb", "bagus".}
\item{lambda}{A baseline's penalty, on the correlation scale.}
\item{tuning}{How to choose that penalty. Default: "cv" for glasso, and "ric" for mb. It is one of "cv", "ebic",
  "stars", "ric".}
\item{and_rule}{For mb: join two variables only if each one's regression uses the other.}
\item{columns}{Keep only these columns: names, patterns such as "Q*" or ranges such as "Q1:Q20", separated by commas.}
\item{exclude}{Columns to leave out, given in the same ways. With \code{transpose}, both also take the file's headings.}
\item{keep}{Columns that must be variables, though a rule would set them aside or \code{top_variance} leave them out.}
\item{skipped_after}{Questions after one answer to which others were skipped. The value that was filled in there is
  missing.}
\item{transform}{Any of log2, log1p, depth, log-returns, detrend, prewhiten and rank-normal, separated by commas.}
\item{top_variance}{Keep only the most variable columns: a count, or a share such as "2.5\%".}
\item{center_by}{Remove the mean of each group that this column names.}
\item{adjust_for}{Regress out these columns: numbers linearly, and text as groups.}
\item{unit}{The column that names each row's person, school, site or firm. The graph is then the one within those
  units.}
\item{weights}{The column of survey weights. Default: the weight that an SPSS file declares.}
\item{sampling_units}{The columns that together name the rows that were sampled as one, such as a stratum and a cluster.
  They are not centred.}
\item{ordinal}{Columns known only by their order: Likert items, binary ones, or ones with a pile of zeros. "all" takes
  every column. "auto" takes those with at most 10 distinct values, but none under an approximate kernel or a baseline.
  Default: "auto", or "none" under \code{preset = "paper"}.}
\item{nominal}{Columns of categories in no order, such as region or treatment. Each is one node, whose edges have a size
  and no sign. Default: those of text or categories that \code{columns} names.}
\item{compositional}{The rows are counts, shares or centred log-ratios of an unknown total, such as sequencing reads.
  Zeros need no pseudocount.}
\item{parts}{The parts of such a composition. Each range or pattern has a total of its own, and other variables are
  measurements. Default: worked out.}
\item{transpose}{The variables are in rows.}
\item{long}{The table has a line for each value, and these three columns name its row, its variable and the value.}
\item{correlations}{The table is a correlation or covariance matrix, whole or as one triangle. It needs \code{samples}.}
\item{samples}{The number of observations behind that matrix. To compare two matrices, give the number of each.}
\item{header}{Whether a file's first row holds names. Default: worked out. It is \code{TRUE} or \code{FALSE}.}
\item{separator}{What stands between the cells of a text file: tab, comma, semicolon, bar, whitespace, or one character.
  Default: worked out.}
\item{decimal}{The decimal mark of numbers that are text. Default: worked out. It is one of "point", "comma".}
\item{missing}{More spellings of a missing value, such as -999.}
\item{sheet}{The sheet of a workbook.}
\item{table}{Which of several tables, one under another, to read. Default: the first.}
\item{scale}{The words of a scale of answers, from lowest to highest, separated by commas. Ordered categories need
  none.}
\item{overrule}{Rules of the reader to turn off, separated by commas. A note on what a rule did names it.}
\item{no_matrices}{Do not write the d by d files, or the lists of all pairs.}
\item{max_memory}{Refuse a job that needs more gigabytes than this. Default: what the machine has free.}
\item{annotate, annotate_by}{Categories of the variables, as for \code{\link{pfgraph_annotate}}.}
\item{out}{Run in this folder, which then holds the saved fit. Only such a run can be resumed.}
\item{like}{Start from the settings of the fit in this folder.}
\item{without}{Settings of that fit to leave at their defaults.}
\item{resume}{Finish the run that was interrupted in \code{out}, with the result it would have had.}
\item{overwrite}{Replace a fit that is in \code{out} already.}
\item{shard}{Run only part \code{"I/N"} of the chains, for \code{\link{pfgraph_merge}}. It needs \code{iterations} and
  \code{out}.}
\item{threads}{Threads to use. The default is the option \code{mc.cores}, or else one for each core. It keeps to
  \code{OMP_THREAD_LIMIT}, and to two in a check that limits cores. The result does not depend on it.}
\item{verbose}{Show notes and progress, as messages.}
}
\value{
A list of class \code{pfgraph}, or \code{NULL} for a shard. It holds all its draws, so it survives \code{saveRDS}.
\item{edges}{The selected edges: \code{from}, \code{to}, \code{partial_correlation}, its 95\% interval \code{lower} and
  \code{upper}, \code{probability}, \code{bayes_factor}, \code{evidence} and \code{bound}.}
\item{nodes}{Each variable's degree, strength, expected influence, predictability and community.}
\item{variables, rows}{The names of the d variables, and the number of rows that were fitted.}
\item{precision, partial_correlations, edge_probabilities}{Named d by d matrices of every pair, selected or not. The
  precision is in the units of the transformed data. Glasso and mb have no probabilities. Above 2,000 variables they are
  sparse matrices of the Matrix package, or without that, data frames of the entries that are not zero.}
\item{means}{The means of the transformed data.}
\item{fdr, epsilon, posterior_fdr}{The target and the threshold that selected the edges, and the share of them that is
  expected to be false. A baseline has none.}
\item{method, lambda}{The method, and a baseline's penalty.}
\item{converged, approximate}{Whether the graph became stable, and whether an approximate kernel was used.}
\item{diagnostics}{R-hat and effective sample sizes.}
\item{hidden_loadings, hidden_scores}{Each hidden cause's correlation with each variable, and its value in each row.}
\item{known_sources}{How often the pairs of each source in \code{known} are edges.}
\item{level_effects}{What each level of the \code{nominal} variables does to their neighbours. Their edges are sizes
  without a sign, and they have no means or precision.}
\item{row_weights}{Each fitted row's weight, distance and look-alikes.}
\item{effective_rows}{The number of independent rows that those were counted as.}
\item{set_aside}{Each \code{column} that was set aside unasked, and the \code{reason}.}
\item{summary, details, notes, warnings}{What was found, how the sampler ran, what was done to the table, and every doubt about it or the fit.}
\item{methods}{A paragraph for a paper's methods section.}
\item{seed, call}{The seed that was used, and the call, which \code{update} repeats.}
\item{covariates}{How the terms of a formula in \code{adjust_for} are made of new rows.}
\item{state}{The draws and settings, for the other functions here.}
}
\seealso{
\code{\link{summary.pfgraph}}, \code{\link{plot.pfgraph}}, \code{\link{as.matrix.pfgraph}},
\code{\link{coef.pfgraph}}, \code{\link{predict.pfgraph}}, \code{\link{pfgraph_pair}}, \code{\link{pfgraph_plan}},
\code{\link{pfgraph_select}}, \code{\link{pfgraph_save}}, and \link{pfgraph-package} for the classes of conditions.
}
\examples{
fit <- pfgraph(iris, center_by = "Species", fdr = 0.1, seed = 1)
fit
as.data.frame(fit)

pfgraph(swiss, method = "glasso", tuning = "ebic")
}
