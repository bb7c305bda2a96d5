\name{pfgraph_plan}
\alias{pfgraph_plan}
\alias{plot.pfgraph_plan}
\alias{print.pfgraph_plan}
\alias{as.data.frame.pfgraph_plan}
\title{How many rows do I need?}
\description{
Draws graphs from a pilot's posterior, or takes a given one, simulates tables of the pilot's kind, and fits them. It takes
as long as so many fits do.
}
\usage{
pfgraph_plan(fit = NULL, samples, truth = NULL, replications = NULL, fdr = NULL,
             seed = NULL, figure = NULL, threads = NULL, verbose = interactive())
\method{plot}{pfgraph_plan}(x, ...)
}
\arguments{
\item{fit}{A fit from \code{\link{pfgraph}}. Without one the tables are Gaussian, and get the default analysis.}
\item{samples}{The numbers of rows to try.}
\item{truth}{A graph to take for the truth: a data frame or a path, whose first columns are two variables and their
  partial correlation.}
\item{replications}{The tables of each size. The default is 10.}
\item{fdr}{The target false discovery rate. The default is the fit's.}
\item{seed, threads, verbose}{As for \code{\link{pfgraph}}.}
\item{figure}{A path at which to save the charts as SVG.}
\item{x}{Such a plan.}
\item{...}{For \code{plot}, such as \code{main}.}
}
\value{
A list of class \code{pfgraph_plan}. Its \code{table}, which \code{as.data.frame} gives, has for each number of
\code{samples} and each \code{size} of edge the mean number of true \code{edges} and the \code{found_share} of them, the
mean number \code{selected} and the \code{false_share} of those, and the standard errors of the shares.
}
\examples{
fit <- pfgraph(iris, center_by = "Species", seed = 1)
plan <- pfgraph_plan(fit, c(50, 200), replications = 2, seed = 1)
plan
plot(plan)
}
