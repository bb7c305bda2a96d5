\name{pfgraph_select}
\alias{pfgraph_select}
\title{Apply another false discovery rate}
\description{
Selects the edges of a fit, or the differences of a comparison, at another rate or threshold, without sampling again.
}
\usage{
pfgraph_select(fit, fdr = NULL, epsilon = NULL, threads = NULL)
}
\arguments{
\item{fit}{A result of \code{\link{pfgraph}}, \code{\link{pfgraph_compare}} or \code{\link{pfgraph_temporal}}.}
\item{fdr}{The target false discovery rate. \code{NULL} leaves it as it is.}
\item{epsilon}{Partial correlations no larger than this are no edge. \code{NULL} leaves it as it is.}
\item{threads}{Threads to use. The default is one for each core.}
}
\value{
A new fit or comparison.
}
\seealso{\code{\link{pfgraph_evidence}}}
\examples{
fit <- pfgraph(iris, center_by = "Species")
pfgraph_select(fit, fdr = 0.01, epsilon = 0.1)
}
