\name{pfgraph_compare}
\alias{pfgraph_compare}
\title{Find what differs between the graphs of two groups}
\description{
Fits two groups in one model, and selects the pairs whose partial correlations differ, at a stated false
discovery rate.
}
\usage{
pfgraph_compare(data, by = NULL, groups = NULL, ..., verbose = interactive())
}
\arguments{
\item{data}{The rows of both groups, as for \code{\link{pfgraph}}. Or a list with a table for each group, named by
  their labels. With \code{correlations = TRUE} those are two matrices, and \code{samples} has the number of
  observations behind each.}
\item{by}{For one table, the name of the column whose values name the groups, or a vector with a label for each
  row.}
\item{groups}{The two labels to compare. A difference is the second group less the first. The default is the only two,
  sorted.}
\item{...}{Named arguments of \code{\link{pfgraph}}, such as \code{fdr}, \code{seed} and \code{out}. Those of the
  baselines, and \code{preset}, \code{links}, \code{diagonal} and \code{kernel}, do not apply.}
\item{verbose}{Show notes and progress, as messages.}
}
\value{
A list of class \code{pfgraph_comparison}, or \code{NULL} for a shard.
It has the \code{variables}, \code{rows}, \code{fdr}, \code{epsilon},
\code{posterior_fdr}, \code{converged}, \code{set_aside},
\code{summary}, \code{notes}, \code{warnings}, \code{methods} and \code{state}
that a fit has, and:
\item{differences}{The selected differences, each with both partial correlations, a 95\% interval and a probability.}
\item{groups}{Each group's own fit, by its label.}
\item{difference_probabilities}{The probability that each pair differs.}
\item{strength_differences}{Each variable's strength in both groups, and its difference with a 95\% interval.}
\item{total_strength_difference}{That of the whole graph.}
}
\seealso{\code{\link{summary.pfgraph}}, \code{\link{plot.pfgraph}}, \code{\link{pfgraph_select}}}
\examples{
both <- pfgraph_compare(iris, by = "Species", groups = c("setosa", "virginica"))
as.data.frame(both)
both$groups$setosa

matrices <- lapply(split(iris[1:4], iris$Species), cor)
pfgraph_compare(matrices[c("setosa", "virginica")], correlations = TRUE, samples = c(50, 50))
}
