\name{as.matrix.pfgraph}
\alias{as.matrix.pfgraph}
\alias{as.matrix.pfgraph_comparison}
\alias{as.data.frame.pfgraph}
\alias{as.data.frame.pfgraph_comparison}
\alias{as.igraph.pfgraph}
\alias{as.igraph.pfgraph_comparison}
\title{The selected edges as a matrix, a data frame or an igraph graph}
\description{
Each gives the selected edges of a fit, or the selected differences of a comparison.

\code{igraph::as.igraph(x)} gives an undirected graph of all the variables. The columns of the tables are its
attributes. An edge's \code{weight} is its partial correlation or its difference, which can be negative: igraph's
layouts and paths need \code{abs} of it.
}
\usage{
\method{as.matrix}{pfgraph}(x, sparse = FALSE, ...)
\method{as.matrix}{pfgraph_comparison}(x, sparse = FALSE, ...)

\method{as.data.frame}{pfgraph}(x, ...)
\method{as.data.frame}{pfgraph_comparison}(x, ...)
}
\arguments{
\item{x}{A fit from \code{\link{pfgraph}}, or a comparison from \code{\link{pfgraph_compare}}.}
\item{sparse}{Give a sparse matrix of the Matrix package.}
\item{...}{For \code{as.data.frame}.}
}
\value{
\code{as.matrix} gives a named symmetric matrix of the selected partial correlations or differences, with zeros
elsewhere and on the diagonal. \code{as.data.frame} gives the \code{edges} or the \code{differences}.
}
\seealso{\code{\link{pfgraph}}}
\examples{
fit <- pfgraph(iris, center_by = "Species")
as.matrix(fit)
as.data.frame(fit)
if (requireNamespace("igraph", quietly = TRUE)) igraph::as.igraph(fit)
}
