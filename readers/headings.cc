#include "stratopt/readers/headings.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <span>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"

namespace stratopt {
namespace {

std::string AsItIs(absl::string_view name) { return std::string(name); }

std::string Folded(absl::string_view name) {
  return absl::StrReplaceAll(absl::AsciiStrToLower(name), {{" ", "_"}});
}

std::string Bare(absl::string_view heading) {
  heading = heading.substr(0, heading.find_first_of("(["));
  for (const char* prefix :
       {"params_", "param_", "values_", "user_attrs_", "config/"}) {
    if (absl::ConsumePrefix(&heading, prefix)) break;
  }
  return Folded(absl::StripAsciiWhitespace(heading));
}

// `words` has a space before and after each.
bool IsOneOf(absl::string_view heading, absl::string_view words) {
  const std::string word =
      absl::StrReplaceAll(Bare(heading), {{"_", ""}, {".", ""}});
  return absl::StrContains(words, absl::StrCat(" ", word, " "));
}

}  // namespace

Role RoleOf(absl::string_view heading) {
  if (IsOneOf(heading,
              " t time step tick hour hours minute minutes second seconds day "
              "days week month quarter year date datetime timestamp period ")) {
    return Role::kTime;
  }
  if (IsOneOf(
          heading,
          " id index idx row no nr # key run trial scenario replication ") ||
      absl::EndsWith(Bare(heading), "_id") || absl::EndsWith(heading, "ID")) {
    return Role::kId;
  }
  if (IsOneOf(heading,
              " sigma sd se std stdev stddev stderr standarderror "
              "standarddeviation uncertainty error err ")) {
    return Role::kSigma;
  }
  return IsOneOf(heading, " note notes comment comments remark remarks ")
             ? Role::kNote
             : Role::kOther;
}

std::vector<std::optional<size_t>> SeriesOfSigmas(
    const std::vector<std::string>& headings) {
  std::map<std::string, size_t> places;
  for (size_t i = 0; i < headings.size(); ++i) places[Bare(headings[i])] = i;
  std::vector<std::optional<size_t>> series(headings.size());
  for (size_t i = 0; i < headings.size(); ++i) {
    const std::string whole = Bare(headings[i]);
    for (size_t cut = 1; cut + 1 < whole.size(); ++cut) {
      if (whole[cut] != '_') continue;
      std::string name = whole.substr(0, cut);
      std::string word = whole.substr(cut + 1);
      if (RoleOf(name) == Role::kSigma) name.swap(word);
      if (RoleOf(word) == Role::kSigma && places.contains(name)) {
        series[i] = places[name];
      }
    }
  }
  return series;
}

std::vector<std::optional<size_t>> MatchNames(
    const std::vector<std::string>& wanted,
    const std::vector<std::string>& headings) {
  std::vector<std::optional<size_t>> places(wanted.size());
  std::vector<bool> taken(headings.size());
  for (const auto spelling : {AsItIs, Folded, Bare}) {
    std::multimap<std::string, size_t> free;
    for (size_t i = 0; i < headings.size(); ++i) {
      if (!taken[i] && !headings[i].empty()) {
        free.emplace(spelling(headings[i]), i);
      }
    }
    for (size_t i = 0; i < wanted.size(); ++i) {
      const auto [first, end] =
          free.equal_range(spelling == AsItIs ? wanted[i] : Folded(wanted[i]));
      if (places[i] || first == end || std::next(first) != end) continue;
      places[i] = first->second;
      taken[first->second] = true;
      free.erase(first);
    }
  }
  return places;
}

Places FindNames(const std::vector<std::string>& wanted,
                 const std::vector<std::string>& headings) {
  Places places;
  for (const std::optional<size_t> place : MatchNames(wanted, headings)) {
    if (place) places.push_back(*place);
  }
  return places;
}

bool AreUnnamed(const std::vector<std::string>& headings) {
  const size_t origin = !headings.empty() && headings[0] == "1" ? 1 : 0;
  for (size_t i = 0; i < headings.size(); ++i) {
    if (!headings[i].empty() && headings[i] != absl::StrCat(i + origin)) {
      return false;
    }
  }
  return true;
}

std::string ListNames(const std::vector<std::string>& names) {
  constexpr size_t kShown = 12;
  return absl::StrJoin(std::span(names).first(std::min(kShown, names.size())),
                       ", ") +
         (names.size() > kShown ? ", ..." : "");
}

}  // namespace stratopt
