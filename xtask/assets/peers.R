# Runs one peer on data.csv: Rscript peers.R METHOD SETTING.
# A graph goes to peer.csv as an edge list. A path's seconds and last edge count are printed.
arguments <- commandArgs(trailingOnly = TRUE)
method <- arguments[1]
setting <- as.numeric(strsplit(arguments[2], ",")[[1]])
x <- scale(as.matrix(read.csv("data.csv")))
set.seed(1)

if (endsWith(method, "-path")) {
  invisible(loadNamespace("huge"))
  time <- system.time(fit <- huge::huge(x, lambda = setting, method = sub("-path", "", method), verbose = FALSE))
  cat(time[["elapsed"]], sum(as.matrix(fit$path[[length(setting)]]) != 0) / 2)
  quit()
}

link_probabilities <- function(cores) {
  fit <- BDgraph::bdgraph.mpl(x, iter = setting[1], g.prior = min(0.5, 4 / ncol(x)), cores = cores, verbose = FALSE)
  as.matrix(BDgraph::plinks(fit, round = 10))
}

# Prints the processor time, each pair's probability, and each pair's partial correlation. bdgraph.mpl
# estimates none of those, so they come from regressing each variable on its selected neighbours.
if (method == "bdgraph-study") {
  set.seed(setting[2])
  time <- system.time(p <- link_probabilities(1))
  slopes <- sapply(seq_len(ncol(x)), function(j) {
    near <- which(p[, j] > 0.5 | p[j, ] > 0.5)
    replace(numeric(ncol(x)), near, if (length(near) > 0) lm.fit(x[, near, drop = FALSE], x[, j])$coefficients else 0)
  })
  rho <- sign(slopes) * sqrt(pmax(slopes * t(slopes), 0))
  cat(time[["user.self"]], p[upper.tri(p)], replace(rho, is.na(rho), 0)[upper.tri(rho)])
  quit()
}

# The same for the Gaussian copula, with the same prior on edges.
if (method == "copula-study") {
  set.seed(setting[2])
  time <- system.time(fit <- BDgraph::bdgraph(x, method = "gcgm", not.cont = rep(1, ncol(x)), iter = setting[1],
                                              g.prior = min(0.5, 4 / ncol(x)), cores = 1, verbose = FALSE))
  p <- as.matrix(BDgraph::plinks(fit, round = 10))
  cat(time[["user.self"]], p[upper.tri(p)], -cov2cor(fit$K_hat)[upper.tri(p)])
  quit()
}

graph <- if (method == "bdgraph") {
  link_probabilities(2) > 0.5
} else {
  path <- huge::huge(x, method = method, verbose = FALSE)
  as.matrix(huge::huge.select(path, criterion = if (method == "mb") "ric" else "ebic", verbose = FALSE)$refit) != 0
}
ends <- which((graph | t(graph)) & upper.tri(graph), arr.ind = TRUE)
write.csv(data.frame(from = colnames(x)[ends[, 1]], to = colnames(x)[ends[, 2]]), "peer.csv", row.names = FALSE)
