# The results in R's forms, and those of other packages.

test_that("the matrix has the selected partial correlations and zeros elsewhere", {
  weights <- as.matrix(fit)
  expect_identical(dimnames(weights), list(names(rows), names(rows)))
  expect_identical(weights, t(weights))
  expect_identical(weights[cbind(fit$edges$from, fit$edges$to)], fit$edges$partial_correlation)
  expect_identical(sum(weights != 0), 2L * nrow(fit$edges))
  expect_lt(max(abs(weights + diag(8) - drawn$partial_correlations)), 0.2)
  expect_equal(fit$means, colMeans(rows))
  skip_if_not_installed("Matrix")
  expect_identical(as.matrix(as.matrix(fit, sparse = TRUE)), weights)
})

test_that("qgraph and igraph have the same edges", {
  skip_if_not_installed("qgraph")
  expect_setequal(qgraph::qgraph(as.matrix(fit), DoNotPlot = TRUE)$Edgelist$weight, fit$edges$partial_correlation)
  graph <- igraph::as.igraph(fit)
  expect_identical(igraph::as_adjacency_matrix(graph, attr = "weight", sparse = FALSE), as.matrix(fit))
  expect_identical(igraph::V(graph)$strength, fit$nodes$strength)
})

test_that("a fit prints, is summarised and is drawn, with edges or without", {
  pdf(NULL)
  on.exit(dev.off())
  none <- pfgraph(pfgraph_simulate("empty", 70, 100)$data, epsilon = 0.9)
  lasso <- pfgraph(rows, method = "glasso", lambda = 0.2, annotate = structure(gl(2, 4), names = names(rows)))
  expect_output(print(fit), paste(nrow(fit$edges), "edges"))
  expect_false(any(grepl("R-hat", capture.output(print(fit)))))
  expect_output(print(fit, verbose = TRUE), "R-hat")
  expect_output(print(summary(fit, n = 2)), "Strongest edges:\n[^\n]*probability\n[^\n]*\n[^\n]*\n\nMost central")
  expect_output(print(summary(lasso)), "partial_correlation\n")
  expect_output(print(summary(none)), "Most central")
  expect_setequal(rownames(plot(lasso, main = "A title")), names(rows))
  expect_identical(c(nrow(plot(none)), nrow(as.data.frame(none)), sum(as.matrix(none))), c(0, 0, 0))
})

test_that("categories come by name, or from a table", {
  categories <- data.frame(variable = names(rows), part = factor(rep(c("a", "b"), each = 4)))
  nodes <- pfgraph_annotate(fit, categories)$nodes
  expect_identical(nodes$category, as.character(categories$part))
  expect_identical(pfgraph_annotate(fit, structure(categories$part, names = names(rows)))$nodes, nodes)
  expect_identical(pfgraph_annotate(fit, as_file(categories), "part")$nodes, nodes)
})

test_that("a large fit has sparse matrices", {
  skip_if_not_installed("Matrix")
  set.seed(1)
  wide <- matrix(rnorm(100 * 2001), 100)
  wide[, 2001] <- wide[, 2001] + 2 * wide[, 1]
  large <- suppressWarnings(pfgraph(wide, kernel = "pseudo", iterations = 40, chains = 2))
  expect_s4_class(large$precision, "dsCMatrix")
  expect_identical(large$partial_correlations["V2001", "V1"], as.matrix(large)["V1", "V2001"])
  expect_gt(large$edge_probabilities["V1", "V2001"], 0.9)
})

test_that("the guide runs", {
  skip_if_not_installed("qgraph")
  guide <- readLines(test_path("guide.md"), encoding = "UTF-8")
  is_fence <- startsWith(guide, "```")
  before <- setwd(tempdir())
  pdf(NULL)
  on.exit(setwd(before))
  on.exit(dev.off(), add = TRUE)
  own <- new.env()
  expect_no_warning(eval(parse(text = guide[cumsum(is_fence) %% 2 == 1 & !is_fence]), own))
  expect_lt(as.matrix(own$again)["Life Exp", "Murder"], -0.4)
  expect_match(readLines("states.html", 1), "doctype html", ignore.case = TRUE)
})
