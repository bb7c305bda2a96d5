# Known pairs on their way in: data frames, graphs and adjacency matrices, as the columns that the library reads.

# Nothing and a path stay as they are.
known_argument <- function(known) {
  if (is.null(known) || (is.character(known) && length(known) == 1)) known else known_pairs(known)
}

# A list of the table's `columns`. With a number of `variables`, its ends are places among those, counted from 0.
known_pairs <- function(known) {
  if (inherits(known, "igraph")) {
    return(pairs_of_graph(known))
  }
  if (is.matrix(known) && is.character(known)) {
    known <- as.data.frame(known)
    if (identical(names(known), c("V1", "V2"))) names(known) <- c("from", "to")
  }
  if (is.data.frame(known) && !has_same_margins(known)) {
    return(list(columns = lapply(known, as_cells)))
  }
  if (is.data.frame(known)) known <- as.matrix(known)
  if (!is.matrix(known) && !inherits(known, "Matrix")) {
    refuse("`known` must be a path, a data frame of pairs, an igraph graph or an adjacency matrix")
  }
  pairs_of_matrix(known)
}

has_same_margins <- function(frame) {
  nrow(frame) > 1 && nrow(frame) == ncol(frame) && setequal(rownames(frame), names(frame))
}

# Numbers stay numbers, since R would write a name such as 100000 with an exponent.
as_cells <- function(column) {
  if (is.numeric(column)) as.double(column) else as.character(column)
}

pairs_of_graph <- function(graph) {
  edges <- igraph::as_data_frame(graph, what = "edges")
  if (igraph::is_named(graph)) {
    return(list(columns = lapply(edges, as_cells)))
  }
  edges[1:2] <- edges[1:2] - 1
  list(columns = lapply(edges, as_cells), variables = igraph::vcount(graph))
}

# Each cell that is neither zero nor missing is an expected pair.
pairs_of_matrix <- function(cells) {
  if (nrow(cells) != ncol(cells)) {
    refuse("an adjacency matrix in `known` must be square, and this one is ", nrow(cells), " by ", ncol(cells))
  }
  if (is.matrix(cells) && !is.numeric(cells) && !is.logical(cells)) {
    refuse("an adjacency matrix in `known` must hold numbers")
  }
  listed <- if (is.matrix(cells)) which(cells != 0, arr.ind = TRUE) else Matrix::which(cells != 0, arr.ind = TRUE)
  margins <- Filter(Negate(is.null), dimnames(cells))
  if (length(margins) == 0) {
    ends <- list(from = unname(listed[, 1]) - 1, to = unname(listed[, 2]) - 1)
  } else {
    ends <- list(from = margins[[1]][listed[, 1]], to = margins[[length(margins)]][listed[, 2]])
  }
  list(columns = ends, variables = if (length(margins) == 0) nrow(cells))
}
