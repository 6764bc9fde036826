#ifndef STRATOPT_BENCHMARKS_SCORING_PEERS_H_
#define STRATOPT_BENCHMARKS_SCORING_PEERS_H_

#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace stratopt {

struct Peer {
  std::string name;
  double median_gap = 0;
};

// The recorded peer with the least median gap on each problem.
using Peers = std::map<std::string, Peer>;

// Reads a CSV file with the columns problem, peer and median_gap. It keeps the
// rows whose other columns have the values in `only`.
absl::StatusOr<Peers> ReadBestPeers(
    const std::string& path,
    const std::map<std::string, std::string>& only = {});

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_SCORING_PEERS_H_
