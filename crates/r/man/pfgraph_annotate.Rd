\name{pfgraph_annotate}
\alias{pfgraph_annotate}
\title{Give the variables categories}
\description{
Categories colour the variables in plots and reports. A fit's \code{nodes} then also have each variable's bridge
strength, which is the strength of its edges to other categories.
}
\usage{
pfgraph_annotate(fit, annotate, annotate_by = NULL)
}
\arguments{
\item{fit}{A result of \code{\link{pfgraph}}, \code{\link{pfgraph_compare}} or \code{\link{pfgraph_temporal}}.}
\item{annotate}{A vector of categories that is named by the variables, a data frame of two columns with names and
  categories, or the path of such a table.}
\item{annotate_by}{That file's column of categories. The default is the first with repeated values.}
}
\value{
A new fit or comparison.
}
\seealso{\code{\link{plot.pfgraph}}}
\examples{
fit <- pfgraph(iris, center_by = "Species")
parts <- c(Sepal.Length = "sepal", Sepal.Width = "sepal",
           Petal.Length = "petal", Petal.Width = "petal")
pfgraph_annotate(fit, parts)$nodes[c("variable", "category", "bridge_strength")]
}
