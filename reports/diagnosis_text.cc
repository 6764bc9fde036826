#include "stratopt/reports/diagnosis_text.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "stratopt/base/text.h"

namespace stratopt {
namespace {

// A call that takes longer is worth a journal and workers.
constexpr double kSlowSeconds = 0.01;

constexpr size_t kMostOutputsShown = 20;

std::string NoiseText(const OutputNoise& output, bool responds) {
  if (std::isnan(output.mean)) return "no value at the start";
  std::string text =
      absl::StrFormat("mean %.4g at the start, standard deviation %.2g",
                      output.mean, output.deviation);
  if (!std::isnan(output.cancelled_share) && responds) {
    absl::StrAppendFormat(
        &text, "; one seed at two nearby points cancels %.0f%% of its variance",
        std::floor(100 * output.cancelled_share));
  }
  return text;
}

void AddNoise(const Diagnosis& found, Findings& findings) {
  std::string seed = "honoured: the same request gives the same answer";
  if (!found.repeatable) {
    seed =
        "not honoured: the same request gives different answers. Seed every "
        "generator from each request, and keep no state between calls; it "
        "saves most of the calls";
    findings.advice.emplace_back("noise", "independent");
  } else if (!found.noisy) {
    seed =
        "has no effect: every seed gave the same answer. If the model is "
        "random, its generator has a fixed seed, or its events are too rare to "
        "see in so few calls";
    if (HasManyDigits(found.outputs[0].mean, 5)) {
      findings.advice.emplace_back("noise", "none");
    }
  } else {
    findings.advice.emplace_back("noise", "common");
  }
  findings.lines.emplace_back("seed", seed);
  const size_t count = found.outputs.size();
  for (size_t i = 0; i < std::min(count, kMostOutputsShown); ++i) {
    const OutputNoise& output = found.outputs[i];
    findings.lines.emplace_back(
        "noise", absl::StrCat(count > 1 ? output.name + " has " : "",
                              NoiseText(output, found.responds == true)));
  }
  if (count > kMostOutputsShown) {
    findings.lines.emplace_back(
        "noise", absl::StrCat("the JSON has ", count - kMostOutputsShown,
                              " more outputs"));
  }
  if (found.responds == false) {
    findings.lines.emplace_back(
        "point",
        "a nearby point gave the same answers; unless the start is on a "
        "plateau, the program does not read its point");
  }
}

void AddPace(const Diagnosis& found, const CheckSetup& setup,
             Findings& findings) {
  findings.lines.emplace_back(
      "time",
      absl::StrFormat(
          "%.2g s a call; the first took %.2g s, and the longest %.2g s",
          found.median_seconds, found.first_seconds, found.longest_seconds));
  const int64_t workers = setup.workers;
  const int64_t copies = std::min(workers, kMostCopiesTried);
  const bool slow = found.median_seconds > kSlowSeconds;
  std::string text = "not tried";
  if (found.disturbed == true) {
    text = absl::StrCat(
        copies,
        " at once disturb each other: calls failed, or their answers changed. "
        "Use one worker, or ",
        setup.remedy);
    findings.advice.push_back(setup.remedy_option);
  } else if (copies > 1) {
    text = absl::StrCat(
        copies, " at once ",
        found.disturbed
            ? "give the same answers as one"
            : "showed no clash, though their answers cannot be compared");
    if (slow) {
      absl::StrAppendFormat(&text, ", and were %.1f times as fast",
                            found.speed_up);
    }
    if (slow && found.speed_up > 1.3) {
      findings.advice.emplace_back("workers", absl::StrCat(workers));
      findings.advice.emplace_back("batch", absl::StrCat(workers));
    }
  }
  findings.lines.emplace_back("copies", text);
  // Other points may take far longer than the start.
  if (setup.needs_timeout) {
    findings.advice.emplace_back(
        "timeout",
        absl::StrFormat("%.0f", std::max(60.0, 30 * found.longest_seconds)));
  }
  if (slow) findings.advice.emplace_back("journal", "run.journal");
}

}  // namespace

void AddFindings(const Diagnosis& found, const CheckSetup& setup,
                 Findings& findings) {
  findings.lines.emplace_back(
      "calls",
      absl::StrCat(found.calls, ", of which ", found.failed_calls, " failed"));
  AddNoise(found, findings);
  AddPace(found, setup, findings);
}

std::string FindingsText(const Findings& findings) {
  std::string text;
  for (const auto& [topic, line] : findings.lines) {
    absl::StrAppendFormat(&text, "%-10s%s\n", topic + ":", line);
  }
  return text;
}

Json DiagnosisJson(const Diagnosis& found) {
  const auto known = [](const std::optional<bool>& answer) {
    return answer ? Json(*answer) : Json();
  };
  Json outputs = Json::object();
  for (const OutputNoise& output : found.outputs) {
    outputs[output.name] = {{"mean", output.mean},
                            {"standard_deviation", output.deviation},
                            {"cancelled_share", output.cancelled_share}};
  }
  const OutputNoise& first = found.outputs[0];
  return {{"oracle_calls", found.calls},
          {"failed_calls", found.failed_calls},
          {"noise", !found.repeatable ? "independent"
                    : found.noisy     ? "common"
                                      : "none"},
          {"mean", first.mean},
          {"standard_deviation", first.deviation},
          {"cancelled_share", first.cancelled_share},
          {"outputs", outputs},
          {"responds_to_x", known(found.responds)},
          {"median_seconds", found.median_seconds},
          {"longest_seconds", found.longest_seconds},
          {"copies_disturb", known(found.disturbed)},
          {"speed_up", found.speed_up}};
}

}  // namespace stratopt
