#include "stratopt/solvers/auto/auto.h"

#include <cstring>

#include "stratopt/solvers/auto/with_settings.h"

namespace stratopt {

Solver Auto(const AutoOptions& options) {
  internal::AutoSettings s;
  const char* e = getenv("OFF");
  if (e) {
    if (strstr(e, "common.pull")) s.common.pull.on = false;
    if (strstr(e, "constrained.middle")) s.constrained.middle.on = false;
    if (strstr(e, "constrained.leave_plateau"))
      s.constrained.leave_plateau.on = false;
    if (strstr(e, "constrained.find_switch"))
      s.constrained.find_switch.on = false;
    if (strstr(e, "constrained.middle_of_calls"))
      s.constrained.middle_of_calls.on = false;
    if (strstr(e, "constrained.withdrawn")) s.constrained.withdrawn.on = false;
    if (strstr(e, "constrained.planes")) s.constrained.planes.on = false;
    if (strstr(e, "constrained.inform")) s.constrained.inform.on = false;
    if (strstr(e, "global.line_scan")) s.global.line_scan.on = false;
    if (strstr(e, "global.trend")) s.global.trend.on = false;
    if (strstr(e, "global.wide")) s.global.wide.on = false;
    if (strstr(e, "global.evolution")) s.global.evolution.on = false;
    if (strstr(e, "global.rivals")) s.global.rivals.on = false;
    if (strstr(e, "local.overshoot")) s.local.overshoot.on = false;
    if (strstr(e, "local.straight")) s.local.straight.on = false;
    if (strstr(e, "local.guard")) s.local.guard.on = false;
    if (strstr(e, "local.hidden")) s.local.hidden.on = false;
    if (strstr(e, "local.watch_call")) s.local.watch_call.on = false;
    if (strstr(e, "local.watch_fit")) s.local.watch_fit.on = false;
    if (strstr(e, "local.synchrony")) s.local.synchrony.on = false;
    if (strstr(e, "local.smooth_test")) s.local.smooth_test.on = false;
    if (strstr(e, "local.pooling")) s.local.pooling.on = false;
    if (strstr(e, "local.contradicts")) s.local.contradicts.on = false;
    if (strstr(e, "newton.stationarity")) s.newton.stationarity.on = false;
    if (strstr(e, "race.retreat")) s.race.retreat.on = false;
    if (strstr(e, "scheduler.neighbour")) s.scheduler.neighbour.on = false;
    if (strstr(e, "scheduler.compass")) s.scheduler.compass.on = false;
    if (strstr(e, "scheduler.poll_pairs")) s.scheduler.poll_pairs.on = false;
    if (strstr(e, "scheduler.edge")) s.scheduler.edge.on = false;
    if (strstr(e, "scheduler.earlier_answers"))
      s.scheduler.earlier_answers.on = false;
  }
  return internal::AutoWithSettings(options, s);
}

}  // namespace stratopt
