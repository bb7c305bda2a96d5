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
                    separator = NULL, rows = NULL, unit = NULL, weights = NULL, sampling_units = NULL, known = NULL,
                    dl_a = NULL, dl_b = NULL, mgp_nu = NULL, mgp_a1 = NULL, mgp_a2 = NULL, edge_prior = NULL,
                    slab_scale = NULL, spike = NULL, nominal = NULL) {
  settings <- mget(setdiff(names(formals(pfgraph)), c("data", "verbose")))
  designed <- with_design(data, settings)
  found <- analyse("fit", c(list(data = designed$table), designed$settings), verbose)
  if (is.null(found)) invisible() else as_fit(c(found, list(call = match.call(), covariates = designed$covariates)))
}

pfgraph_compare <- function(data, by = NULL, groups = NULL, ..., verbose = interactive()) {
  settings <- named_settings(...)
  by <- with_formulas(NULL, list(by = by))$settings$by
  if (is.data.frame(by) || is.matrix(by)) {
    refuse("`by` is a table. To compare tables, use `pfgraph_compare(list(first, second))`")
  }
  if (is.list(data) && !is.data.frame(data) && !is.matrix(data)) {
    labels <- if (all(nzchar(names(data)))) names(data)
    settings <- with_formulas(NULL, settings)$settings
    tables <- list(tables = lapply(unname(data), as_table), labels = labels, by = by)
  } else {
    designed <- with_design(data, settings)
    settings <- designed$settings
    tables <- if (length(by) > 1) with_labels(designed$table, by) else list(tables = list(designed$table), by = by)
  }
  found <- analyse("compare", c(tables, list(groups = groups), settings), verbose)
  if (is.null(found)) invisible() else as_comparison(found)
}

named_settings <- function(...) {
  settings <- list(...)
  if (sum(nzchar(names(settings))) < length(settings)) refuse("each setting must be named, as in `fdr = 0.05`")
  settings
}

# The library's arguments for a table whose groups are named by several columns, or by `labels` for its rows.
with_labels <- function(table, labels) {
  are_columns <- if (is.list(table)) names_columns(labels, table) else is.character(labels) && !anyDuplicated(labels)
  if (are_columns) {
    return(list(tables = list(table), by = labels))
  }
  if (!is.list(table)) refuse("`by` must be the name of one of the file's columns")
  table <- with_column(table, "group", labels, "by")
  list(tables = list(table), by = table$names[table_width(table)])
}

# The table with a column for each of the settings that is given as a value for every row, and the settings that
# then name those columns. It has the `covariates` of `with_formulas` too.
with_design <- function(data, settings) {
  expanded <- with_formulas(data, settings)
  table <- as_table(expanded$data)
  settings <- expanded$settings
  for (name in c("unit", "weights", "sampling_units")) {
    values <- settings[[name]]
    if (length(values) > 1 && (!is.character(values) || (is.list(table) && length(values) == table_height(table)))) {
      if (!is.list(table)) refuse("`", name, "` must name columns of the file")
      table <- with_column(table, name, values, name)
      settings[[name]] <- table$names[table_width(table)]
    }
  }
  list(table = table, settings = settings, covariates = expanded$covariates)
}

pfgraph_merge <- function(shards, out = NULL, overwrite = FALSE, threads = NULL) {
  as_results(call_library("merge", list(shards = shards, out = out, overwrite = overwrite, threads = threads)))
}

pfgraph_simulate <- function(scenario, variables, samples, seed = 1, missing = 0, out = NULL, overwrite = FALSE) {
  drawn <- call_library("simulate", list(
    scenario = scenario, variables = variables, samples = samples, seed = seed_or_drawn(seed), missing = missing,
    out = out, overwrite = overwrite
  ))
  converted(drawn, c("data", "edges"), c("precision", "partial_correlations"), names(drawn$data))
}
