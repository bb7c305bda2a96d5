# What can be asked of a fit's pairs, edges and variables.

pfgraph_pair <- function(fit, from, to) {
  if (length(from) != length(to) && min(length(from), length(to)) != 1) {
    refuse("`from` and `to` must be equally long, or one of them a single name")
  }
  ends <- data.frame(from = as.character(from), to = as.character(to))
  list2DF(call_on(fit, "pairs", from = ends$from, to = ends$to))
}

pfgraph_edge_differences <- function(fit, edges = NULL, measure = "strength", figure = NULL, threads = NULL) {
  ends <- if (!is.null(edges)) edge_ends(fit, edges)
  as_differences(call_on(
    fit, "edge_differences",
    from = ends$from, to = ends$to, measure = measure, figure = figure, threads = threads
  ))
}

pfgraph_variable_differences <- function(fit, variables = NULL, measure = "strength", figure = NULL, threads = NULL) {
  as_differences(call_on(
    fit, "variable_differences",
    variables = variables, measure = measure, figure = figure, threads = threads
  ))
}

as_differences <- function(found) {
  structure(list2DF(found), class = c("pfgraph_differences", "data.frame"))
}

edge_labels <- function(edges) {
  paste(edges$from, edges$to, sep = " -- ", recycle0 = TRUE)
}

# The names `from` and `to` of some edges: places among the selected ones, labels, two columns, or a list of pairs.
edge_ends <- function(fit, edges) {
  if (is.data.frame(edges) || is.matrix(edges)) {
    edges <- asplit(as.matrix(edges[, 1:2, drop = FALSE]), 1)
  } else if (is.numeric(edges) || is.logical(edges)) {
    return(edge_ends(fit, fit$edges[edges, ]))
  } else if (is.character(edges)) {
    edges <- strsplit(edges, if (all(grepl(" -- ", edges))) " -- " else "--", fixed = TRUE)
  }
  if (!all(lengths(edges) == 2)) refuse("each edge must be two variables, as in \"a -- b\" or list(c(\"a\", \"b\"))")
  names_at <- function(end) vapply(edges, function(edge) as.character(edge[[end]]), "", USE.NAMES = FALSE)
  list(from = names_at(1), to = names_at(2))
}

as.array.pfgraph <- function(x, edges = x$edges, ...) {
  ends <- edge_ends(x, edges)
  traces <- call_on(x, "traces", from = ends$from, to = ends$to)
  sizes <- c(length(traces$log_likelihood) / traces$chains, traces$chains, length(ends$from))
  array(traces$partial_correlation, sizes, list(iteration = NULL, chain = NULL, variable = edge_labels(ends)))
}

fit_as_draws <- function(x, ...) {
  posterior::as_draws_array(as.array(x, ...))
}

coef.pfgraph <- function(object, ...) {
  structure(object$edges$partial_correlation, names = edge_labels(object$edges))
}

confint.pfgraph <- function(object, parm = object$edges, level = 0.95, ...) {
  if (!is.numeric(level) || !isTRUE(level > 0 & level < 1)) refuse("`level` must be between 0 and 1")
  draws <- as.array(object, parm)
  shares <- (1 + c(-level, level)) / 2
  ends <- vapply(seq_len(dim(draws)[3]), function(at) stats::quantile(draws[, , at], shares), numeric(2))
  structure(t(ends), dimnames = list(dimnames(draws)$variable, paste(signif(100 * shares, 4), "%")))
}

nobs.pfgraph <- function(object, ...) {
  object$rows
}

update.pfgraph <- function(object, adjust_for, ..., evaluate = TRUE) {
  call <- object[["call"]]
  if (is.null(call)) refuse("this fit has no call of its own to repeat")
  changes <- as.list(match.call(expand.dots = FALSE)$...)
  if (!missing(adjust_for)) changes["adjust_for"] <- list(updated_covariates(call, adjust_for, parent.frame()))
  if (sum(nzchar(names(changes))) < length(changes)) refuse("each setting must be named, as in `fdr = 0.05`")
  call[names(changes)] <- changes
  if (evaluate) eval(call, parent.frame()) else call
}

# In a formula, a dot stands for the covariates that the `call` had.
updated_covariates <- function(call, covariates, place) {
  if (!inherits(covariates, "formula")) {
    return(covariates)
  }
  earlier <- eval(call$adjust_for, place)
  if (!inherits(earlier, "formula")) earlier <- stats::reformulate(c("1", sprintf("`%s`", earlier)), env = place)
  stats::update.formula(earlier, covariates)
}
