// The stratopt command over MPI: rank 0 runs it, and every other rank makes
// calls or, for `compare`, whole runs.

#include "stratopt/tools/cli/run.h"
#include "stratopt/tools/mpi/mpi_cluster.h"

int main(int argc, char** argv) {
  stratopt::MpiCluster cluster(argc, argv);
  return stratopt::RunCommandLine({argv + 1, argv + argc},
                                  cluster.helpers() > 0 ? &cluster : nullptr);
}
