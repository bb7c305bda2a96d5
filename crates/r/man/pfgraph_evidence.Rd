\name{pfgraph_evidence}
\alias{pfgraph_evidence}
\title{Say whether each pair is present, absent or undecided}
\description{
A pair that is not selected need not be absent. Its Bayes factor says how far the data moved the odds of an edge, either
way.
}
\usage{
pfgraph_evidence(fit)
}
\arguments{
\item{fit}{A fit from \code{\link{pfgraph}}, which is no baseline. Or a result of \code{\link{pfgraph_temporal}},
  for its lags.}
}
\value{
A data frame with \code{from}, \code{to}, \code{probability}, \code{bayes_factor}, the \code{evidence} as a word, and
whether the factor is only a \code{bound}. The most probable pair is first. Above 500 variables, it leaves out pairs
that no draw had.
}
\seealso{\code{\link{pfgraph_select}}}
\examples{
fit <- pfgraph(iris, center_by = "Species")
pfgraph_evidence(fit)
}
