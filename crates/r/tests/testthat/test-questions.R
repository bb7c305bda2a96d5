test_that("a fit has the methods of a model", {
  expect_equal(nobs(fit), 300)
  expect_equal(unname(coef(fit)), fit$edges$partial_correlation)
  expect_equal(unname(confint(fit)), unname(as.matrix(fit$edges[c("lower", "upper")])))
  expect_equal(dimnames(confint(fit, "V1 -- V8", level = 0.5)), list("V1 -- V8", c("25 %", "75 %")))
  draws <- as.array(fit)
  expect_equal(apply(draws, 3, mean), coef(fit))
  expect_equal(posterior::nchains(posterior::as_draws_df(fit)), 4)
  expect_equal(qgraph::centralityTable(fit), qgraph::centralityTable(as.matrix(fit)))
  expect_equal(update(fit, fdr = 0.01, iterations = 100)[c("fdr", "seed")], list(fdr = 0.01, seed = 3))
  expect_equal(update(pfgraph_select(fit, 0.05), evaluate = FALSE)$fdr, 0.05)
})

test_that("pairs and differences are those of the draws", {
  expect_equal(pfgraph_pair(fit, "V1", c("V2", "V8"))$selected, c(TRUE, FALSE))
  draws <- abs(as.array(fit, list(c("V1", "V2"), c("V1", "V3"))))
  found <- pfgraph_edge_differences(fit, c("V1--V2", "V1--V3"))
  expect_equal(found$lower, unname(quantile(draws[, , 1] - draws[, , 2], 0.025)))
  all <- pfgraph_variable_differences(fit)
  expect_equal(nrow(all), 28)
  pdf(NULL)
  on.exit(dev.off())
  expect_identical(plot(all), all)
  places <- plot(fit, layout = "circle", maximum = 1)
  expect_equal(places["V1", ], c(x = 0.5, y = 1))
  expect_equal(plot(fit, layout = places[8:1, ]), places)
  expect_error(plot(fit, layout = places[rownames(places) != "V2", ]), "V2", class = "pfgraph_error")
})

test_that("a formula's terms are made of new rows as they were of the fitted ones", {
  aged <- transform(rows, age = seq(20, 80, length.out = 300), site = c("a", "b"))
  aged$V1 <- aged$V1 + (aged$age - 50)^2 / 20
  curved <- pfgraph(aged, adjust_for = ~ poly(age, 2) + site, iterations = 100, seed = 1)
  expect_equal(curved$variables, names(rows))
  expect_equal(predict(curved, aged[1:2, ]), predict(curved)[1:2, ])
  gappy <- transform(aged[1:3, ], V1 = NA_real_)
  filled <- pfgraph_impute(curved, gappy, interval = TRUE)
  expect_equal(filled$values[-1], gappy[-1])
  expect_true(all(abs(filled$values$V1 - aged$V1[1:3]) < 3 & filled$lower$V1 < filled$values$V1))
  expect_error(predict(curved, transform(gappy, site = "c")), "new level")
  expect_error(predict(curved, rows), "lacks \"age\"")
  expect_error(pfgraph_score(fit, aged), "\"age\", \"site\"", class = "pfgraph_extra_column")
  plain <- pfgraph(rows, adjust_for = ~ V7, method = "glasso", seed = 1)
  expect_equal(update(plain, ~ . + V8)$variables, paste0("V", 1:6))
})

test_that("R's generator seeds fits and drawn tables", {
  again <- function(seed, ...) {
    set.seed(seed)
    pfgraph(rows, iterations = 40, chains = 1, ...) |> suppressWarnings()
  }
  expect_identical(again(1)$edges, again(1)$edges)
  expect_false(identical(again(1)$edges, again(2)$edges))
  out <- tempfile()
  first <- again(1, out = out)
  expect_equal(c(again(2, out = out, resume = TRUE)$seed, again(3, like = out)$seed), rep(first$seed, 2))
  set.seed(5)
  drawn <- simulate(fit, 2)
  before <- .Random.seed
  expect_equal(simulate(fit, 2, seed = 5)[1:2], drawn[1:2])
  expect_identical(.Random.seed, before)
  expect_equal(dim(drawn$sim_2), dim(rows))
  expect_equal(mean(pfgraph_score(fit, drawn$sim_1)$mahalanobis), 8, tolerance = 0.1)
})

test_that("threads keep to R's limits", {
  before <- Sys.getenv("_R_CHECK_LIMIT_CORES_")
  on.exit(Sys.setenv("_R_CHECK_LIMIT_CORES_" = before))
  Sys.setenv("_R_CHECK_LIMIT_CORES_" = "TRUE")
  expect_equal(lapply(list(NULL, -1, 8, 1), pfgraph:::allowed_threads), list(2, 2, 2, 1))
})

test_that("a plan takes a pilot or a graph", {
  plan <- pfgraph_plan(fit, c(30, 600), replications = 2, seed = 1)
  found <- subset(as.data.frame(plan), size == "above 0.1")$found_share
  expect_true(found[1] < 0.8 && found[2] > 0.8)
  expect_output(print(plan), "600 rows")
  given <- pfgraph_plan(samples = 100, truth = drawn$edges, replications = 1, seed = 1)
  expect_equal(given$table$edges[1], nrow(drawn$edges))
})
