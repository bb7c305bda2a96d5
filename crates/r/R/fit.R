# Making a fit or a comparison. The library checks the settings.

pfgraph <- function(data, fdr = NULL, epsilon = NULL, seed = NULL, hidden = NULL, preset = NULL, prior = NULL,
                    links = NULL, diagonal = NULL, kernel = NULL, factors = NULL, singular_values = NULL,
                    chains = NULL, iterations = NULL, max_iterations = NULL, burn_in = NULL, thin = NULL,
                    method = NULL, lambda = NULL, tuning = NULL, and_rule = FALSE,
                    columns = NULL, exclude = NULL, transform = NULL, top_variance = NULL, center_by = NULL,
                    adjust_for = NULL, ordinal = NULL, compositional = FALSE,
                    transpose = FALSE, long = NULL, correlations = FALSE, samples = NULL, header = NULL,
                    decimal = NULL, missing = NULL, sheet = NULL, table = NULL, scale = NULL, overrule = NULL,
                    annotate = NULL, annotate_by = NULL, out = NULL, like = NULL, without = NULL, resume = FALSE,
                    overwrite = FALSE, shard = NULL, no_matrices = FALSE, max_memory = NULL, threads = NULL,
                    verbose = interactive()) {
  settings <- mget(setdiff(names(formals(pfgraph)), c("data", "verbose")))
  found <- call_library("fit", c(list(data = as_table(data)), settings), verbose)
  if (is.null(found)) invisible() else as_fit(found)
}

pfgraph_compare <- function(data, by, groups = NULL, ..., verbose = interactive()) {
  settings <- list(...)
  if (sum(nzchar(names(settings))) < length(settings)) refuse("each setting must be named, as in `fdr = 0.05`")
  data <- as_table(data)
  if (length(by) > 1) {
    if (!is.list(data)) refuse("`by` must be the name of one of the file's columns")
    if (is.null(data$names)) data$names <- paste0("V", seq_along(data$columns))
    data$columns <- c(data$columns, list(as_column(by, "by")))
    by <- make.unique(c(data$names, "group"))[length(data$columns)]
    data$names <- c(data$names, by)
  }
  as_comparison(call_library("compare", c(list(data = data, by = by, groups = groups), settings), verbose))
}

pfgraph_merge <- function(shards, out = NULL, overwrite = FALSE, threads = NULL) {
  as_fit(call_library("merge", list(shards = shards, out = out, overwrite = overwrite, threads = threads)))
}

pfgraph_simulate <- function(scenario, variables, samples, seed = 1, missing = 0, out = NULL, overwrite = FALSE) {
  drawn <- call_library("simulate", list(
    scenario = scenario, variables = variables, samples = samples, seed = seed, missing = missing,
    out = out, overwrite = overwrite
  ))
  converted(drawn, c("data", "edges"), c("precision", "partial_correlations"), names(drawn$data))
}
