\name{pfgraph_contrast}
\alias{pfgraph_contrast}
\title{Contrast two groups of a comparison}
\description{
Selects the differences between two of a comparison's groups, without sampling again. The false discovery rate holds for
each contrast alone.
}
\usage{
pfgraph_contrast(fit, groups, threads = NULL)
}
\arguments{
\item{fit}{A result of \code{\link{pfgraph_compare}}.}
\item{groups}{The two labels. A difference is the second group less the first.}
\item{threads}{Threads to use. The default is one for each core.}
}
\value{
A comparison of the two groups.
}
\examples{
species <- pfgraph_compare(iris, by = "Species")
pfgraph_contrast(species, c("setosa", "virginica"))
}
