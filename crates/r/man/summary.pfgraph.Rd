\name{summary.pfgraph}
\alias{summary.pfgraph}
\alias{summary.pfgraph_comparison}
\alias{print.pfgraph}
\alias{print.pfgraph_comparison}
\alias{print.summary.pfgraph}
\title{Print and summarise a fit}
\description{
\code{print} says in a few lines what was found. \code{summary} adds the strongest edges or largest differences, the
most central variables, what was done to the table, and any warnings.
}
\usage{
\method{print}{pfgraph}(x, ..., verbose = FALSE)
\method{print}{pfgraph_comparison}(x, ..., verbose = FALSE)

\method{summary}{pfgraph}(object, n = 10, ...)
\method{summary}{pfgraph_comparison}(object, n = 10, ...)

\method{print}{summary.pfgraph}(x, digits = 3, ...)
}
\arguments{
\item{x, object}{A fit, a comparison, or the summary of one.}
\item{verbose}{Whether to add how the sampler ran: its draws, R-hat, effective sample sizes and prior odds.}
\item{n}{The most rows of each table.}
\item{digits}{Decimal places.}
\item{...}{Not used.}
}
\value{
\code{print} gives \code{x}, invisibly. \code{summary} gives a list of the lines of the \code{summary}, the
\code{notes}, the \code{warnings} and the \code{tables}.
}
\seealso{\code{\link{as.data.frame.pfgraph}}}
\examples{
fit <- pfgraph(iris, center_by = "Species")
summary(fit)
}
