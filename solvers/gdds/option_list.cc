#include "stratopt/solvers/gdds/option_list.h"

#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/models/positive_span.h"

namespace stratopt {
namespace {

using Directions = std::vector<std::vector<double>>;

// Commas already separate options, so "1:0/0:1" stands for (1, 0) and (0, 1).
Option DirectionsOption(Directions* directions, bool* random) {
  const auto set = [=](absl::string_view text) -> absl::Status {
    Directions parsed;
    const bool named = text == "coordinate" || text == "random";
    for (const absl::string_view item :
         absl::StrSplit(named ? "" : text, '/', absl::SkipEmpty())) {
      STRATOPT_ASSIGN_OR_RETURN(
          parsed.emplace_back(),
          ParseNumbers(absl::StrReplaceAll(item, {{":", ","}})));
    }
    *directions = std::move(parsed);
    *random = text == "random";
    return absl::OkStatus();
  };
  const auto get = [=] {
    const auto append = [](std::string* out,
                           const std::vector<double>& direction) {
      *out += FormatNumbers(direction, ":");
    };
    if (!directions->empty()) return absl::StrJoin(*directions, "/", append);
    return std::string(*random ? "random" : "coordinate");
  };
  return {
      "directions",
      "coordinate, random, or a positive spanning set such as 1:0/0:1/-1:-1",
      set, get};
}

void DescribeEach(GddsOptions& options, OptionTable& table) {
  const Range positive = Range::Above(0);
  table.Add("initial_step", &options.initial_step, positive,
            "Delta_0; auto: a quarter of a variable's size");
  table.Add("min_step", &options.min_step, positive,
            "Delta_tol; auto: 1e-8 times a variable's size");
  table.Add("expand", &options.expand, Range::AtLeast(1),
            "phi: the step's factor after a success");
  table.Add("shrink", &options.shrink, Range::Between(0, 1),
            "theta: the step's factor after a failure");
  table.Add("decrease", &options.decrease, Range::AtLeast(0),
            "a success must gain this times the step squared; auto: scaled "
            "from the first poll");
  table.Add(
      "schedule", &options.schedule,
      {{"fnsp", GddsSchedule::kFixed},
       {"vnsp1", GddsSchedule::kLinear},
       {"vnsp2", GddsSchedule::kAdaptive}},
      "the sample size: N_0, k N_0, or beta_k log k / step^2 after a failure");
  table.Add("sample_size", &options.sample_size, Range::Closed(1, 1e9),
            "N_0; auto: from the budget");
  table.Add(
      "beta", &options.beta, positive,
      "beta_k = beta (1 + (log k)^beta_power); auto: 0.02 initial_step^2");
  table.Add("beta_power", &options.beta_power, Range::Closed(0, 10),
            "nu; see beta");
  table.Add("poll_share", &options.poll_share, Range::Closed(0, 1),
            "largest share of the remaining budget for one poll");
  table.Add("cumulative", &options.cumulative,
            "extend the last iteration's sample instead of drawing afresh");
  table.Add("shared_sample", &options.shared_sample,
            "use one sample for all the points of a poll");
  table.Add("keep_values", &options.keep_values,
            "do not repeat calls already made at the incumbent");
  table.Add("recheck", &options.recheck,
            "undo progress that a larger cumulative sample does not confirm");
  table.Add(DirectionsOption(&options.directions, &options.random_directions));
  table.Add("shrink_sample", &options.shrink_sample,
            "let the sample of vnsp2 get smaller");
  table.Add("always_redraw", &options.always_redraw,
            "without cumulative, draw afresh in every iteration, not just when "
            "the size changes");
}

// Under a paper's preset the schedule brings its own row of Table 1, but for
// the values that the user has `given`.
void FollowSchedule(const std::string& preset,
                    const std::set<std::string>& given, GddsOptions& options) {
  if (preset == "default") return;
  const GddsOptions row =
      preset == "paper" || options.schedule == GddsSchedule::kFixed
          ? HaoOptionsFor(options.schedule)
          : HaoFittedOptions();
  if (!given.contains("sample_size")) options.sample_size = row.sample_size;
  if (!given.contains("cumulative")) options.cumulative = row.cumulative;
}

}  // namespace

void DescribeGdds(GddsOptions& options, OptionTable& table) {
  const Option* const preset = table.Find("preset");
  if (preset == nullptr) {
    DescribeEach(options, table);
    return;
  }
  const auto preset_name = preset->get;
  const auto given = std::make_shared<std::set<std::string>>();
  OptionTable plain;
  DescribeEach(options, plain);
  for (Option option : plain.options()) {
    option.set = [&options, preset_name, given, name = option.name,
                  set = option.set](absl::string_view text) {
      given->insert(name);
      absl::Status status = set(text);
      if (name == "schedule") FollowSchedule(preset_name(), *given, options);
      return status;
    };
    table.Add(std::move(option));
  }
}

absl::Status CheckGdds(const GddsOptions& options, const SearchSpace& space) {
  if (options.directions.empty() || space.dimension() == 0) {
    return absl::OkStatus();
  }
  if (options.random_directions) {
    return Invalid("directions: give a set or ask for random ones, not both");
  }
  Matrix directions(space.dimension(), options.directions.size());
  Eigen::Index count = 0;
  for (const std::vector<double>& given : options.directions) {
    if (given.size() != space.problem_dimension()) {
      return Invalid("directions: one has ", given.size(),
                     " values but the problem has ", space.problem_dimension(),
                     " variables");
    }
    const Vector direction = space.DirectionFromProblem(given);
    if (!direction.allFinite()) {
      return Invalid("directions: every value must be finite");
    }
    directions.col(count++) = direction;
  }
  if (!SpansPositively(directions)) {
    return Invalid(
        "directions: they do not span the space positively, so some slope "
        "would descend along none of them. Sums of their positive multiples "
        "must move each variable both ways, with the others fixed");
  }
  return absl::OkStatus();
}

}  // namespace stratopt
