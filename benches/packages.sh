#!/usr/bin/env bash
# What the Python and R packages cost over the command, at d = n = 1,000. It times the `pfgraph`, `python` and
# `Rscript` on the PATH in turn, so that a busy moment falls on all alike.
#
#     benches/packages.sh [ROUNDS]
set -euo pipefail
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"
pfgraph simulate rsm --variables 1000 --samples 1000 --out . >/dev/null

TIMEFORMAT='command %R'
for _ in $(seq "${1:-9}"); do
    rm -rf ./*-fit
    { time pfgraph fit data.csv --out command-fit &>/dev/null; } 2>&1
    python -W ignore - <<'PYTHON'
from time import perf_counter as now

start = now()
import pandas
from pfgraph import PrecisionGraph

print("python-import", now() - start)
frame = pandas.read_csv("data.csv")
for name, table, out in [("python-frame", frame, None), ("python-file-to-folder", "data.csv", "python-fit")]:
    start = now()
    PrecisionGraph(out=out).fit(table)
    print(name, now() - start)
PYTHON
    Rscript - <<'R'
timed <- function(name, work) cat(name, system.time(work)[["elapsed"]], "\n")
timed("r-import", library(pfgraph))
frame <- read.csv("data.csv")
timed("r-frame", pfgraph(frame))
timed("r-file-to-folder", pfgraph("data.csv", out = "r-fit"))
R
done >times

Rscript - <<'R'
times <- read.table("times")
seconds <- sapply(split(times[[2]], times[[1]]), quantile, c(0, 0.5, 1))
print(round(cbind(t(seconds), ratio = seconds["50%", ] / seconds["50%", "command"]), 3))
R
