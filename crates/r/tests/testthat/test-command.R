# The package and the command are one product.

test_that("every flag is an argument", {
  help <- command("fit", "--help")
  flags <- sub("^ +--([a-z0-9-]+).*", "\\1", grep("^ +--", help, value = TRUE))
  expect_setequal(chartr("-", "_", flags), setdiff(names(formals(pfgraph)), c("data", "verbose")))
})

test_that("the edges are the command's", {
  cases <- list(
    "--seed 7 --fdr 0.05" = list(seed = 7L, fdr = 0.05, threads = 1),
    "--method glasso --tuning ebic" = list(method = "glasso", tuning = "ebic"),
    "--method mb --lambda 0.1 --and-rule" = list(method = "mb", lambda = 0.1, and_rule = TRUE),
    "--kernel pseudo --exclude V2,V3" = list(kernel = "pseudo", exclude = c("V2", "V3")),
    "--preset paper --iterations 300" = list(preset = "paper", iterations = 300),
    "--transform rank-normal --top-variance 6" = list(transform = "rank-normal", top_variance = 6)
  )
  path <- as_file(rows)
  for (flags in names(cases)) {
    out <- tempfile()
    command("fit", path, "--out", out, flags)
    own <- suppressWarnings(do.call(pfgraph, c(list(rows), utils::modifyList(list(seed = 1), cases[[flags]]))))
    expect_file(as.data.frame(own), out, "edges.csv")
    expect_identical(pfgraph_load(out)[c("edges", "nodes", "precision")], own[c("edges", "nodes", "precision")])
  }
})

test_that("the command opens a saved fit", {
  out <- pfgraph_save(fit, tempfile())
  expect_file(pfgraph_evidence(fit), out, "evidence.csv")
  command("select", out, "--fdr 0.01 --epsilon 0.3")
  fewer <- pfgraph_select(fit, fdr = 0.01, epsilon = 0.3)
  expect_file(fewer$edges, out, "edges.csv")
  expect_lt(nrow(fewer$edges), nrow(fit$edges))
})

test_that("a comparison is the command's", {
  state <- rep(c("well", "ill"), each = 150)
  rows$V1 <- rows$V1 * ifelse(state == "ill", -1, 1)
  both <- pfgraph_compare(cbind(rows, state), "state", c("well", "ill"), seed = 2)
  expect_named(both$groups, c("well", "ill"))
  expect_setequal(both$differences$from, "V1")
  expect_identical(pfgraph_load(pfgraph_save(both, tempfile()))$differences, both$differences)
  by_vector <- pfgraph_compare(unname(as.matrix(rows)), factor(state), c("well", "ill"), seed = 2)
  expect_identical(by_vector$differences, both$differences)
  expect_equal(sum(as.matrix(both)), 2 * sum(both$differences$difference))
  expect_output(print(summary(pfgraph_select(both, fdr = 0.05))), "Largest differences")
  out <- tempfile()
  command("compare", as_file(cbind(rows, state)), "--by state --groups well,ill --seed 2 --out", out)
  expect_file(as.data.frame(both), out, "differences.csv")
})

test_that("two matrices are compared, also in shards", {
  matrices <- list(controls = cor(rows), patients = cor(transform(rows, V8 = -V8)))
  compare <- function(...) {
    pfgraph_compare(matrices, correlations = TRUE, samples = c(900, 600), iterations = 400, seed = 1, ...)
  }
  whole <- compare()
  expect_named(whole$groups, c("controls", "patients"))
  expect_identical(whole$differences$to[1], "V8")
  folders <- c(tempfile(), tempfile())
  expect_null(compare(shard = "1/2", out = folders[1]))
  expect_null(compare(shard = "2/2", out = folders[2]))
  expect_identical(pfgraph_merge(folders)$differences, whole$differences)
})

test_that("shards merge into the whole fit", {
  folders <- c(tempfile(), tempfile())
  expect_null(pfgraph(rows, iterations = 2000, shard = "1/2", out = folders[1]))
  expect_null(pfgraph(rows, iterations = 2000, shard = "2/2", out = folders[2]))
  expect_identical(pfgraph_merge(folders)$edges, pfgraph(rows, iterations = 2000, seed = 1)$edges)
})
