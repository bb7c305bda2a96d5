library(testthat)
library(pfgraph)

test_check("pfgraph")
