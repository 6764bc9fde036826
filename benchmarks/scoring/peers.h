#ifndef STRATOPT_BENCHMARKS_SCORING_PEERS_H_
#define STRATOPT_BENCHMARKS_SCORING_PEERS_H_

#include <map>
#include <string>

#include "absl/status/statusor.h"

namespace stratopt {

struct Peer {
  std::string name;
  double median_gap = 0;
};

// From peers.csv, the peer with the least median gap on each problem.
absl::StatusOr<std::map<std::string, Peer>> ReadBestPeers(
    const std::string& path);

// The peer's gap over ours, capped at 30. A gap of zero or less gets the cap.
double Advantage(double peer_gap, double gap);

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_SCORING_PEERS_H_
