truth <- pfgraph_simulate_diary(4, persons = 30, days = 8, seed = 2)
diary <- pfgraph_temporal(truth$data, unit = "person", day = "day", time = "beep", iterations = 200, seed = 1)

test_that("the matrices and the graph run from the earlier variable to the later", {
  lags <- truth$temporal[truth$temporal$from != truth$temporal$to, ]
  strongest <- lags[which.max(abs(lags$coefficient)), ]
  expect_lt(abs(as.matrix(diary)[strongest$from, strongest$to] - strongest$coefficient), 0.06)
  expect_equal(as.matrix(diary)[strongest$from, strongest$to], diary$coefficients[strongest$from, strongest$to])
  expect_lt(max(abs(apply(diary$person_lags, 1:2, mean) - diary$coefficients)), 0.03)
  expect_equal(dimnames(diary$person_lags)$person, as.character(1:30))
  expect_equal(nrow(pfgraph_evidence(diary)), 16)
  expect_output(print(summary(diary)), "Strongest lags between variables")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_equal(plot(diary), plot(diary, "between"))
  skip_if_not_installed("igraph")
  expect_true(igraph::is_directed(igraph::as.igraph(diary)))
})

test_that("the command gives the same from the same rows", {
  out <- tempfile()
  command("temporal", as_file(truth$data), "--unit person --day day --time beep --iterations 200 --out", out)
  expect_file(diary$temporal, out, "edges_temporal.csv")
  expect_equal(pfgraph_load(out)$between$edges, diary$between$edges)
  expect_lt(nrow(pfgraph_select(diary, epsilon = 0.2)$temporal), nrow(diary$temporal))
})

test_that("timestamps in any order serve as beeps do", {
  frame <- truth$data[rev(seq_len(nrow(truth$data))), ]
  frame$sent <- as.POSIXct("2024-01-01 06:00", tz = "UTC") + 3600 * (24 * frame$day + 2 * frame$beep)
  frame[c("day", "beep")] <- NULL
  timed <- pfgraph_temporal(frame, unit = "person", day = "sent", time = "sent", iterations = 200, seed = 1)
  expect_equal(timed$temporal, diary$temporal)
})

test_that("one series has no graph between persons", {
  one <- pfgraph_temporal(truth$data[truth$data$person == 1, -1], day = "day", time = "beep", iterations = 100)
  expect_null(one$between)
  expect_output(print(summary(one)), "there is one series")
  expect_error(plot(one, "between"), "too few persons")
})
