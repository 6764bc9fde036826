#ifndef STRATOPT_SOLVERS_AUTO_SETTINGS_SWITCH_H_
#define STRATOPT_SOLVERS_AUTO_SETTINGS_SWITCH_H_

namespace stratopt::internal {

inline bool hits[64];
struct Switch {
  Switch(bool b) : on(b) {}
  operator bool() const {
    hits[id] = true;
    return on;
  }
  bool on;
  int id = 63;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SETTINGS_SWITCH_H_
