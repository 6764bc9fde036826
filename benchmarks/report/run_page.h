#ifndef STRATOPT_BENCHMARKS_REPORT_RUN_PAGE_H_
#define STRATOPT_BENCHMARKS_REPORT_RUN_PAGE_H_

#include <cstdint>
#include <string>
#include <vector>

#include "stratopt/solvers/result.h"

namespace stratopt {

// Draws one run: its estimate, radius and sample size against calls.
class RunPage {
 public:
  // Thins the records as they come, so that memory stays bounded.
  void Add(const IterationRecord& record);

  std::string Html(const std::string& title, const std::string& summary) const;

 private:
  std::vector<IterationRecord> records_;
  int64_t stride_ = 1;
};

}  // namespace stratopt

#endif  // STRATOPT_BENCHMARKS_REPORT_RUN_PAGE_H_
