#ifndef STRATOPT_REPORTS_RUN_PAGE_H_
#define STRATOPT_REPORTS_RUN_PAGE_H_

#include <cstdint>
#include <string>
#include <vector>

#include "stratopt/problems/problem.h"
#include "stratopt/solvers/options.h"
#include "stratopt/solvers/result.h"

namespace stratopt {

// The report of one run: its result in words, and last the solver's course.
class RunPage {
 public:
  // Thins the records as they come, so that memory stays bounded.
  void Add(const IterationRecord& record);

  std::string Html(const Result& result, const Problem& problem,
                   const Options& options) const;

 private:
  std::vector<IterationRecord> records_;
  int64_t stride_ = 1;
};

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_RUN_PAGE_H_
