// The stratopt command over MPI: rank 0 runs it, and every other rank makes
// calls or, for `compare`, whole runs.

#include <algorithm>

#include "stratopt/tools/cli/run.h"
#include "stratopt/tools/cli/simulator_flags.h"
#include "stratopt/tools/mpi/mpi_cluster.h"

int main(int argc, char** argv) {
  stratopt::MpiCluster cluster(argc, argv);
  // A simulator that inherited these would take itself for one of our ranks.
  stratopt::SimulatorFlags::SetSurroundings(
      std::max(0, cluster.helper_number()),
      {"OMPI_", "ORTE_", "PRTE_", "PMIX_", "PMI_", "HYDRA_", "HYDI_",
       "MPI_LOCAL"});
  return stratopt::RunCommandLine({argv + 1, argv + argc},
                                  cluster.helpers() > 0 ? &cluster : nullptr);
}
