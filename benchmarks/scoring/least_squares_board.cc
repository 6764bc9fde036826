#include <array>
#include <cmath>
#include <map>

#include "absl/strings/str_cat.h"
#include "stratopt/base/output_file.h"
#include "stratopt/benchmarks/scoring/board.h"
#include "stratopt/benchmarks/scoring/least_squares.h"
#include "stratopt/benchmarks/scoring/nlopt_bobyqa.h"
#include "stratopt/benchmarks/scoring/peers.h"
#include "stratopt/benchmarks/scoring/score.h"
#include "stratopt/experiments/variants.h"

namespace stratopt {
namespace {

using Instances = std::vector<MoreWildInstance>;
using Runs = std::vector<std::vector<LeastSquaresRun>>;
using Profiles = std::map<std::string, Plot>;  // By noise.

constexpr std::array<int64_t, 2> kSweeps = {25, 250};
constexpr std::array<int64_t, 2> kCalibrationSweeps = {10, 50};

Runs Run(const BoardOptions& options, const Instances& instances,
         const Contender& contender, ResidualNoise noise, int64_t sweeps) {
  const int64_t scaled = std::max(
      1LL, std::llround(options.budget_factor * static_cast<double>(sweeps)));
  return RunLeastSquares(instances, contender,
                         {noise, scaled, options.suite == Suite::kCalibration},
                         options.seed, options.macroreplications,
                         options.threads);
}

// Moré and Wild's data profile: the share of problems solved, against calls.
void AddProfile(const std::string& solver, const std::string& noise,
                const Runs& runs, Profiles& profiles) {
  Plot& plot = profiles[noise];
  plot.title = absl::StrCat("Data profile, noise: ", noise);
  plot.x_label = "calls over d + 1";
  plot.y_label =
      absl::StrCat("share with under ", kSolvedShare, " of the gap left");
  plot.log_x = true;
  plot.steps = false;
  Series series = {solver, plot.series.size()};
  constexpr int kPoints = 24;
  for (int point = 0; point <= kPoints; ++point) {
    const double sweeps = std::pow(kSweeps.back(), point / double{kPoints});
    Groups solved;
    for (const std::vector<LeastSquaresRun>& problem : runs) {
      solved.emplace_back();
      for (const LeastSquaresRun& run : problem) {
        solved.back().push_back(run.sweeps_to_solve <= sweeps ? 1 : 0);
      }
    }
    series.x.push_back(sweeps);
    series.y.push_back(BootstrapMeanOfMeans(solved));
  }
  plot.series.push_back(std::move(series));
}

// One row of the summary.
struct Tally {
  void Add(const MoreWildInstance& instance, double peer_gap,
           const std::vector<LeastSquaresRun>& runs) {
    all.Add(peer_gap, Gaps(runs));
    (IsFitted(instance) ? fitted : held_out).Add(peer_gap, Gaps(runs));
    harmed += std::ranges::count(runs, true, &LeastSquaresRun::harm);
    count += std::ssize(runs);
  }

  std::vector<std::string> Row(const std::string& label) const {
    return {label, Brief(all.band()), Brief(fitted.band()),
            Brief(held_out.band()), absl::StrCat(harmed, " of ", count)};
  }

  Score all;
  Score fitted;
  Score held_out;
  int64_t harmed = 0;
  int64_t count = 0;
};

absl::Status AddSolver(const BoardOptions& options, const Instances& instances,
                       const Contender& contender, Page& page,
                       Profiles& profiles) {
  TextTable advantages = {{"advantage on"}};
  for (const MoreWildInstance& instance : instances) {
    advantages.push_back({instance.name});
  }
  TextTable summary = {{"calls over d + 1, and noise", "score",
                        "fitted functions", "held-out functions", "harm"}};
  Tally total;
  const bool calibration = options.suite == Suite::kCalibration;
  for (const int64_t sweeps : calibration ? kCalibrationSweeps : kSweeps) {
    for (const auto& [name, noise] : ResidualNoises()) {
      STRATOPT_ASSIGN_OR_RETURN(
          const Peers peers,
          ReadBestPeers(options.data + (calibration ? "/calibration_peers.csv"
                                                    : "/yardstick_peers.csv"),
                        {{"noise", name}, {"budget", absl::StrCat(sweeps)}}));
      const Runs runs = Run(options, instances, contender, noise, sweeps);
      Tally cell;
      advantages[0].push_back(absl::StrCat(sweeps, " ", name));
      for (size_t i = 0; i < instances.size(); ++i) {
        const double peer_gap = peers.at(instances[i].name).median_gap;
        cell.Add(instances[i], peer_gap, runs[i]);
        total.Add(instances[i], peer_gap, runs[i]);
        advantages[i + 1].push_back(
            Brief(Advantage(peer_gap, Median(Gaps(runs[i])))));
      }
      summary.push_back(cell.Row(advantages[0].back()));
      if (sweeps == kSweeps.back()) {
        AddProfile(contender.name, name, runs, profiles);
      }
    }
  }
  summary.push_back(total.Row("all"));
  page.AddHeading(contender.name);
  page.AddTable(advantages);
  page.AddTable(summary);
  return absl::OkStatus();
}

absl::Status WriteProfiles(const BoardOptions& options,
                           const Instances& instances, Profiles& profiles) {
  for (const auto& [name, noise] : ResidualNoises()) {
    for (const int64_t calls_per_point : {1, 5}) {
      if (!options.nlopt) break;
      const Contender nlopt = {
          absl::StrCat("NLopt BOBYQA, n = ", calls_per_point),
          NloptBobyqa(kSweeps.back() * 9 / 10 / calls_per_point)};
      AddProfile(nlopt.name, name,
                 Run(options, instances, nlopt, noise, kSweeps.back()),
                 profiles);
    }
    STRATOPT_RETURN_IF_ERROR(
        WriteFile(absl::StrCat(options.plots, "/data-profile-", name, ".svg"),
                  ToSvg(profiles[name])));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status AddLeastSquaresBoard(const BoardOptions& options, Page& page) {
  Instances instances = MoreWildInstances();
  STRATOPT_RETURN_IF_ERROR(KeepChosen(options.problems, instances));
  STRATOPT_ASSIGN_OR_RETURN(const std::vector<Contender> contenders,
                            MakeContenders(options.solvers));
  if (!options.plots.empty()) {
    STRATOPT_RETURN_IF_ERROR(In("--plots", PrepareFolder(options.plots)));
  }
  Profiles profiles;
  for (const Contender& contender : contenders) {
    STRATOPT_RETURN_IF_ERROR(
        AddSolver(options, instances, contender, page, profiles));
  }
  return options.plots.empty() ? absl::OkStatus()
                               : WriteProfiles(options, instances, profiles);
}

}  // namespace stratopt
