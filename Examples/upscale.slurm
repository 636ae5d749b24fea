#!/bin/bash
# An example job for Slurm. It is untried: we have no cluster. Adapt the module and the sizes to your site.
# A 2048³ scan of 20% pores needs about 570 GB without the interval, so each of these 256 ranks takes over 2 GB.
#SBATCH --job-name=cem
#SBATCH --nodes=8
#SBATCH --ntasks-per-node=32
#SBATCH --cpus-per-task=1
#SBATCH --mem=0
#SBATCH --time=01:00:00
# Five minutes before the limit, the ranks get SIGTERM, and save the axes that they have finished.
#SBATCH --signal=TERM@300

module load openmpi

# Without --kill-on-bad-exit, the other ranks could wait for one that has been killed. For MPICH, give --mpi=pmi2.
srun --mpi=pmix --kill-on-bad-exit \
    cem upscale scan.raw --cells 2048x2048x2048 --phases 0=1,255=0 --no-bounds --out results
