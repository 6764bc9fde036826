#include "stratopt/problems/ambulance_square.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "stratopt/problems/city.h"

namespace stratopt {
namespace {

// Times are in hours.
constexpr double kDay = 24;
constexpr double kSpeedOut = 2;
constexpr double kSpeedHome = 4.0 / 3;

struct Ambulance {
  // It heads home from its last scene, north or south first.
  Place PlaceAt(double time) const {
    double driven = kSpeedHome * std::max(0.0, time - free_at);
    const double north = std::clamp(base.north - scene.north, -driven, driven);
    driven -= std::abs(north);
    return {scene.east + std::clamp(base.east - scene.east, -driven, driven),
            scene.north + north};
  }

  Place base;
  Place scene = base;
  double free_at = 0;
};

// A gamma with mean 0.75 and deviation 0.25 is a sum of nine exponentials.
double TimeAtScene(Stream& stream) {
  double product = 1;
  for (int stage = 0; stage < 9; ++stage) product *= stream.Uniform();
  return -std::log(product) / 12;
}

double MeanResponse(std::span<const double> x, Scenario& scenario) {
  std::array<Ambulance, 3> fleet = {
      {{{x[0], x[1]}}, {{x[2], x[3]}}, {{x[4], x[5]}}}};
  Stream& stream = scenario.stream();
  double waited = 0;
  int calls = 0;
  for (double now = 0; (now += stream.Exponential()) < kDay; ++calls) {
    const Place scene = RandomPlace(stream);
    // The first to be free goes, and of those free now, the nearest.
    const auto departure_and_distance = [&](const Ambulance& ambulance) {
      return std::pair(std::max(now, ambulance.free_at),
                       StreetDistance(ambulance.PlaceAt(now), scene));
    };
    Ambulance& sent =
        *std::ranges::min_element(fleet, {}, departure_and_distance);
    const auto [departure, distance] = departure_and_distance(sent);
    const double arrival = departure + distance / kSpeedOut;
    waited += arrival - now;
    sent.scene = scene;
    sent.free_at = arrival + TimeAtScene(stream);
  }
  return calls == 0 ? 0 : 60 * waited / calls;
}

}  // namespace

TestProblem AmbulanceSquare() {
  return {.problem = {.objective = MeanResponse,
                      .start = {0.2, 0.2, 0.3, 0.7, 0.7, 0.3},
                      .lower = {0},
                      .upper = {1}},
          .budget = 5000,
          .best_known = {0.7508, 0.7243, 0.3715, 0.7232, 0.6433, 0.3247}};
}

}  // namespace stratopt
