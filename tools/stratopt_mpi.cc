// The stratopt command over MPI: rank 0 runs it, and every other rank makes
// calls or, for `compare`, whole runs.

#include <algorithm>

#include "stratopt/tools/cli/run.h"
#include "stratopt/tools/cli/simulator_flags.h"
#include "stratopt/tools/mpi/mpi_cluster.h"

int main(int argc, char** argv) {
  stratopt::MpiCluster cluster(argc, argv);
  // A simulator that inherited these would take itself for one of our ranks.
  // MPI libraries read the batch schedulers' as well as their own launchers'.
  stratopt::SimulatorFlags::SetSurroundings(
      std::max(0, cluster.helper_number()),
      {"OMPI_", "ORTE_", "PRTE_", "PMIX_", "PMI_", "HYDRA_", "HYDI_",
       "MPI_LOCAL", "MPIRUN_", "MV2_COMM_WORLD_", "SLURM_", "SLURMD_", "PBS_",
       "LSB_", "JSM_", "PE_HOSTFILE", "FLUX_", "PALS_", "ALPS_"});
  return stratopt::RunCommandLine({argv + 1, argv + argc},
                                  cluster.helpers() > 0 ? &cluster : nullptr);
}
