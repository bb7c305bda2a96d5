# A fit without a seed takes one from R's generator.
set.seed(1)

drawn <- pfgraph_simulate("ar2", variables = 8, samples = 300, seed = 4)
rows <- drawn$data
fit <- pfgraph(rows, fdr = 0.1, seed = 3)

# Runs the command, whose path .ci/test gives.
command <- function(...) {
  path <- Sys.getenv("PFGRAPH_COMMAND")
  testthat::skip_if(path == "", "PFGRAPH_COMMAND is not set")
  printed <- system2(path, c(...), stdout = TRUE, stderr = FALSE)
  testthat::expect_null(attr(printed, "status"))
  printed
}

# The path of a file with every digit of the table.
as_file <- function(table) {
  table[] <- lapply(table, function(column) if (is.double(column)) sprintf("%.17g", column) else column)
  path <- tempfile(fileext = ".csv")
  utils::write.csv(table, path, row.names = FALSE)
  path
}

expect_file <- function(table, ...) {
  testthat::expect_gt(nrow(table), 0)
  written <- utils::read.csv(file.path(...), colClasses = vapply(table, class, ""), na.strings = "")
  testthat::expect_equal(table, written, tolerance = 1e-3)
}

# Runs lines of R in a new process, and gives what they print.
in_new_process <- function(...) {
  script <- tempfile(fileext = ".R")
  writeLines(c("library(pfgraph)", ...), script)
  system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE, stderr = TRUE, env = "R_TESTS=", timeout = 120)
}
