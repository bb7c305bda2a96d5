\name{pfgraph_simulate}
\alias{pfgraph_simulate}
\title{Draw a table from a known graph}
\description{
Gives the table that the command \code{pfgraph simulate} writes, and the truth behind it.
}
\usage{
pfgraph_simulate(scenario, variables, samples, seed = 1, missing = 0,
                 out = NULL, overwrite = FALSE)
}
\arguments{
\item{scenario}{One of \code{"ar2"}, \code{"banded"}, \code{"rsm"}, \code{"rsm-strong"}, \code{"hub"}, \code{"factor"},
  \code{"empty"}, \code{"random"}, \code{"cluster"} and \code{"scale-free"}.}
\item{variables, samples}{The numbers of columns and rows.}
\item{seed}{Seeds the graph and the table. \code{NULL} draws one from R's generator.}
\item{missing}{Leave this share of the cells empty, at random.}
\item{out}{A folder for the table and the truth, if any.}
\item{overwrite}{Replace files that are there already.}
}
\value{
A list of the \code{data}, and the true \code{edges}, \code{precision} and \code{partial_correlations}.
}
\seealso{\code{\link{pfgraph}}}
\examples{
drawn <- pfgraph_simulate("ar2", variables = 10, samples = 300)
fit <- pfgraph(drawn$data)
table(found = as.matrix(fit) != 0, true = drawn$precision != 0 & !diag(10))
}
