#!/bin/sh
# An array of tailrun workers. On a machine that the nodes can reach, and that shares your home folder with them:
#
#   tailrun serve --host ADDRESS --share --cores 0 &
#   tailrun run experiment.yaml --detach
#   sbatch workers.sbatch
#
# Options before the script's name go to Slurm, and those after it to each worker:
#
#   sbatch --array=1-20 --partition=short workers.sbatch --plugin my-contract.js
#
# With plug-ins, give the same flags to `serve` and to `run`, and `--cores 0` to `run` so that it computes nothing here.
# A worker keeps to the cores and memory that its job has.
# Fewer workers with more cores each cost the server fewer connections.
#
#SBATCH --job-name=tailrun
#SBATCH --array=1-8
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=1G
#SBATCH --time=01:00:00
#SBATCH --output=tailrun-%A-%a.log
#
# A minute or two before the time limit, the worker stores what it has and hands back the rest.
#SBATCH --signal=B:TERM@60

# The server wrote its address there. With these variables, a worker that finds no server fails at once.
set -a
. "${TAILRUN_HOME:-${XDG_DATA_HOME:-$HOME/.local/share}/tailrun}/worker.env"
set +a

# With exec, that signal reaches the worker and not this shell.
exec tailrun worker --exit-when-idle 120 "$@"
