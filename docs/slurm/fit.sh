#!/bin/sh
# One shard of a fit: sbatch --array=1-N fit.sh N TABLE --chains N --iterations SWEEPS [FLAGS]
# A task that was cancelled or ran out of time goes on from its checkpoint when it is submitted again.
#SBATCH --job-name=pfgraph-fit
#SBATCH --output=fit-%a.log
#SBATCH --cpus-per-task=1

shards=$1
shift
exec pfgraph fit "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "shards/$SLURM_ARRAY_TASK_ID" \
    --threads "$SLURM_CPUS_PER_TASK" --resume
