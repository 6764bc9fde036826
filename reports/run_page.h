#ifndef STRATOPT_REPORTS_RUN_PAGE_H_
#define STRATOPT_REPORTS_RUN_PAGE_H_

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "stratopt/problems/problem.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

// Draws one run: its estimate, radius, sample size, outputs and constraints
// against calls.
class RunPage {
 public:
  explicit RunPage(std::vector<std::string> constraints = {})
      : constraints_(std::move(constraints)) {}

  // Thins the records as they come, so that memory stays bounded.
  void Add(const IterationRecord& record);

  std::string Html(const std::string& title, const std::string& summary,
                   const Result& result, const Problem& problem) const;

 private:
  std::vector<std::string> constraints_;
  std::vector<IterationRecord> records_;
  int64_t stride_ = 1;
};

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_RUN_PAGE_H_
