#!/bin/bash
#SBATCH --job-name=batten
#SBATCH --array=0-99
#SBATCH --cpus-per-task=16
#SBATCH --mem=4G
#SBATCH --time=01:00:00
#
# Fits one shard of IN in each task of an array, into the folder PARTS. Then one more job merges them:
#
#   job=$(sbatch --parsable configs/fit_shards.slurm scans.h5 parts --tol 0.01)
#   sbatch --dependency=afterok:$job --wrap "batten merge parts -o splines.h5"
#
# To redo some tasks, give the number of shards too: SHARDS=100 sbatch --array=17,42 configs/fit_shards.slurm ...
set -euo pipefail
input=${1:?usage: sbatch fit_shards.slurm IN PARTS [OPTION...]}
parts=${2:?usage: sbatch fit_shards.slurm IN PARTS [OPTION...]}

mkdir -p "$parts"
status=0
"${BATTEN:-batten}" fit "$input" -o "$parts/$SLURM_ARRAY_TASK_ID.h5" "${@:3}" \
  --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" --threads "${SLURM_CPUS_PER_TASK:-0}" || status=$?
# 3 means that the part is whole and some of its curves have a status, which must not hold up the merge.
exit $((status == 3 ? 0 : status))
