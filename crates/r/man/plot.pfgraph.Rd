\name{plot.pfgraph}
\alias{plot.pfgraph}
\alias{plot.pfgraph_comparison}
\title{Draw the graph}
\description{
Draws the selected edges of a fit, or the selected differences of a comparison, laid out as in the report. A wider line
is a stronger one. Of more than 60 variables, those without a line are left out. Without categories, the largest
communities colour a fit's variables.
}
\usage{
\method{plot}{pfgraph}(x, labels = NULL, legend = TRUE, ..., layout = NULL, maximum = NULL)
\method{plot}{pfgraph_comparison}(x, labels = NULL, legend = TRUE, ...)
}
\arguments{
\item{x}{A fit from \code{\link{pfgraph}}, or a comparison from \code{\link{pfgraph_compare}}.}
\item{labels}{Whether to write the variables' names. By default they are written if at most 60 are drawn.}
\item{legend}{Whether to say what the colours mean.}
\item{...}{For \code{title}, such as \code{main}. A comparison and a diary take the next two here.}
\item{layout}{\code{"spring"}, \code{"circle"}, or a matrix with two columns and a row for each variable, such as an earlier
  plot gave. Its rows are matched by name if they have names.}
\item{maximum}{An edge of this size has the full width. Give two plots the same to compare them. By default it is the
  strongest edge.}
}
\value{
A matrix of the places of the variables that were drawn, invisibly.
}
\seealso{\code{\link{pfgraph_annotate}} colours the variables, and \code{\link{as.matrix.pfgraph}} suits qgraph.}
\examples{
fit <- pfgraph(iris, center_by = "Species")
plot(fit, main = "Irises")
}
