#ifndef STRATOPT_REPORTS_JSON_H_
#define STRATOPT_REPORTS_JSON_H_

#include <string>

#include "nlohmann/json.hpp"

namespace stratopt {

using Json = nlohmann::ordered_json;

// One line. NaN and infinities become null, and bytes that are not UTF-8 are
// replaced.
inline std::string ToText(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_JSON_H_
