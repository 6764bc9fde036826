#ifndef STRATOPT_SOLVERS_AUTO_CONSTRAINED_SETTING_H_
#define STRATOPT_SOLVERS_AUTO_CONSTRAINED_SETTING_H_

#include "stratopt/solvers/auto/constrained/answer.h"
#include "stratopt/solvers/auto/options.h"

namespace stratopt::internal {

// What the parts of the search under constraints share.
struct Setting {
  bool running() const { return !caller.interrupted(); }

  // The answer is told of every site.
  std::vector<Site> CallAll(std::span<const Vector> points) {
    std::vector<Site> sites = caller.CallAll(points);
    for (const Site& site : sites) answer.Offer(site);
    return sites;
  }
  Site Call(const Vector& x) { return CallAll({&x, 1})[0]; }

  Search& search;
  const AutoOptions& options;
  Caller caller{search};
  Answer answer{search, caller};
  // How large each variable is.
  Vector sizes;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_CONSTRAINED_SETTING_H_
