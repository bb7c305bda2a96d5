# The three graphs of a diary or a panel.

pfgraph_temporal <- function(data, unit = NULL, day = NULL, time = NULL, ..., verbose = interactive()) {
  designed <- with_design(data, c(list(unit = unit), named_settings(...)))
  found <- analyse("temporal", c(list(data = designed$table, day = day, time = time), designed$settings), verbose)
  if (is.null(found)) invisible() else as_temporal(found)
}

pfgraph_simulate_diary <- function(variables, persons = NULL, days = NULL, beeps = NULL, spread = NULL, skipped = NULL,
                                   levels = NULL, seed = 1, missing = 0, out = NULL, overwrite = FALSE) {
  seed <- seed_or_drawn(seed)
  lapply(call_library("simulate_diary", mget(names(formals(pfgraph_simulate_diary)))), list2DF)
}

as_temporal <- function(found) {
  found <- converted(found, c("temporal", "nodes", "spread", "set_aside"), character())
  graphs <- c("contemporaneous", "between")
  found[graphs] <- lapply(found[graphs], function(graph) if (!is.null(graph)) as_fit(graph))
  ends <- list(from = found$variables, to = found$variables)
  found$coefficients <- matrix(found$coefficients, length(ends$from), byrow = TRUE, dimnames = ends)
  each <- array(found$person_lags, c(lengths(ends, use.names = FALSE), length(found$persons)))
  found$person_lags <- structure(aperm(each, c(2, 1, 3)), dimnames = c(ends, list(person = found$persons)))
  structure(found, class = "pfgraph_temporal")
}

summary.pfgraph_temporal <- function(object, n = 10, ...) {
  lags <- object$temporal[c("from", "to", "coefficient", "lower", "upper", "probability")]
  lags <- lags[lags$from != lags$to, ]
  nodes <- object$nodes[c("variable", "in_strength", "out_strength", "own_lag")]
  strongest <- function(graph) if (is.null(graph)) data.frame() else summary(graph, n)$tables[["Strongest edges"]]
  as_summary(object, list(
    "Strongest lags between variables" = largest(lags, lags$coefficient, n),
    "Strongest contemporaneous edges" = strongest(object$contemporaneous),
    "Strongest edges between persons" = strongest(object$between),
    "Variables that predict most" = largest(nodes, nodes$out_strength, n)
  ))
}

plot.pfgraph_temporal <- function(x, graph = "temporal", labels = NULL, legend = TRUE, ...) {
  if (identical(graph, "between") && is.null(x$between)) refuse("there are too few persons for a graph between them")
  draw(drawing_of(x, graph = graph), edge_colours, labels, legend, ..., directed = graph == "temporal")
}

as.data.frame.pfgraph_temporal <- function(x, ...) {
  as.data.frame(x$temporal, ...)
}

as.matrix.pfgraph_temporal <- function(x, ...) {
  selected <- 0 * x$coefficients
  selected[cbind(x$temporal$from, x$temporal$to)] <- x$temporal$coefficient
  selected
}

temporal_as_igraph <- function(x, ...) {
  weighted_graph(x$temporal, x$temporal$coefficient, x$nodes, directed = TRUE)
}

temporal_as_weights <- function(x, ...) {
  graphs <- list(temporal = x, contemporaneous = x$contemporaneous, between = x$between)
  lapply(Filter(Negate(is.null), graphs), as.matrix)
}
