\name{pfgraph-package}
\alias{pfgraph-package}
\docType{package}
\title{Sparse Gaussian graphical models at a stated false discovery rate}
\description{
Learns which variables of a table depend on each other directly, how strongly, and how sure you can be.

\code{\link{pfgraph}} fits a table, and \code{\link{pfgraph_compare}} finds what differs between groups of its
rows. \code{\link{pfgraph_select}} applies another false discovery rate without sampling again.
\code{\link{pfgraph_save}} and \code{\link{pfgraph_report}} write the results, and
\code{\link{as.matrix.pfgraph}} hands them to other packages.
}
\section{Conditions}{
An error has the class \code{pfgraph_error}, and a warning \code{pfgraph_warning}. Each also has a class for its cause,
such as \code{pfgraph_settings}, \code{pfgraph_exists} or \code{pfgraph_unstable}, which stays the same if the words of
its message change. Notes and progress are messages.
}
\references{
The factor model is from Chandra, Mueller and Sarkar, \emph{Bayesian Scalable Precision Factor Analysis for Massive
Sparse Gaussian Graphical Models}, arXiv:2107.11316.
}
\keyword{package}
