#!/bin/sh
# Usage, in this folder: sbatch --array=1-$(wc -l < family.txt) slurm.sh
# Slurm's limits lie above dmod's own, so a job ends with dmod's message and status.
#SBATCH --job-name=dmod-sweep
#SBATCH --cpus-per-task=1
#SBATCH --mem=4G
#SBATCH --time=00:12:00
set -eu
JOB_SECONDS=600 JOB_GIB=3 exec sh job.sh "$(sed -n "${SLURM_ARRAY_TASK_ID}p" family.txt)"
