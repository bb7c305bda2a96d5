weights <- 1 + seq_len(300) %% 3
units <- paste0("p", seq_len(300) %% 20)

test_that("weights and units are columns, or a value for each row", {
  named <- pfgraph(cbind(rows, w = weights, who = units), weights = "w", unit = "who", seed = 1)
  given <- pfgraph(rows, weights = weights, unit = units, seed = 1)
  expect_identical(given$precision, named$precision)
  expect_equal(given$row_weights$survey_weight, weights / 2, tolerance = 1e-6)
  expect_true(given$effective_rows > 220 && given$effective_rows < 270)
  expect_error(pfgraph(rows, weights = weights[-1]), "`weights` has 299 values")
})

test_that("copies count once unless the rows are said to be independent", {
  expect_lt(abs(pfgraph(rbind(rows, rows))$effective_rows - 290), 25)
  expect_equal(pfgraph(rbind(rows, rows), rows = "independent")$effective_rows, 600)
})

test_that("a comparison takes them too, and says how to name its groups", {
  table <- cbind(rows, arm = seq_len(300) %% 2, time = seq_len(300) > 150)
  found <- pfgraph_compare(table, "arm", exclude = "time", unit = units)
  expect_match(found$notes, "10 units", all = FALSE)
  expect_error(pfgraph_compare(rows, rows), "pfgraph_compare(list(first, second))", fixed = TRUE)
})
