# How many rows are needed.

pfgraph_plan <- function(fit = NULL, samples, truth = NULL, replications = NULL, fdr = NULL, seed = NULL, figure = NULL,
                         threads = NULL, verbose = interactive()) {
  if (is.data.frame(truth)) truth <- lapply(truth, as.character)
  given <- list(
    samples = samples, truth = truth, replications = replications, fdr = fdr, seed = seed_or_drawn(seed),
    figure = figure, threads = threads
  )
  found <- if (is.null(fit)) {
    call_library("plan_for_graph", given, verbose)
  } else {
    do.call(call_on, c(list(fit, "plan", verbose = verbose), given))
  }
  structure(list(table = list2DF(found$table), summary = found$summary, fdr = found$fdr), class = "pfgraph_plan")
}

print.pfgraph_plan <- function(x, ...) {
  writeLines(x$summary)
  invisible(x)
}

as.data.frame.pfgraph_plan <- function(x, ...) {
  as.data.frame(x$table, ...)
}

plot.pfgraph_plan <- function(x, ...) {
  sizes <- unique(x$table$size[x$table$edges > 0])
  colours <- unname(grDevices::palette.colors(8, "Okabe-Ito"))[seq_along(sizes)]
  graphics::plot(range(x$table$samples), c(0, 1), type = "n", xlab = "rows", ylab = "share", ...)
  for (at in seq_along(sizes)) {
    graphics::lines(x$table[x$table$size == sizes[at], c("samples", "found_share")], type = "o", col = colours[at])
  }
  graphics::lines(x$table[x$table$size == "all", c("samples", "false_share")], type = "o", lty = 2, pch = 4)
  graphics::abline(h = x$fdr, col = "grey")
  graphics::legend(
    "right", c(paste("found,", sizes), "false"),
    col = c(colours, "black"), lty = c(rep(1, length(sizes)), 2), bty = "n", cex = 0.8
  )
  invisible(x)
}
