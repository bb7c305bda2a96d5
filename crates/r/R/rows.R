# What a fit says of new rows.

predict.pfgraph <- function(object, newdata, interval = FALSE, threads = NULL, ...) {
  if (missing(newdata)) newdata <- fitted_data(object, parent.frame())
  found <- ask_of_rows(object, "predict", newdata, threads)
  with_intervals(rows_like(found$values, newdata), found, newdata, interval)
}

pfgraph_impute <- function(fit, newdata, interval = FALSE, threads = NULL) {
  if (missing(newdata)) newdata <- fitted_data(fit, parent.frame())
  found <- ask_of_rows(fit, "impute", newdata, threads)
  cells <- as_rows(found$values)
  is_alike <- is.data.frame(newdata) && nrow(newdata) == nrow(cells) && all(names(cells) %in% names(newdata))
  filled <- if (is_alike) newdata else as_rows(found$table)
  if (is_alike) filled[names(cells)] <- Map(fill, newdata[names(cells)], cells)
  if (is.matrix(newdata) && is.numeric(newdata)) filled <- as_matrix_like(filled[nzchar(names(filled))], newdata)
  with_intervals(filled, found, newdata, interval)
}

as_matrix_like <- function(table, like) {
  structure(as.matrix(table), dimnames = if (identical(dim(table), dim(like))) dimnames(like))
}

# A `column` with those of the `cells` that are not missing.
fill <- function(column, cells) {
  gaps <- !is.na(cells)
  if (!any(gaps)) {
    return(column)
  }
  fillings <- if (is.factor(cells)) as.character(cells[gaps]) else cells[gaps]
  if (is.factor(column)) levels(column) <- union(levels(column), fillings)
  column[gaps] <- if (is.logical(column) && !all(is.na(column))) as.logical(fillings) else fillings
  column
}

pfgraph_score <- function(fit, newdata, threads = NULL) {
  if (missing(newdata)) newdata <- fitted_data(fit, parent.frame())
  list2DF(ask_of_rows(fit, "score", newdata, threads))
}

simulate.pfgraph <- function(object, nsim = 1, seed = NULL, samples = nobs(object), threads = NULL, ...) {
  if (!exists(".Random.seed", globalenv())) stats::runif(1)
  state <- get(".Random.seed", globalenv())
  if (!is.null(seed)) {
    on.exit(assign(".Random.seed", state, globalenv()))
    set.seed(seed)
  }
  draw_table <- function(own) as_rows(call_on(object, "sample", samples = samples, seed = own, threads = threads))
  tables <- lapply(sample.int(.Machine$integer.max, nsim), draw_table)
  start <- if (is.null(seed)) state else structure(seed, kind = as.list(RNGkind()))
  structure(tables, names = sprintf("sim_%d", seq_len(nsim)), seed = start)
}

# A fit keeps no copy of its table, so its call is asked for it.
fitted_data <- function(fit, place) {
  data <- tryCatch(eval(fit[["call"]]$data, place), error = function(cause) NULL)
  if (is.null(data)) refuse("the table that was fitted cannot be found, so give the rows in `newdata`")
  data
}

ask_of_rows <- function(fit, question, rows, threads) {
  covariates <- fit[["covariates"]]
  # Drawn rows have the regressors already.
  if (!is.null(covariates) && !is.null(colnames(rows)) && !all(covariates$names %in% colnames(rows))) {
    lacking <- setdiff(covariates$columns, colnames(rows))
    if (length(lacking) > 0) refuse("`newdata` lacks \"", lacking[1], "\", which the fit needs")
    rows <- with_regressors(covariates, rows)
  }
  call_on(fit, question, data = as_table(rows), threads = threads)
}

rows_like <- function(found, newdata) {
  table <- as_rows(found)
  is_alike <- is.data.frame(newdata) && nrow(newdata) == nrow(table)
  if (is_alike) structure(table, row.names = attr(newdata, "row.names")) else table
}

# `interval` may also be a word, as it is for a linear model.
with_intervals <- function(values, found, newdata, interval) {
  if (isFALSE(interval) || identical(interval, "none")) {
    return(values)
  }
  if (!isTRUE(interval) && !identical(interval, "prediction")) refuse("`interval` must be TRUE or FALSE")
  c(list(values = values), lapply(found[c("lower", "upper", "probabilities")], rows_like, newdata))
}
