#include "stratopt/problems/facility_location.h"

#include <algorithm>
#include <array>
#include <utility>

#include "stratopt/problems/city.h"

namespace stratopt {
namespace {

// Times are in minutes.
constexpr double kWorkingDay = 540;
constexpr double kPromise = 60;
constexpr double kMinutesPerUnit = 60;

struct Depot {
  // Keeps the trucks sorted by when they are back.
  void SendFirstTruck(double back) {
    size_t slot = 0;
    for (; slot + 1 < back_at.size() && back_at[slot + 1] < back; ++slot) {
      back_at[slot] = back_at[slot + 1];
    }
    back_at[slot] = back;
  }

  Place place;
  std::array<double, 10> back_at{};
};

double ShareLate(std::span<const double> x, Scenario& scenario) {
  std::array<Depot, 2> depots = {{{{x[0], x[1]}}, {{x[2], x[3]}}}};
  Stream& stream = scenario.stream();
  int orders = 0;
  int late = 0;
  for (double now = 0; (now += stream.Exponential(3)) < kWorkingDay; ++orders) {
    const Place customer = RandomPlace(stream);
    const auto departure_and_drive = [&](const Depot& depot) {
      return std::pair(std::max(now, depot.back_at[0]),
                       kMinutesPerUnit * StreetDistance(depot.place, customer));
    };
    Depot& depot = *std::ranges::min_element(depots, {}, departure_and_drive);
    const auto [departure, drive] = departure_and_drive(depot);
    const double loading = stream.Exponential(5);
    const double done = departure + loading + drive + stream.Exponential(10);
    if (done - now > kPromise) ++late;
    depot.SendFirstTruck(done + drive);
  }
  return orders == 0 ? 0 : static_cast<double>(late) / orders;
}

}  // namespace

TestProblem FacilityLocation() {
  return {.problem = {.objective = ShareLate,
                      .start = {0.2, 0.2, 0.3, 0.7},
                      .lower = {0},
                      .upper = {1}},
          .budget = 10000,
          .best_known = {0.6196, 0.4739, 0.5974, 0.7087}};
}

}  // namespace stratopt
