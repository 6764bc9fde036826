#include "stratopt/tools/nomad/parameters.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <set>
#include <system_error>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"
#include "stratopt/base/text_file.h"
#include "stratopt/solvers/options.h"
#include "stratopt/tools/nomad/cache.h"
#include "stratopt/tools/nomad/entries.h"
#include "stratopt/tools/nomad/keywords.h"

namespace stratopt::nomad {
namespace {

using Words = std::vector<std::string>;

constexpr size_t kMostBytes = size_t{16} << 20;
constexpr char kSeveralStarts[] =
    "stratopt does not support several starts; keep one";

absl::StatusOr<double> Positive(const Words& words) {
  const std::optional<double> value =
      words.size() == 1 ? ReadNumber(words[0]) : std::nullopt;
  if (value >= 1 && *value == std::floor(*value)) return *value;
  return Invalid("it needs one whole number above 0, not ",
                 Quote(absl::StrJoin(words, " ")));
}

class Reader {
 public:
  Reader(std::string folder, const FileReader& read)
      : folder_(std::move(folder)), read_(read) {}

  absl::StatusOr<Parameters> Read(std::vector<Entry> entries);

 private:
  absl::Status TakeTarget(Words words);
  absl::Status Take(const Entry& entry);
  absl::Status TakeDimension(const Words& words);
  absl::Status TakeCommand(const Words& words);
  absl::Status TakeOutputs(const Words& words);
  absl::Status TakeTypes(const Words& words);
  absl::Status TakeStart(Words words);
  absl::Status TakeFixed(const Words& words);
  // NaN stands for NOMAD's undefined value.
  absl::Status TakeNumbers(Words words, std::vector<double>& numbers);
  // NaN unless the file gives it one value, apart from X0.
  double FixedValue(size_t variable);
  // Makes room for those in a list that has a value only for each of the
  // others.
  Words WithFixedVariables(Words words);
  // How far a call is from meeting the constraints, and then its objective.
  // Both are infinite outside the bounds.
  std::pair<double, double> Rank(const CachedCall& call);
  absl::Status StartFromCache(const Words& words);
  bool HasStart() const {
    return std::ranges::any_of(start_,
                               [](double value) { return !std::isnan(value); });
  }
  absl::Status Assemble();
  std::string PathOf(absl::string_view name) const {
    return std::filesystem::path(folder_) / std::string(name);
  }

  std::string folder_;
  const FileReader& read_;
  Parameters result_;
  std::set<std::string> seen_;
  size_t dimension_ = 0;
  bool whole_start_ = false;
  std::vector<double> start_;
  // By keyword.
  std::map<std::string, std::vector<double>> arrays_ = {{"FIXED_VARIABLE", {}},
                                                        {"GRANULARITY", {}},
                                                        {"LOWER_BOUND", {}},
                                                        {"UPPER_BOUND", {}}};
  std::map<std::string, double> counts_ = {{"BB_MAX_BLOCK_SIZE", 1},
                                           {"MAX_BB_EVAL", HUGE_VAL},
                                           {"MAX_BLOCK_EVAL", HUGE_VAL},
                                           {"MAX_EVAL", HUGE_VAL},
                                           {"MAX_TIME", HUGE_VAL}};
  Words types_;
  std::vector<bool> fixed_at_start_;
};

absl::Status Reader::TakeDimension(const Words& words) {
  STRATOPT_ASSIGN_OR_RETURN(const double dimension, Positive(words));
  if (dimension > Problem::kMaxVariables) {
    return Invalid("the limit is ", Problem::kMaxVariables);
  }
  dimension_ = static_cast<size_t>(dimension);
  start_.assign(dimension_, NAN);
  for (auto& [keyword, values] : arrays_) values = start_;
  types_.assign(dimension_, "R");
  fixed_at_start_.resize(dimension_);
  return absl::OkStatus();
}

absl::Status Reader::TakeCommand(const Words& words) {
  if (words.size() != 1) {
    return Invalid(
        "it needs one program; put a command of several words in quotes");
  }
  Words parts =
      absl::StrSplit(words[0], absl::ByAnyChar(" \t"), absl::SkipEmpty());
  if (std::error_code ignored;
      std::filesystem::is_regular_file(PathOf(words[0]), ignored)) {
    parts = words;
  }
  for (std::string& part : parts) {
    part =
        absl::StartsWith(part, "$") ? part.substr(1) : ShellWord(PathOf(part));
  }
  result_.command = absl::StrJoin(parts, " ");
  return absl::OkStatus();
}

absl::Status Reader::TakeOutputs(const Words& words) {
  const Words constraints = {"PB", "EB", "CSTR", "F", "PEB"};
  const Words extras = {"NOTHING",  "EXTRA_O",  "-",       "BBO_UNDEFINED",
                        "CNT_EVAL", "STAT_AVG", "STAT_SUM"};
  Problem& problem = result_.problem;
  const auto count = std::ranges::count_if(words, [](const std::string& word) {
    return absl::EqualsIgnoreCase(word, "OBJ");
  });
  if (count > 3) {
    return Invalid("stratopt supports up to three objectives, not ", count);
  }
  int extra_count = 0;
  for (const std::string& word : words) {
    const std::string type = absl::AsciiStrToUpper(word);
    if (type == "(" || type == ")") continue;
    if (type == "OBJ") {
      result_.objectives.push_back(problem.outputs.emplace_back(
          count == 1 ? "obj"
                     : absl::StrCat("obj", result_.objectives.size() + 1)));
    } else if (std::ranges::count(constraints, type) > 0) {
      problem.outputs.push_back(
          absl::StrCat("c", problem.constraints.size() + 1));
      problem.constraints.push_back(problem.outputs.back() + " <= 0");
    } else if (std::ranges::count(extras, type) > 0) {
      problem.outputs.push_back(absl::StrCat("extra", ++extra_count));
      problem.optional_outputs.push_back(problem.outputs.back());
      if (type == "CNT_EVAL") result_.ignored.push_back(type);
    } else {
      return Invalid("stratopt does not support the type ", Quote(word));
    }
  }
  return result_.objectives.empty() ? Invalid("it has no OBJ")
                                    : absl::OkStatus();
}

absl::Status Reader::TakeTypes(const Words& words) {
  STRATOPT_RETURN_IF_ERROR(AssignCells(words, types_));
  for (std::string& type : types_) {
    absl::AsciiStrToUpper(&type);
    if (type == "REAL" || type == "INT" || type == "BIN") type.resize(1);
    if (type != "R" && type != "I" && type != "B") {
      return Invalid("stratopt supports the types R, I and B, not ",
                     Quote(type));
    }
  }
  return absl::OkStatus();
}

double Reader::FixedValue(size_t variable) {
  const double fixed = arrays_["FIXED_VARIABLE"][variable];
  const double lower = arrays_["LOWER_BOUND"][variable];
  return std::isnan(fixed) && lower == arrays_["UPPER_BOUND"][variable] ? lower
                                                                        : fixed;
}

Words Reader::WithFixedVariables(Words words) {
  if (words.size() < 2 || words.front() != "(") return words;
  Words whole = {"("};
  auto next = words.begin() + 1;
  for (size_t i = 0; i < dimension_; ++i) {
    const bool fixed = !std::isnan(FixedValue(i));
    if (!fixed && next + 1 == words.end()) return words;
    whole.push_back(fixed ? "-" : *next++);
  }
  whole.push_back(*next);
  return next + 1 == words.end() ? whole : words;
}

absl::Status Reader::TakeNumbers(Words words, std::vector<double>& numbers) {
  if (words.size() == 1 && !ReadNumber(words[0])) {
    const absl::StatusOr<std::string> text = read_(PathOf(words[0]));
    STRATOPT_RETURN_IF_ERROR(In(Quote(words[0]), text.status()));
    words =
        absl::StrSplit(*text, absl::ByAnyChar(" \t\r\n()"), absl::SkipEmpty());
    if (&numbers == &start_ && words.size() > dimension_ &&
        words.size() % dimension_ == 0) {
      return Invalid(kSeveralStarts);
    }
    words.insert(words.begin(), "(");
    words.emplace_back(")");
  }
  if (&numbers == &start_) words = WithFixedVariables(std::move(words));
  Words cells(dimension_);
  STRATOPT_RETURN_IF_ERROR(AssignCells(words, cells));
  for (size_t i = 0; i < dimension_; ++i) {
    if (cells[i].empty()) continue;
    STRATOPT_ASSIGN_OR_RETURN(numbers[i],
                              ParseNumber(cells[i] == "-" ? "nan" : cells[i]));
    if (std::isinf(numbers[i])) numbers[i] = NAN;
  }
  return absl::OkStatus();
}

absl::Status Reader::TakeStart(Words words) {
  // A leading number may say which of several starts this is.
  if (words.size() > 2 && words[0] != "(" &&
      (words.size() == 3 || words[1] == "(")) {
    if (words[0] != "0") {
      return Invalid(kSeveralStarts, ", and put its values in brackets");
    }
    words.erase(words.begin());
  }
  if (words.size() != 2 && std::exchange(whole_start_, true)) {
    return Invalid(kSeveralStarts);
  }
  return TakeNumbers(std::move(words), start_);
}

absl::Status Reader::TakeFixed(const Words& words) {
  if (words.size() != 1 ||
      words[0].find_first_not_of("0123456789-*") != std::string::npos) {
    return TakeNumbers(words, arrays_["FIXED_VARIABLE"]);
  }
  STRATOPT_ASSIGN_OR_RETURN(const IndexRange range,
                            ParseRange(words[0], dimension_));
  for (size_t i = range.first; i < range.end; ++i) fixed_at_start_[i] = true;
  return absl::OkStatus();
}

absl::Status Reader::TakeTarget(Words words) {
  std::erase_if(words, [](const std::string& word) {
    return word == "(" || word == ")";
  });
  if (words.size() != 1) return Invalid("it takes one number");
  STRATOPT_ASSIGN_OR_RETURN(const double target, ParseNumber(words[0]));
  if (target == -HUGE_VAL) return absl::OkStatus();
  if (!std::isfinite(target)) return Invalid("it must be finite");
  result_.target = target;
  return absl::OkStatus();
}

absl::Status Reader::Take(const Entry& entry) {
  const auto& [line, keyword, words] = entry;
  if (keyword == "X0") return TakeStart(words);
  if (keyword == "FIXED_VARIABLE") return TakeFixed(words);
  if (keyword == "BB_INPUT_TYPE") return TakeTypes(words);
  if (arrays_.contains(keyword)) return TakeNumbers(words, arrays_[keyword]);

  Words supported = {"BB_EXE", "BB_OUTPUT_TYPE", "BB_REDIRECTION", "DIMENSION",
                     "F_TARGET"};
  for (const auto& count : counts_) supported.push_back(count.first);
  const bool repeated = !seen_.insert(keyword).second;
  if (std::ranges::count(supported, keyword) == 0) {
    if (const std::string loss = WhatIsLost(entry); !loss.empty()) {
      if (!repeated) result_.warnings.push_back(loss);
    } else if (!repeated) {
      result_.ignored.push_back(keyword);
    }
    supported.insert(supported.end(), {"X0", "BB_INPUT_TYPE"});
    for (const auto& array : arrays_) supported.push_back(array.first);
    return CheckIgnorable(entry, supported);
  }
  if (repeated) return Invalid("it is given twice");
  if (keyword == "DIMENSION") return TakeDimension(words);
  if (keyword == "BB_EXE") return TakeCommand(words);
  if (keyword == "BB_OUTPUT_TYPE") return TakeOutputs(words);
  if (keyword == "F_TARGET") return TakeTarget(words);
  if (keyword == "BB_REDIRECTION") {
    result_.answers_in_file = IsOff(entry);
    return absl::OkStatus();
  }
  // NOMAD 3 writes "no limit" as -1.
  if (words == Words{"-1"}) return absl::OkStatus();
  STRATOPT_ASSIGN_OR_RETURN(counts_[keyword], Positive(words));
  return absl::OkStatus();
}

std::pair<double, double> Reader::Rank(const CachedCall& call) {
  for (size_t i = 0; i < dimension_; ++i) {
    if (call.x[i] < arrays_["LOWER_BOUND"][i] ||
        call.x[i] > arrays_["UPPER_BOUND"][i]) {
      return {HUGE_VAL, HUGE_VAL};
    }
  }
  double violation = 0;
  double objective = 0;
  for (size_t i = 0; i < call.outputs.size(); ++i) {
    const std::string& name = result_.problem.outputs[i];
    const double value = std::fmin(call.outputs[i], HUGE_VAL);
    if (name == result_.objectives[0]) objective = value;
    if (name[0] == 'c' && value > 0) violation += value * value;
  }
  return {objective < HUGE_VAL ? violation : HUGE_VAL, objective};
}

// As in NOMAD, a file that is not there yet is an empty cache.
absl::Status Reader::StartFromCache(const Words& words) {
  if (words.size() != 1) return Invalid("it needs the name of one file");
  const absl::StatusOr<std::string> text = read_(PathOf(words[0]));
  if (std::error_code ignored;
      !text.ok() && std::filesystem::exists(PathOf(words[0]), ignored)) {
    return Invalid(Quote(words[0]),
                   " cannot give the start, since it is not a "
                   "cache of NOMAD 4 within the limit of size; give X0");
  }
  STRATOPT_ASSIGN_OR_RETURN(const std::vector<CachedCall> calls,
                            ParseCache(text.value_or(""), dimension_,
                                       result_.problem.outputs.size()));
  std::pair<double, double> best = {HUGE_VAL, -HUGE_VAL};
  for (const CachedCall& call : calls) {
    if (const auto rank = Rank(call); rank < best) {
      best = rank;
      start_ = call.x;
    }
  }
  if (HasStart() || std::ranges::count(fixed_at_start_, true) == 0) {
    return absl::OkStatus();
  }
  return Invalid(Quote(words[0]),
                 " has no call to start from, and FIXED_VARIABLE needs one; "
                 "give X0");
}

absl::Status Reader::Assemble() {
  Problem& problem = result_.problem;
  const bool has_start = HasStart();
  for (size_t i = 0; i < dimension_; ++i) {
    const bool binary = types_[i] == "B";
    double lower = std::fmax(arrays_["LOWER_BOUND"][i], binary ? 0 : -HUGE_VAL);
    double upper = std::fmin(arrays_["UPPER_BOUND"][i], binary ? 1 : HUGE_VAL);
    const double step = arrays_["GRANULARITY"][i];
    Variable variable = {.integer = types_[i] != "R" || step == 1,
                         .step = std::isnan(step) || step == 1 ? 0 : step};
    double fixed =
        std::isnan(start_[i]) ? FixedValue(i) : arrays_["FIXED_VARIABLE"][i];
    if (fixed_at_start_[i] && std::isnan(fixed)) fixed = start_[i];
    if (std::isnan(fixed) && std::isnan(start_[i]) &&
        (has_start || fixed_at_start_[i])) {
      return Invalid("X0 has no value for index ", i);
    }
    if (fixed < lower || fixed > upper) {
      return Invalid("FIXED_VARIABLE puts index ", i, " outside its bounds");
    }
    if (!std::isnan(fixed)) {
      lower = upper = start_[i] = fixed;
      variable = {.integer = variable.integer && fixed == std::trunc(fixed)};
    }
    problem.lower.push_back(lower);
    problem.upper.push_back(upper);
    problem.variables.push_back(variable);
  }
  if (has_start) problem.start = start_;
  const double budget =
      std::min({counts_["MAX_BB_EVAL"], counts_["MAX_EVAL"],
                counts_["MAX_BLOCK_EVAL"] * counts_["BB_MAX_BLOCK_SIZE"]});
  if (budget < HUGE_VAL) {
    result_.budget = static_cast<int64_t>(std::min<double>(budget, kMaxBudget));
  }
  if (counts_["MAX_TIME"] < 1e9) result_.max_seconds = counts_["MAX_TIME"];
  return absl::OkStatus();
}

absl::StatusOr<Parameters> Reader::Read(std::vector<Entry> entries) {
  // The others need it, wherever it stands.
  std::ranges::stable_partition(
      entries, [](const Entry& entry) { return entry.keyword == "DIMENSION"; });
  // That may leave out the variables that others fix.
  std::ranges::stable_partition(
      entries, [](const Entry& entry) { return entry.keyword != "X0"; });
  if (entries.empty() || entries[0].keyword != "DIMENSION") {
    return Invalid("DIMENSION is missing");
  }
  for (const Entry& entry : entries) {
    STRATOPT_RETURN_IF_ERROR(In(entry.Place(), Take(entry)));
  }
  if (result_.command.empty()) return Invalid("BB_EXE is missing");
  if (result_.objectives.empty()) {
    STRATOPT_RETURN_IF_ERROR(TakeOutputs({"OBJ"}));
  }
  if (const auto cache =
          std::ranges::find(entries, "CACHE_FILE", &Entry::keyword);
      cache != entries.end() && !HasStart()) {
    STRATOPT_RETURN_IF_ERROR(In(cache->Place(), StartFromCache(cache->words)));
  }
  STRATOPT_RETURN_IF_ERROR(Assemble());
  return std::move(result_);
}

}  // namespace

absl::StatusOr<Parameters> ParseParameters(absl::string_view text,
                                           const std::string& folder,
                                           const FileReader& read) {
  STRATOPT_ASSIGN_OR_RETURN(std::vector<Entry> entries, SplitEntries(text));
  return Reader(folder, read).Read(std::move(entries));
}

absl::StatusOr<Parameters> ReadParameters(const std::string& path,
                                          const std::string& encoding) {
  const FileReader read = [&](const std::string& file) {
    return ReadTextFile(file, kMostBytes, encoding);
  };
  STRATOPT_ASSIGN_OR_RETURN(const std::string text, read(path));
  const std::string folder = std::filesystem::path(path).parent_path();
  return ParseParameters(text, folder.empty() ? "." : folder, read);
}

}  // namespace stratopt::nomad
