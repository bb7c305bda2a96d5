# Each way to hold a table gives the fit of its file.

edges <- function(...) {
  found <- pfgraph(..., seed = 1)$edges
  testthat::expect_gt(nrow(found), 0)
  found
}

test_that("a frame of mixed columns gives the fit of its file", {
  levels <- c("nix", "meh", "okay", "yay")
  survey <- transform(
    rows,
    V3 = cut(V3, quantile(V3), levels, include.lowest = TRUE, ordered_result = TRUE), V4 = V4 > 0,
    V5 = as.integer(100 * V5), site = factor(c(3, 1, 2)), who = paste("mouse", 1:300)
  )
  survey[seq(1, 300, 17), c("V3", "V4", "V5", "V6")] <- NA
  own <- edges(survey, center_by = "site")
  expect_identical(own, edges(as_file(survey), center_by = "site", scale = levels))
  path <- tempfile(fileext = ".rds")
  saveRDS(survey, path)
  expect_identical(own, edges(path, center_by = "site"))
  survey$V3 <- addNA(survey$V3)
  survey$V6 <- structure(replace(survey$V6, is.na(survey$V6), 99), na_values = 99)
  survey$V7 <- matrix(survey$V7)
  survey$V8 <- sprintf("%.17g", survey$V8)
  survey$day <- as.Date("2020-01-01") + 1:300
  survey$models <- rep(list(sum), 300)
  expect_identical(own, edges(survey, center_by = "site"))
})

test_that("matrices and other layouts give the same fit", {
  whole <- edges(rows)
  cells <- as.matrix(rows)
  expect_identical(edges(cells), whole)
  expect_identical(edges(unname(cells)), whole)
  expect_identical(edges(ts(cells)), whole)
  expect_identical(edges(structure(cells, dimnames = list(300:1, NULL))), whole)
  expect_identical(edges(t(cells), transpose = TRUE), whole)
  expect_identical(edges(cbind(row = 1:300, stack(rows)), long = c("row", "ind", "values")), whole)
  expect_equal(edges(cor(rows), correlations = TRUE, samples = 300)[1:5, 1:3], whole[1:5, 1:3], tolerance = 0.05)
  skip_if_not_installed("Matrix")
  expect_identical(edges(Matrix::Matrix(cells)), whole)
})

test_that("names come back as they were, in any encoding", {
  names(rows)[1:4] <- c("gr\u00f6\u00dfe, cm", iconv("caf\u00e9", "UTF-8", "latin1"), "=1+1", "\u4e2d")
  expect_identical(rownames(as.matrix(pfgraph(rows))), names(rows))
  expect_identical(pfgraph(rows, columns = names(rows)[1:3])$variables, names(rows)[1:3])
  names(rows)[1] <- "bad\xff"
  expect_match(pfgraph(rows)$variables[1], "^bad<ff>$")
})

test_that("a sparse matrix gives the fit of the dense one", {
  skip_if_not_installed("Matrix")
  counts <- cbind(floor(exp(5 + 0.7 * scale(rows))), structure(diag(1, 300, 40), dimnames = list(NULL, 1:40)))
  sparse <- Matrix::Matrix(counts, sparse = TRUE)
  chosen <- function(data, ...) edges(data, transform = "log1p", top_variance = 8, iterations = 100, ...)
  expect_identical(chosen(sparse), chosen(counts))
  expect_identical(chosen(methods::as(Matrix::t(sparse), "TsparseMatrix"), transpose = TRUE), chosen(counts))
  arms <- rep(c("a", "b"), 150)
  second <- function(data) {
    pfgraph_compare(data, arms, transform = "log1p", top_variance = 8, iterations = 100, seed = 1)$groups$b
  }
  expect_identical(second(sparse)$edges, second(counts)$edges)
  expect_error(pfgraph(Matrix::Diagonal(1e5)), "80.0 GB written out")
})

test_that("the labels of values count as they do in a file, and what is set aside is named", {
  rows$V1 <- structure(findInterval(rows$V1, quantile(rows$V1, 1:3 / 4)), labels = c(never = 0, "Don't know" = 3))
  expect_warning(pfgraph(rows, iterations = 100), "labels 3 as no answer")
  found <- pfgraph(cbind(rows, id = 300:1), missing = "Don't know", iterations = 100)
  expect_match(found$methods, "Missing values (75)", fixed = TRUE)
  expect_identical(found$set_aside, data.frame(column = "id", reason = "an identifier"))
})
