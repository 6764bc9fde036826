#ifndef STRATOPT_BASE_VERSION_H_
#define STRATOPT_BASE_VERSION_H_

namespace stratopt {

// pyproject.toml has the same, which the package's tests check.
inline constexpr const char* kRelease = "0.2.0";

}  // namespace stratopt

#endif  // STRATOPT_BASE_VERSION_H_
