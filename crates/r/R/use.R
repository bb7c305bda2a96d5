# What can be done with a fit or a comparison, without sampling again.

pfgraph_select <- function(fit, fdr = NULL, epsilon = NULL, threads = NULL) {
  as_revised(call_on(fit, "select", fdr = fdr, epsilon = epsilon, threads = threads), fit, fdr = fdr, epsilon = epsilon)
}

pfgraph_contrast <- function(fit, groups, threads = NULL) {
  as_results(call_on(fit, "contrast", groups = groups, threads = threads))
}

pfgraph_annotate <- function(fit, annotate, annotate_by = NULL) {
  found <- call_on(fit, "annotate", annotate = annotate, annotate_by = annotate_by)
  as_revised(found, fit, annotate = annotate, annotate_by = annotate_by)
}

pfgraph_evidence <- function(fit) {
  list2DF(call_on(fit, "evidence"))
}

pfgraph_save <- function(fit, out, overwrite = FALSE) {
  call_on(fit, "save", out = out, overwrite = overwrite)
  invisible(out)
}

pfgraph_load <- function(path) {
  results <- as_results(call_library("open", list(path = path)))
  if (inherits(results, "pfgraph")) results$call <- call("pfgraph", like = path)
  results
}

pfgraph_report <- function(fit, path = tempfile("pfgraph-", fileext = ".html"),
                           open = interactive() && missing(path)) {
  if (is.null(path)) refuse("`path` must be a path")
  call_on(fit, "report", path = path)
  if (open) getOption("viewer", utils::browseURL)(normalizePath(path))
  invisible(path)
}
