\name{pfgraph_compare}
\alias{pfgraph_compare}
\title{Find what differs between the graphs of groups}
\description{
Fits up to 20 groups in one model, and selects the pairs whose partial correlations differ, at a stated false
discovery rate.
}
\usage{
pfgraph_compare(data, by = NULL, groups = NULL, ..., verbose = interactive())
}
\arguments{
\item{data}{The rows of all groups, as for \code{\link{pfgraph}}. Or a list with a table for each group, named by
  their labels. With \code{correlations = TRUE} those are matrices, and \code{samples} has the number of
  observations behind each.}
\item{by}{For one table, the name of the column whose values name the groups, or a vector with a label for each
  row. Several columns are crossed, which gives labels such as "female/Oslo".}
\item{groups}{The labels to compare, in order. The default is all, sorted. A difference is the second group less the
  first, or among more groups the largest less the least.}
\item{...}{Named arguments of \code{\link{pfgraph}}, such as \code{fdr}, \code{seed} and \code{out}. Those of the
  baselines, and \code{preset}, \code{links}, \code{diagonal} and \code{kernel}, do not apply.}
\item{verbose}{Show notes and progress, as messages.}
}
\value{
A list of class \code{pfgraph_comparison}, or \code{NULL} for a shard.
It has the \code{variables}, \code{rows}, \code{fdr}, \code{epsilon},
\code{posterior_fdr}, \code{converged}, \code{set_aside},
\code{summary}, \code{details}, \code{notes}, \code{warnings}, \code{methods} and \code{state}
that a fit has, and:
\item{differences}{The selected differences, with each group's partial correlation, a 95\% interval and a probability.
  Among more than two groups, \code{apart} has those that stand apart.}
\item{groups}{Each group's own fit, by its label.}
\item{difference_probabilities}{The probability that each pair differs.}
\item{strength_differences}{Each variable's strength in each group, and its difference with a 95\% interval.}
\item{total_strength_difference}{That of the whole graph.}
\item{equality}{The \code{probability}, \code{prior_probability} and \code{bayes_factor} that the networks are all equal.}
}
\seealso{\code{\link{pfgraph_contrast}}, \code{\link{summary.pfgraph}}, \code{\link{plot.pfgraph}}, \code{\link{pfgraph_select}}}
\examples{
both <- pfgraph_compare(iris, by = "Species", groups = c("setosa", "virginica"))
as.data.frame(both)
both$groups$setosa

matrices <- lapply(split(iris[1:4], iris$Species), cor)
pfgraph_compare(matrices[c("setosa", "virginica")], correlations = TRUE, samples = c(50, 50))
}
