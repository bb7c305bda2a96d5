places <- cbind(c(1, 2, 3, 1), c(2, 3, 5, 8))
pairs <- data.frame(from = names(rows)[places[, 1]], to = names(rows)[places[, 2]])
short <- function(...) pfgraph(rows, iterations = 200, chains = 2, ..., seed = 1)

test_that("every form of a list gives the same fit", {
  cells <- diag(8)
  cells[places] <- 0.3
  cells[6, 7] <- NA
  named <- structure(cells, dimnames = list(names(rows), names(rows)))
  forms <- list(
    as_file(pairs), unname(as.matrix(pairs)), data.frame(lapply(pairs, factor)),
    igraph::graph_from_data_frame(pairs), igraph::graph_from_edgelist(places),
    cells, named[8:1, ], named != 0, as.data.frame(named), Matrix::Matrix(named, sparse = TRUE)
  )
  first <- short(known = pairs)
  expect_equal(unlist(first$known_sources[c("pairs", "selected")]), c(pairs = 4, selected = 3))
  for (known in forms) expect_identical(short(known = known)$precision, first$precision)
})

test_that("a graph carries its status and source, also into a comparison", {
  graph <- igraph::graph_from_data_frame(cbind(pairs, status = c(NA, NA, NA, "present"), source = "book"))
  both <- pfgraph_compare(rows, by = seq_len(300) %% 2, known = graph, iterations = 200)
  for (found in list(short(known = graph), both$groups[[2]])) {
    expect_equal(found$edges$to[found$edges$known %in% "present"], pairs$to[4])
    expect_equal(found$known_sources$source, "book")
  }
})

test_that("doubtful lists get a warning, and unusable ones an error", {
  expect_warning(short(known = data.frame(from = "a", to = 1e5)), "\"100000\"", class = "pfgraph_unknown_names")
  expect_error(short(known = matrix(1, 3, 2)), "must be square")
  expect_error(short(known = list(1, 2)), "must be a path, a data frame")
})

test_that("priors take their parameters", {
  expect_match(short(prior = "dl", dl_b = 3, edge_prior = 0.2)$methods, "b = 3.*fixed at 0.2")
})
