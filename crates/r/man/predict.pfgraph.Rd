\name{predict.pfgraph}
\alias{predict.pfgraph}
\alias{pfgraph_impute}
\alias{pfgraph_score}
\alias{simulate.pfgraph}
\title{Predict, impute, score and draw rows}
\description{
\code{predict} gives each variable from the others that its row has, and \code{pfgraph_impute} fills only the missing
cells. A prediction is the posterior predictive median, or the most probable level of a nominal variable. All is in the
data's own units and levels, under the transforms and the covariates' effects that the fit found. \code{simulate} draws
tables from the posterior.
}
\usage{
\method{predict}{pfgraph}(object, newdata, interval = FALSE, threads = NULL, ...)
pfgraph_impute(fit, newdata, interval = FALSE, threads = NULL)
pfgraph_score(fit, newdata, threads = NULL)
\method{simulate}{pfgraph}(object, nsim = 1, seed = NULL, samples = nobs(object),
         threads = NULL, ...)
}
\arguments{
\item{object, fit}{A fit from \code{\link{pfgraph}}, or one group of a comparison.}
\item{newdata}{A table as for \code{pfgraph}, with the fit's variables and covariates. Cells may be missing, and so may
  all of a column's. The default is the table that the fit's call names.}
\item{interval}{Whether to give 95\% intervals too.}
\item{nsim}{The number of tables.}
\item{seed}{As for \code{\link[stats]{simulate}}. Without one, the tables follow \code{set.seed}.}
\item{samples}{The number of rows in each.}
\item{threads}{As for \code{\link{pfgraph}}.}
\item{...}{Ignored.}
}
\value{
\code{predict} gives a data frame of the variables, and \code{pfgraph_impute} the table with its gaps filled. With
\code{interval}, that is \code{values} in a list, beside the \code{lower} and \code{upper} ends and the
\code{probabilities} of the nominal variables' levels.

\code{pfgraph_score} gives each \code{row}'s \code{log_density}, which includes the Jacobian of the transforms, and its
squared \code{mahalanobis} distance. \code{simulate} gives a list of data frames, with any covariates last.
}
\examples{
fit <- pfgraph(iris, center_by = "Species", seed = 1)
flowers <- iris[c(1, 51, 101), ]
flowers$Petal.Length <- NA
pfgraph_impute(fit, flowers)
predict(fit, flowers, interval = TRUE)$upper
pfgraph_score(fit, flowers)
simulate(fit, samples = 3)
}
