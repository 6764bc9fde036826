// What a column's heading says of it.

#ifndef STRATOPT_READERS_HEADINGS_H_
#define STRATOPT_READERS_HEADINGS_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace stratopt {

using Places = std::vector<size_t>;

enum class Role {
  kOther,
  kTime,   // As "day" or "Time (s)".
  kId,     // As "id" or "customer_id".
  kSigma,  // As "sd" or "error".
  kNote,   // As "comments".
};

Role RoleOf(absl::string_view heading);

// For each heading such as "flow_sd" or "sd flow", the place of "flow".
std::vector<std::optional<size_t>> SeriesOfSigmas(
    const std::vector<std::string>& headings);

// For each of `wanted`, the place of the one heading that is that name. Failing
// that, the heading may be in another case or have spaces for "_"; and failing
// that, it may have a unit after it, as in "Beds (n)", or a tuner's prefix, as
// in "params_beds". No heading serves two names.
std::vector<std::optional<size_t>> MatchNames(
    const std::vector<std::string>& wanted,
    const std::vector<std::string>& headings);

// The places of those that it finds.
Places FindNames(const std::vector<std::string>& wanted,
                 const std::vector<std::string>& headings);

// Whether they name nothing, being empty or the numbers that pandas and R give
// to the columns of a bare array.
bool AreUnnamed(const std::vector<std::string>& headings);

// The first few, with commas between them.
std::string ListNames(const std::vector<std::string>& names);

}  // namespace stratopt

#endif  // STRATOPT_READERS_HEADINGS_H_
