\name{pfgraph_pair}
\alias{pfgraph_pair}
\alias{pfgraph_edge_differences}
\alias{pfgraph_variable_differences}
\alias{plot.pfgraph_differences}
\title{Look up any pair, and ask which edge or variable is the stronger}
\description{
\code{pfgraph_pair} says what is known of pairs, selected or not. The other two compare every two of some edges or
variables, draw by draw. \code{plot} shows their result as a matrix, in which those that differ are dark.
}
\usage{
pfgraph_pair(fit, from, to)
pfgraph_edge_differences(fit, edges = NULL, measure = "strength", figure = NULL,
                         threads = NULL)
pfgraph_variable_differences(fit, variables = NULL, measure = "strength",
                             figure = NULL, threads = NULL)
\method{plot}{pfgraph_differences}(x, ...)
}
\arguments{
\item{fit}{A fit from \code{\link{pfgraph}}, or one of the graphs of a comparison or a diary.}
\item{from, to}{The names of the variables at each end.}
\item{edges}{Labels such as \code{"a -- b"}, a list of pairs of names, two columns of names, or places among the selected
  edges. The default is the 200 strongest of those.}
\item{variables}{Their names. The default is the 200 in which the measure is furthest from zero.}
\item{measure}{Of edges, \code{"strength"}, which is the size, or \code{"partial_correlation"}. Of variables,
  \code{"strength"}, \code{"expected_influence"}, \code{"degree"}, \code{"bridge_strength"} or
  \code{"bridge_expected_influence"}.}
\item{figure}{A path at which to save the matrix as SVG.}
\item{threads}{As for \code{\link{pfgraph}}.}
\item{x}{Such differences.}
\item{...}{For \code{title}.}
}
\value{
A data frame. That of \code{pfgraph_pair} has the columns of a fit's \code{edges}, and \code{selected}. The others have
the \code{first} and the \code{second}, their values, the \code{difference} with its 95\% interval, the
\code{probability} that the first is the larger, and whether they are \code{different}, in that the interval leaves out
zero.
}
\examples{
fit <- pfgraph(iris, center_by = "Species", seed = 1)
pfgraph_pair(fit, "Sepal.Length", "Petal.Width")
plot(pfgraph_edge_differences(fit))
pfgraph_variable_differences(fit, c("Sepal.Length", "Petal.Width"))
}
