// Sends calls and whole runs to a cluster's helpers.

#ifndef STRATOPT_TOOLS_CLI_REMOTE_H_
#define STRATOPT_TOOLS_CLI_REMOTE_H_

#include "absl/status/status.h"
#include "stratopt/experiments/experiment.h"
#include "stratopt/problems/problem.h"
#include "stratopt/tools/cli/cluster.h"

namespace stratopt {

// Each returns whether this process should go on with the command. On the
// leader it redirects the work to the helpers, and on a helper it does that
// work until the leader has finished. With no cluster it does nothing.
[[nodiscard]] bool ShareCalls(Cluster* cluster, Problem& problem,
                              int64_t& threads);
[[nodiscard]] bool ShareRuns(Cluster* cluster, Experiment& experiment);

// For a helper that could not get ready: fails every request with the reason.
void ServeError(Cluster& cluster, const absl::Status& error);

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_REMOTE_H_
