# Making a fit or a comparison. The library checks the settings.

# `cargo xtask settings` writes the arguments.
pfgraph <- function(data, fdr = NULL, epsilon = NULL, seed = NULL, hidden = NULL, preset = NULL, prior = NULL,
                    links = NULL, diagonal = NULL, kernel = NULL, factors = NULL, singular_values = NULL,
                    chains = NULL, iterations = NULL, max_iterations = NULL, burn_in = NULL, thin = NULL,
                    method = NULL, lambda = NULL, tuning = NULL, and_rule = FALSE, columns = NULL, exclude = NULL,
                    transform = NULL, top_variance = NULL, center_by = NULL, adjust_for = NULL, ordinal = NULL,
                    compositional = FALSE, transpose = FALSE, long = NULL, correlations = FALSE, samples = NULL,
                    header = NULL, decimal = NULL, missing = NULL, sheet = NULL, table = NULL, scale = NULL,
                    overrule = NULL, annotate = NULL, annotate_by = NULL, out = NULL, like = NULL, without = NULL,
                    resume = FALSE, overwrite = FALSE, shard = NULL, no_matrices = FALSE, max_memory = NULL,
                    threads = NULL, verbose = interactive(), keep = NULL, skipped_after = NULL, parts = NULL,
                    separator = NULL) {
  settings <- mget(setdiff(names(formals(pfgraph)), c("data", "verbose")))
  found <- call_library("fit", c(list(data = as_table(data)), settings), verbose)
  if (is.null(found)) invisible() else as_fit(found)
}

pfgraph_compare <- function(data, by = NULL, groups = NULL, ..., verbose = interactive()) {
  settings <- list(...)
  if (sum(nzchar(names(settings))) < length(settings)) refuse("each setting must be named, as in `fdr = 0.05`")
  if (is.list(data) && !is.data.frame(data) && !is.matrix(data)) {
    labels <- if (all(nzchar(names(data)))) names(data)
    tables <- list(tables = lapply(unname(data), as_table), labels = labels, by = by)
  } else if (length(by) > 1) {
    tables <- with_labels(as_table(data), by)
  } else {
    tables <- list(tables = list(as_table(data)), by = by)
  }
  found <- call_library("compare", c(tables, list(groups = groups), settings), verbose)
  if (is.null(found)) invisible() else as_comparison(found)
}

# The library's arguments for a table with one more column, whose `labels` name the groups.
with_labels <- function(table, labels) {
  if (!is.list(table)) refuse("`by` must be the name of one of the file's columns")
  if (is.null(table$names)) table$names <- paste0("V", seq_len(table_width(table)))
  table$columns <- c(table$columns, list(as_column(labels, "by")))
  by <- make.unique(c(table$names, "group"))[table_width(table)]
  table$names <- c(table$names, by)
  list(tables = list(table), by = by)
}

pfgraph_merge <- function(shards, out = NULL, overwrite = FALSE, threads = NULL) {
  as_results(call_library("merge", list(shards = shards, out = out, overwrite = overwrite, threads = threads)))
}

pfgraph_simulate <- function(scenario, variables, samples, seed = 1, missing = 0, out = NULL, overwrite = FALSE) {
  drawn <- call_library("simulate", list(
    scenario = scenario, variables = variables, samples = samples, seed = seed, missing = missing,
    out = out, overwrite = overwrite
  ))
  converted(drawn, c("data", "edges"), c("precision", "partial_correlations"), names(drawn$data))
}
