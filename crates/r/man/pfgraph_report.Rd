\name{pfgraph_report}
\alias{pfgraph_report}
\title{Write the interactive report}
\description{
The report is one HTML file, which works offline.
}
\usage{
pfgraph_report(fit, path = tempfile("pfgraph-", fileext = ".html"),
               open = interactive() && missing(path))
}
\arguments{
\item{fit}{A result of \code{\link{pfgraph}}, \code{\link{pfgraph_compare}} or \code{\link{pfgraph_temporal}}.}
\item{path}{The file. One that is there is replaced.}
\item{open}{Show it in the viewer or the browser.}
}
\value{
\code{path}, invisibly.
}
\seealso{\code{\link{pfgraph_save}}}
\examples{
fit <- pfgraph(iris, center_by = "Species")
page <- pfgraph_report(fit, open = FALSE)
}
