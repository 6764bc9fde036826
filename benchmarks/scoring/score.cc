#include "stratopt/benchmarks/scoring/score.h"

#include <algorithm>
#include <cmath>

namespace stratopt {

double Advantage(double peer_gap, double gap) {
  constexpr double kCap = 30;
  if (std::isnan(peer_gap)) return NAN;
  return gap > 0 ? std::clamp(peer_gap / gap, 1 / kCap, kCap) : kCap;
}

Band Score::band() const {
  if (gaps_.empty()) return {NAN, NAN, NAN};
  return Bootstrap(gaps_, [this](const Groups& drawn) {
    std::vector<double> logs(drawn.size());
    for (size_t i = 0; i < drawn.size(); ++i) {
      logs[i] = std::log(Advantage(peer_gaps_[i], Median(drawn[i])));
    }
    return std::exp(Mean(logs));
  });
}

}  // namespace stratopt
