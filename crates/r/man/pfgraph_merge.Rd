\name{pfgraph_merge}
\alias{pfgraph_merge}
\title{Make one result of its shards}
\description{
The chains of a large fit or comparison can run on several machines, each with a \code{shard} and a folder of its own. Merged, they
give the result of one run.
}
\usage{
pfgraph_merge(shards, out = NULL, overwrite = FALSE, threads = NULL)
}
\arguments{
\item{shards}{The shards' folders, in any order.}
\item{out}{A folder to save the fit in, if any.}
\item{overwrite}{Replace a fit that is there already.}
\item{threads}{Threads to use. The default is one for each core.}
}
\value{
The fit, or the comparison.
}
\seealso{\code{\link{pfgraph}}}
\examples{
folders <- c(tempfile(), tempfile())
for (part in 1:2) {
  pfgraph(swiss, iterations = 4000, shard = paste0(part, "/2"), out = folders[part])
}
pfgraph_merge(folders)
}
