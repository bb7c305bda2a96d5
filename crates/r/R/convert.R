# The selected edges, or differences, in the forms that other packages take.

as.data.frame.pfgraph <- function(x, ...) {
  as.data.frame(x$edges, ...)
}

as.data.frame.pfgraph_comparison <- function(x, ...) {
  as.data.frame(x$differences, ...)
}

as.matrix.pfgraph <- function(x, sparse = FALSE, ...) {
  weight_matrix(x$edges, x$edges$partial_correlation, x$variables, sparse)
}

as.matrix.pfgraph_comparison <- function(x, sparse = FALSE, ...) {
  weight_matrix(x$differences, x$differences$difference, x$variables, sparse)
}

weight_matrix <- function(edges, weights, variables, sparse) {
  from <- match(edges$from, variables)
  to <- match(edges$to, variables)
  if (sparse) {
    return(sparse_symmetric(from, to, weights, variables))
  }
  whole <- matrix(0, length(variables), length(variables), dimnames = list(variables, variables))
  whole[cbind(c(from, to), c(to, from))] <- weights
  whole
}

fit_as_weights <- function(x, ...) {
  as.matrix(x)
}

comparison_as_weights <- function(x, ...) {
  lapply(x$groups, as.matrix)
}

fit_as_igraph <- function(x, ...) {
  weighted_graph(x$edges, x$edges$partial_correlation, x$nodes)
}

comparison_as_igraph <- function(x, ...) {
  weighted_graph(x$differences, x$differences$difference, x$strength_differences)
}

weighted_graph <- function(edges, weights, nodes, directed = FALSE) {
  igraph::graph_from_data_frame(cbind(edges, weight = weights), directed = directed, vertices = nodes)
}
