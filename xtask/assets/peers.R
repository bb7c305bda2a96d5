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

graph <- if (method == "bdgraph") {
  fit <- BDgraph::bdgraph.mpl(x, iter = setting, g.prior = min(0.5, 4 / ncol(x)), cores = 1, verbose = FALSE)
  BDgraph::plinks(fit, round = 10) > 0.5
} else {
  path <- huge::huge(x, method = method, verbose = FALSE)
  as.matrix(huge::huge.select(path, criterion = if (method == "mb") "ric" else "ebic", verbose = FALSE)$refit) != 0
}
ends <- which((graph | t(graph)) & upper.tri(graph), arr.ind = TRUE)
write.csv(data.frame(from = colnames(x)[ends[, 1]], to = colnames(x)[ends[, 2]]), "peer.csv", row.names = FALSE)
