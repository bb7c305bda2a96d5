\name{pfgraph_temporal}
\alias{pfgraph_temporal}
\alias{print.pfgraph_temporal}
\alias{summary.pfgraph_temporal}
\alias{plot.pfgraph_temporal}
\alias{as.matrix.pfgraph_temporal}
\alias{as.data.frame.pfgraph_temporal}
\alias{as.igraph.pfgraph_temporal}
\title{Learn the three graphs of a diary or a panel}
\description{
Finds what predicts what at the next time, what moves together, and how persons differ, each at a stated false
discovery rate.

\code{plot} draws one of the graphs, in a layout that all three share. \code{as.data.frame}, \code{as.matrix} and
\code{igraph::as.igraph} give the selected lags. The matrix runs from its rows to its columns, as qgraph takes it.
\code{\link{pfgraph_select}}, \code{\link{pfgraph_evidence}}, \code{\link{pfgraph_report}} and
\code{\link{pfgraph_save}} work as for a fit.
}
\usage{
pfgraph_temporal(data, unit = NULL, day = NULL, time = NULL, ...,
                 verbose = interactive())

\method{print}{pfgraph_temporal}(x, ..., verbose = FALSE)
\method{summary}{pfgraph_temporal}(object, n = 10, ...)
\method{plot}{pfgraph_temporal}(x, graph = "temporal", labels = NULL, legend = TRUE, ...)
\method{as.matrix}{pfgraph_temporal}(x, ...)
\method{as.data.frame}{pfgraph_temporal}(x, ...)
}
\arguments{
\item{data}{A row for each person at each time, in any order, as for \code{\link{pfgraph}}. Missing cells and skipped
  times are drawn.}
\item{unit}{The column that names each row's person. Without it the table is one series.}
\item{day}{The columns that name each row's day, with a period before the days that start again in it. No lag crosses
  from one day to the next. Without them each series is unbroken.}
\item{time}{The column that orders a person's rows: numbers, dates or timestamps. The default is their order.}
\item{...}{Named arguments of \code{\link{pfgraph}}, such as \code{fdr}, \code{adjust_for}, \code{seed} and \code{out}.
  Those that do not apply, such as \code{hidden} and \code{weights}, are refused. \code{plot} passes them to
  \code{title}.}
\item{verbose}{Show notes and progress, as messages. In \code{print}, add how the sampler ran.}
\item{x, object}{A result of \code{pfgraph_temporal}.}
\item{n}{The most rows of each table.}
\item{graph}{One of \code{"temporal"}, \code{"contemporaneous"} and \code{"between"}.}
\item{labels, legend}{As for \code{\link{plot.pfgraph}}.}
}
\value{
A list of class \code{pfgraph_temporal}, or \code{NULL} for a shard.
It has the \code{variables}, \code{rows}, \code{fdr}, \code{epsilon},
\code{converged}, \code{set_aside},
\code{summary}, \code{details}, \code{notes}, \code{warnings}, \code{methods} and \code{state}
that a fit has, and:
\item{temporal}{The selected lags, in standard deviations within persons: \code{from} at one time predicts \code{to} at
  the next. Own lags are among them.}
\item{posterior_fdr}{The share of those between variables that is expected to be false.}
\item{contemporaneous}{The fit of what moves together at one time, beyond what the time before predicts.}
\item{between}{The fit of the persons' means. It is \code{NULL} with fewer than ten persons.}
\item{nodes}{Each variable's in-strength, out-strength and own lag, with 95\% intervals.}
\item{coefficients}{The mean of every lag, selected or not, from the row's variable to the column's.}
\item{persons, person_lags}{The persons' labels, and an array with that matrix for each.}
\item{spread}{The standard deviation of the persons' lags, between variables and of the own ones.}
}
\seealso{\code{\link{pfgraph_simulate_diary}}}
\examples{
drawn <- pfgraph_simulate_diary(variables = 5, persons = 20)
diary <- pfgraph_temporal(drawn$data, unit = "person", day = "day", time = "beep")
summary(diary)
plot(diary)
diary$person_lags[, , "7"]
}
