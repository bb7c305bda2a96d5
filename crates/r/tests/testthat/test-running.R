# While it samples, and in other processes.

test_that("notes and progress are messages, if asked for", {
  expect_silent(pfgraph(rows))
  expect_match(capture_messages(pfgraph(rows, verbose = TRUE)), "Sampling 4 chains", all = FALSE)
})

test_that("Ctrl-C returns to the program, and says how to resume", {
  printed <- in_new_process(
    "rows <- pfgraph_simulate('ar2', 8, 300)$data",
    "out <- tempfile()",
    "press <- function(said) if (grepl('Sampling', said$message)) tools::pskill(Sys.getpid(), tools::SIGINT)",
    "endless <- function() pfgraph(rows, iterations = 1e9, out = out, verbose = TRUE)",
    "cat(tryCatch(withCallingHandlers(endless(), message = press), interrupt = function(...) 'stopped\n'))",
    "cat(pfgraph(rows, out = out, overwrite = TRUE)$converged, '\n', sep = '')"
  )
  expect_null(attr(printed, "status"))
  expect_identical(tail(printed, 2), c("stopped", "TRUE"))
  expect_match(printed, "`resume = TRUE`", all = FALSE)
})

test_that("a fit survives saveRDS, into a new process", {
  path <- tempfile()
  saveRDS(fit, path)
  printed <- in_new_process(
    sprintf("path <- '%s'", path),
    "fit <- pfgraph_load(pfgraph_save(readRDS(path), tempfile()))",
    "saveRDS(as.matrix(pfgraph_select(fit, epsilon = 0.3)), path)"
  )
  expect_identical(printed, character())
  expect_identical(readRDS(path), as.matrix(pfgraph_select(fit, epsilon = 0.3)))
})

test_that("a fork of a process that has fitted can fit", {
  printed <- in_new_process(
    "count <- function(...) nrow(pfgraph(iris, center_by = 'Species', seed = 1)$edges)",
    "cat(count() == unlist(parallel::mclapply(1:2, count, mc.cores = 2)), fill = TRUE)"
  )
  expect_identical(printed, "TRUE TRUE")
})

test_that("results survive a collection of garbage at every step", {
  small <- pfgraph(rows[1:3])
  expected <- pfgraph_evidence(small)
  gctorture2(5)
  on.exit(gctorture2(0))
  found <- pfgraph_evidence(small)
  gctorture2(0)
  expect_identical(found, expected)
})
