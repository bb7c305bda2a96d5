\name{coef.pfgraph}
\alias{coef.pfgraph}
\alias{confint.pfgraph}
\alias{nobs.pfgraph}
\alias{update.pfgraph}
\alias{as.array.pfgraph}
\title{A fit as a model: its coefficients, intervals and draws}
\description{
The coefficients are the selected edges' partial correlations, named as in \code{"a -- b"}. The \pkg{posterior} package
takes a fit as its array of draws, and \code{qgraph::getWmat} as \code{\link{as.matrix.pfgraph}} gives it, so
\code{posterior::summarise_draws(fit)} and \code{qgraph::centralityTable(fit)} work.
}
\usage{
\method{coef}{pfgraph}(object, ...)
\method{confint}{pfgraph}(object, parm = object$edges, level = 0.95, ...)
\method{nobs}{pfgraph}(object, ...)
\method{update}{pfgraph}(object, adjust_for, ..., evaluate = TRUE)
\method{as.array}{pfgraph}(x, edges = x$edges, ...)
}
\arguments{
\item{object, x}{A fit from \code{\link{pfgraph}}.}
\item{parm, edges}{Any pairs, given as for \code{\link{pfgraph_edge_differences}}.}
\item{level}{The posterior probability of each central interval.}
\item{adjust_for}{Other covariates. In a formula, a dot stands for those that the fit had.}
\item{evaluate}{Whether to fit again, or only to give the call.}
\item{...}{For \code{update}, arguments of \code{\link{pfgraph}} to change. Otherwise they are ignored.}
}
\value{
A named vector, a matrix with a row for each pair, the number of rows that were fitted, a new fit, and an array of
partial correlations by iteration, chain and pair.
}
\examples{
fit <- pfgraph(iris, adjust_for = ~ Species, seed = 1)
coef(fit)
confint(fit, level = 0.9)
dim(as.array(fit))
update(fit, fdr = 0.01)
}
