# Results in words.

print.pfgraph <- function(x, ..., verbose = FALSE) {
  writeLines(strwrap(c(x$summary, if (isTRUE(verbose)) x[["details"]]), exdent = 2))
  if (length(x$warnings) > 0) writeLines(sprintf("Warnings: %d. summary() shows them.", length(x$warnings)))
  invisible(x)
}

print.pfgraph_comparison <- print.pfgraph

print.pfgraph_temporal <- print.pfgraph

summary.pfgraph <- function(object, n = 10, ...) {
  edges <- object$edges[c("from", "to", "partial_correlation", "lower", "upper", "probability")]
  nodes <- object$nodes[c("variable", "selected_edges", "strength", "expected_influence", "predictability")]
  as_summary(object, list(
    "Strongest edges" = largest(edges, edges$partial_correlation, n),
    "Most central variables" = largest(nodes, nodes$strength, n)
  ))
}

summary.pfgraph_comparison <- function(object, n = 10, ...) {
  pairs <- object$differences[!startsWith(names(object$differences), "group_")]
  nodes <- object$strength_differences
  as_summary(object, list(
    "Largest differences" = largest(pairs, pairs$difference, n),
    "Largest differences in strength" = largest(nodes, nodes$difference, n)
  ))
}

# The `n` rows whose `sizes` are furthest from zero, without the columns that are empty.
largest <- function(table, sizes, n) {
  table <- utils::head(table[order(-abs(sizes)), , drop = FALSE], n)
  Filter(function(column) !all(is.na(column)), table)
}

as_summary <- function(results, tables) {
  structure(c(results[c("summary", "notes", "warnings")], list(tables = tables)), class = "summary.pfgraph")
}

print.summary.pfgraph <- function(x, digits = 3, ...) {
  writeLines(strwrap(x$summary, exdent = 2))
  for (title in names(Filter(nrow, x$tables))) {
    cat("\n", title, ":\n", sep = "")
    rounded <- lapply(x$tables[[title]], function(column) if (is.double(column)) round(column, digits) else column)
    print(list2DF(rounded), row.names = FALSE)
  }
  paragraphs <- Filter(length, list(Notes = x$notes, Warnings = x$warnings))
  for (title in names(paragraphs)) {
    writeLines(c("", paste0(title, ":"), strwrap(paste("-", paragraphs[[title]]), exdent = 2)))
  }
  invisible(x)
}
