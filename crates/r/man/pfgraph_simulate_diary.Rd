\name{pfgraph_simulate_diary}
\alias{pfgraph_simulate_diary}
\title{Draw a diary from three known graphs}
\description{
Gives the table that the command \code{pfgraph simulate diary} writes, and the truth behind it.
}
\usage{
pfgraph_simulate_diary(variables, persons = NULL, days = NULL, beeps = NULL,
                       spread = NULL, skipped = NULL, levels = NULL, seed = 1,
                       missing = 0, out = NULL, overwrite = FALSE)
}
\arguments{
\item{variables}{The number of items.}
\item{persons, days, beeps}{The numbers of persons, of each one's days, and of each day's beeps. The defaults are 60, 10
  and 6.}
\item{spread}{The standard deviation of the persons' lags about the shared ones. Own lags have twice that. The default
  is 0.05.}
\item{skipped}{The share of the beeps that are skipped. The default is 0.15.}
\item{levels}{Cut every item into this many levels. By default they are continuous.}
\item{seed}{Seeds the graphs and the table. \code{NULL} draws one from R's generator.}
\item{missing}{Leave this share of the other cells empty, at random.}
\item{out}{A folder for the table and the truth, if any.}
\item{overwrite}{Replace files that are there already.}
}
\value{
A list of the \code{data}, and the true edges of the \code{temporal}, \code{contemporaneous} and \code{between} graphs.
}
\seealso{\code{\link{pfgraph_temporal}}}
\examples{
drawn <- pfgraph_simulate_diary(variables = 4, persons = 20, levels = 5)
head(drawn$data)
drawn$temporal
}
