#include "stratopt/solvers/run/run_journal.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/sampling/mix.h"
#include "stratopt/solvers/settings/journal_settings.h"

namespace stratopt {
namespace {

// How many calls of the journal count against the budget of a new path.
absl::StatusOr<int64_t> CallsPaidFor(const Journal& journal,
                                     bool retry_failed) {
  const journal::Contents& contents = journal.contents();
  const size_t first = contents.path_start();
  STRATOPT_ASSIGN_OR_RETURN(const journal::History history,
                            journal::ReadHistory(journal.path()));
  return contents.stages()[first].spent +
         std::ranges::count_if(
             history.calls, [&](const journal::StoredCall& call) {
               return call.stage >= first &&
                      call.stage < contents.stages().size() && !call.replaced &&
                      (call.failure.empty() || !retry_failed);
             });
}

}  // namespace

uint64_t Fingerprint(std::span<const EarlierCall> calls) {
  uint64_t sum = 0;
  for (const EarlierCall& call : calls) {
    for (const auto* numbers : {&call.x, &call.outputs}) {
      for (const double number : *numbers) {
        sum = Mix(sum + 1) ^ std::bit_cast<uint64_t>(number);
      }
    }
    sum += static_cast<uint64_t>(call.seed);
  }
  return sum;
}

absl::StatusOr<std::unique_ptr<Journal>> OpenJournal(const RunSetup& setup) {
  const Options& options = setup.options;
  if (options.journal.path.empty()) return nullptr;
  journal::Settings settings =
      journal::CommonSettings(setup.kind, setup.problem, setup.start, options);
  settings.insert(settings.begin() + 1, setup.settings.begin(),
                  setup.settings.end());
  if (setup.kind == RunKind::kEvaluate) {
    return Journal::Open(options.journal.path, settings);
  }
  // A method that can go on from stored calls may be given another aim.
  for (journal::Setting& setting : settings) {
    if (setting.name == kTargetOption || setting.name == kToleranceOption) {
      setting.binding = !setup.inherits;
    }
  }
  const std::vector<EarlierCall>& calls = options.warm_start;
  settings.insert(
      settings.begin() + 1 + std::ssize(setup.settings),
      {journal::OnRecord("revision", absl::StrCat(setup.revision)),
       journal::OnRecord(journal::kBudgetSetting, absl::StrCat(options.budget)),
       {"warm_start",
        calls.empty() ? "none"
                      : absl::StrCat(calls.size(), " calls, fingerprint ",
                                     absl::Hex(Fingerprint(calls))),
        "none"}});
  return Journal::Open(options.journal.path, settings);
}

absl::Status BeginNewPath(const RunSetup& setup, Journal& journal) {
  const Options& options = setup.options;
  STRATOPT_ASSIGN_OR_RETURN(
      const int64_t spent, CallsPaidFor(journal, options.journal.retry_failed));
  journal.Restart({options.budget, spent, setup.revision});
  const int64_t left =
      journal.contents().has_later_stages() ? 0 : options.budget - spent;
  Notify(options,
         absl::StrCat(
             setup.name, " takes another path than the journal's, as it does ",
             options.journal.retry_failed
                 ? "once a retry works"
                 : "after an upgrade, or with another target, tolerance or "
                   "failure share",
             ". It goes on from the ", spent,
             " stored calls as a warm start. They count against the "
             "budget, which leaves ",
             left > 0 ? absl::StrCat("at most ", left) : "no", " new calls"),
         /*is_warning=*/true);
  return absl::OkStatus();
}

}  // namespace stratopt
