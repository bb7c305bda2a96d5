\name{pfgraph_save}
\alias{pfgraph_save}
\alias{pfgraph_load}
\title{Save and open the folder of a fit}
\description{
The folder is the one that the command writes, with the tables, figures and report. The command and the Python package
open it too, in this version and every later one.
}
\usage{
pfgraph_save(fit, out, overwrite = FALSE)

pfgraph_load(path)
}
\arguments{
\item{fit}{A result of \code{\link{pfgraph}}, \code{\link{pfgraph_compare}} or \code{\link{pfgraph_temporal}}.}
\item{out, path}{The folder.}
\item{overwrite}{Replace another fit that is there. The same fit, under any selection, is replaced anyway.}
}
\value{
\code{pfgraph_save} gives \code{out}, invisibly. \code{pfgraph_load} gives the fit or the comparison.
}
\seealso{\code{\link{pfgraph_report}}}
\examples{
fit <- pfgraph(iris, center_by = "Species")
folder <- pfgraph_save(fit, tempfile())
dir(folder)
pfgraph_load(folder)
}
