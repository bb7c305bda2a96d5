# Results on their way out: the library's tables and matrices, as R's.

as_results <- function(found) {
  if (!is.null(found[["temporal"]])) {
    return(as_temporal(found))
  }
  if (is.null(found[["groups"]])) as_fit(found) else as_comparison(found)
}

as_fit <- function(found) {
  found <- converted(
    found,
    tables = c(
      "edges", "nodes", "diagnostics", "hidden_loadings", "hidden_scores", "known_sources", "level_effects",
      "row_weights", "set_aside"
    ),
    matrices = c("precision", "partial_correlations", "edge_probabilities")
  )
  if (!is.null(found$means)) names(found$means) <- found$variables
  structure(found, class = "pfgraph")
}

as_comparison <- function(found) {
  found <- converted(found, c("differences", "strength_differences", "set_aside"), "difference_probabilities")
  found$groups <- structure(lapply(found$groups, as_fit), names = found$labels)
  found$labels <- NULL
  names(found$total_strength_difference) <- c("difference", "lower", "upper")
  names(found$equality) <- c("probability", "prior_probability", "bayes_factor")
  structure(found, class = "pfgraph_comparison")
}

converted <- function(found, tables, matrices, variables = found$variables) {
  if (!is.null(found[["seed"]])) found$seed <- as.numeric(found$seed)
  found[tables] <- lapply(found[tables], function(columns) if (!is.null(columns)) list2DF(columns))
  found[matrices] <- lapply(found[matrices], function(entries) if (!is.null(entries)) symmetric(entries, variables))
  found
}

# From all the `values` of a symmetric matrix, or the `rows`, `columns` and `values` of a triangle, counted from 0.
symmetric <- function(entries, variables) {
  if (is.null(entries$rows)) {
    return(matrix(entries$values, length(variables), dimnames = list(variables, variables)))
  }
  if (!requireNamespace("Matrix", quietly = TRUE)) {
    return(data.frame(from = variables[entries$rows + 1], to = variables[entries$columns + 1], value = entries$values))
  }
  sparse_symmetric(entries$rows + 1, entries$columns + 1, entries$values, variables)
}

sparse_symmetric <- function(from, to, values, variables) {
  Matrix::sparseMatrix(
    pmin(from, to), pmax(from, to),
    x = values, dims = rep(length(variables), 2), dimnames = list(variables, variables), symmetric = TRUE
  )
}

# From the `names` and the `columns` of rows in the data's own units and levels.
as_rows <- function(found) {
  column <- function(cells) {
    if (!is.list(cells)) {
      return(cells)
    }
    factor(cells$codes, seq_along(cells$levels) - 1, cells$levels, ordered = cells$ordered)
  }
  list2DF(structure(lapply(found$columns, column), names = found$names))
}

# What the library `found` again from a `fit`, with the call that made that, and these changes to its arguments.
as_revised <- function(found, fit, ...) {
  revised <- as_results(found)
  if (!is.null(fit[["call"]])) {
    changes <- Filter(Negate(is.null), list(...))
    fit$call[names(changes)] <- changes
    revised[c("call", "covariates")] <- list(fit$call, fit[["covariates"]])
  }
  revised
}

# One of the library's calls on any of its results.
call_on <- function(fit, name, ..., verbose = FALSE) {
  if (!inherits(fit, c("pfgraph", "pfgraph_comparison", "pfgraph_temporal"))) {
    makers <- "pfgraph(), pfgraph_compare() or pfgraph_temporal()"
    refuse("`fit` must come from ", makers, ", and not be of class ", class(fit)[1])
  }
  call_library(name, list(state = fit[["state"]], ...), verbose)
}
