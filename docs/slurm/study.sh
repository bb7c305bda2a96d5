#!/bin/sh
# One shard of a simulation study: sbatch --array=1-N study.sh N [FLAGS]
# A task that was cancelled or ran out of time runs only its missing fits when it is submitted again.
#SBATCH --job-name=pfgraph-study
#SBATCH --output=study-%a.log
#SBATCH --cpus-per-task=1

shards=$1
shift
exec xtask simstudy "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out study --threads "$SLURM_CPUS_PER_TASK"
