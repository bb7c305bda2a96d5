# Errors and warnings are R's own, and no input takes R down.

test_that("an error has a class, and spells its remedy as an argument", {
  out <- pfgraph_save(fit, tempfile())
  expect_error(pfgraph_save(pfgraph(rows), out), "`overwrite = TRUE`", class = "pfgraph_exists")
  expect_error(pfgraph(rows, fdr = c(0.1, 0.2)), "`fdr` takes one value", class = "pfgraph_error")
  expect_error(pfgraph(rows, chains = NA), "`chains` must be a whole number")
  expect_error(pfgraph(tempfile()), class = "pfgraph_absent")
  expect_error(pfgraph_compare(iris, "Species", c("setosa", "rosa")), "`groups")
  expect_error(pfgraph_compare(iris, "Species", c("setosa", "virginica"), sed = 1), "`sed`")
  expect_error(pfgraph_compare(iris, "Species", NULL, 0.1), "must be named")
  expect_error(pfgraph_select(rows), "must come from pfgraph")
  fit$state <- fit$state[-100]
  expect_error(pfgraph_select(fit, 0.05), class = "pfgraph_damaged")
})

test_that("each warning is given once, with its remedy", {
  seen <- character()
  skewed <- withCallingHandlers(pfgraph(exp(2 * rows)), pfgraph_warning = function(doubt) {
    seen <<- c(seen, conditionMessage(doubt))
    invokeRestart("muffleWarning")
  })
  expect_match(seen, "`transform = \"rank-normal\"`", all = FALSE)
  expect_identical(sort(seen), sort(skewed$warnings))
})

outcome <- function(...) {
  tryCatch(class(suppressWarnings(do.call(pfgraph, c(...)))), pfgraph_error = function(error) error$kind)
}

test_that("an odd setting is used or refused", {
  before <- setwd(tempdir())
  on.exit(setwd(before))
  odd <- list(
    -1, 0, NA, NaN, NA_character_, Inf, 1e300, "", "\xff", character(), list(list()), sum, globalenv(), 1i, raw(1),
    factor("a"), c(a = 1), iris
  )
  for (name in setdiff(names(formals(pfgraph)), "data")) {
    kinds <- vapply(odd, function(value) {
      outcome(list(rows[1:40, 1:3]), structure(list(value), names = name), if (name != "iterations") c(iterations = 20))
    }, "")
    expect_true("settings" %in% kinds && !"internal" %in% kinds, label = name)
  }
})

test_that("an odd table is refused", {
  ragged <- structure(list(a = 1:5, b = 1:2), class = "data.frame", row.names = 1:5)
  false_factor <- rows
  false_factor$V1 <- structure(1:300, levels = "a", class = "factor")
  odd <- list(
    NULL, NA, NA_character_, "", 1:3, sum, list(1, 2), data.frame(), rows[0, ], rows[1, ], rows[1], matrix(0, 9, 0),
    matrix(NA, 9, 3), matrix(1i, 9, 3), matrix(raw(27), 9), matrix(list(), 9, 3), array(0, c(3, 3, 3)), ragged,
    false_factor, rows / 0
  )
  for (table in odd) expect_false(outcome(list(table)) %in% c("pfgraph", "internal"))
})
