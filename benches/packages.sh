#!/usr/bin/env bash
# What the Python and R packages cost over the command, at d = n = 1,000. It times the `pfgraph`, `python` and
# `Rscript` on the PATH in turn, so that a busy moment falls on all alike. `ratio` is the mean over the
# rounds, with its standard error, and `outside` the seconds beyond the stages that the library times itself.
#
#     benches/packages.sh [ROUNDS]
set -euo pipefail
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"
pfgraph simulate rsm --variables 1000 --samples 1000 --out . >/dev/null

TIMEFORMAT='command %R'
for _ in $(seq "${1:-21}"); do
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
    python - <<'PYTHON'
import json

for name, out in [("command", "command"), ("python-file-to-folder", "python"), ("r-file-to-folder", "r")]:
    print(f"stages:{name}", sum(json.load(open(f"{out}-fit/summary.json"))["timings"].values()))
PYTHON
done >times

Rscript - <<'R'
times <- read.table("times")
times <- split(times[[2]], times[[1]])
rows <- sapply(names(times)[!startsWith(names(times), "stages:")], function(name) {
  seconds <- times[[name]]
  ratios <- seconds / times$command
  stages <- times[[paste0("stages:", name)]]
  c(
    least = min(seconds), median = median(seconds), most = max(seconds),
    ratio = mean(ratios), error = sd(ratios) / sqrt(length(ratios)),
    outside = if (is.null(stages)) NA else median(seconds - stages)
  )
})
print(round(t(rows), 3))
R
