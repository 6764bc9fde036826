// The numbers of `auto` that were chosen by trial, part by part. None has a
// unit. //benchmarks:ablation shows what each is worth.

#ifndef STRATOPT_SOLVERS_AUTO_SETTINGS_SETTINGS_H_
#define STRATOPT_SOLVERS_AUTO_SETTINGS_SETTINGS_H_

#include "stratopt/solvers/auto/settings/common.h"
#include "stratopt/solvers/auto/settings/global.h"
#include "stratopt/solvers/auto/settings/local.h"
#include "stratopt/solvers/auto/settings/model.h"
#include "stratopt/solvers/auto/settings/newton.h"
#include "stratopt/solvers/auto/settings/race.h"
#include "stratopt/solvers/auto/settings/scheduler.h"
#include "stratopt/solvers/auto/settings/validation.h"

namespace stratopt::internal {

struct AutoSettings {
  CommonSettings common;
  LocalSettings local;
  NewtonSettings newton;
  ModelSettings model;
  ValidationSettings validation;
  RaceSettings race;
  GlobalSettings global;
  SchedulerSettings scheduler;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_AUTO_SETTINGS_SETTINGS_H_
