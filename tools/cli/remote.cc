#include "stratopt/tools/cli/remote.h"

#include <cstring>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "stratopt/tools/cli/console.h"

namespace stratopt {
namespace {

// Values as their bytes, so that they arrive with the same bits. Both ends are
// the same program.
class Packet {
 public:
  explicit Packet(std::string bytes = "") : bytes_(std::move(bytes)) {}
  const std::string& bytes() const { return bytes_; }

  template <typename... Values>
  Packet& Put(const Values&... values) {
    (PutOne(values), ...);
    return *this;
  }
  template <typename... Values>
  void Take(Values&... values) {
    (TakeOne(values), ...);
  }

 private:
  template <typename Value>
  void PutOne(const Value& value) {
    if constexpr (std::is_arithmetic_v<Value>) {
      bytes_.append(reinterpret_cast<const char*>(&value), sizeof(value));
    } else {
      PutOne(value.size());
      for (const auto& element : value) PutOne(element);
    }
  }
  template <typename Value>
  void TakeOne(Value& value) {
    if constexpr (std::is_arithmetic_v<Value>) {
      std::memcpy(&value, &bytes_[position_], sizeof(value));
      position_ += sizeof(value);
    } else {
      size_t size = 0;
      TakeOne(size);
      value.resize(size);
      for (auto& element : value) TakeOne(element);
    }
  }

  std::string bytes_;
  size_t position_ = 0;
};

// Every reply starts with the helper's reason to abort, if it has one.
Packet NewReply() {
  const absl::Status reason = AbortReason();
  return Packet().Put(static_cast<int>(reason.code()),
                      std::string(reason.message()));
}

Packet Ask(Cluster& cluster, const Packet& request) {
  Packet reply(cluster.Ask(request.bytes()));
  int code = 0;
  std::string message;
  reply.Take(code, message);
  if (code != 0) Abort({static_cast<absl::StatusCode>(code), message});
  return reply;
}

// Next comes an error message, and the rest only if that is empty. These are
// the rest of a run's.
template <typename Run, typename Use>
void WithFields(Run& run, Use use) {
  use(run.x, run.oracle_calls, run.failed_calls, run.termination, run.estimate,
      run.standard_error, run.seconds, run.objective.times,
      run.objective.values, run.outputs, run.feasible, run.verdicts);
}

void SendCallsTo(Cluster& cluster, Problem& problem) {
  problem.objective = [&cluster](std::span<const double> x,
                                 Scenario& scenario) {
    Packet reply = Ask(cluster, Packet().Put(scenario.key(), scenario.number(),
                                             x, scenario.inputs()));
    std::string failure;
    double value = 0;
    reply.Take(failure);
    if (!failure.empty()) return scenario.Fail(std::move(failure));
    std::vector<double> outputs;
    reply.Take(value, outputs);
    scenario.SetOutputs(std::move(outputs));
    return value;
  };
}

void ServeCalls(Cluster& cluster, const Problem& problem) {
  cluster.Serve([&](const std::string& request) {
    uint64_t key = 0;
    int64_t number = 0;
    std::vector<double> x;
    std::vector<double> inputs;
    Packet(request).Take(key, number, x, inputs);
    Scenario scenario(key, number, inputs);
    const double value = problem.objective(x, scenario);
    return NewReply()
        .Put(scenario.failure(), value, scenario.outputs())
        .bytes();
  });
}

void SendRunsTo(Cluster& cluster, Experiment& experiment) {
  experiment.threads = cluster.helpers();
  experiment.run_elsewhere = [&cluster](size_t index, RunRecord& run) {
    Packet reply = Ask(cluster, Packet().Put(index));
    reply.Take(run.error);
    if (run.error.empty()) {
      WithFields(run, [&](auto&... fields) { reply.Take(fields...); });
    }
  };
}

void ServeRuns(Cluster& cluster, const Experiment& experiment) {
  cluster.Serve([&](const std::string& request) {
    size_t index = 0;
    Packet(request).Take(index);
    const RunRecord run = RunOne(experiment, index);
    Packet reply = NewReply();
    WithFields(run,
               [&](const auto&... fields) { reply.Put(run.error, fields...); });
    return reply.bytes();
  });
}

}  // namespace

bool ShareCalls(Cluster* cluster, Problem& problem, int64_t& threads) {
  if (cluster == nullptr) return true;
  threads = cluster->helpers();
  cluster->is_leader() ? SendCallsTo(*cluster, problem)
                       : ServeCalls(*cluster, problem);
  return cluster->is_leader();
}

bool ShareRuns(Cluster* cluster, Experiment& experiment) {
  if (cluster == nullptr) return true;
  cluster->is_leader() ? SendRunsTo(*cluster, experiment)
                       : ServeRuns(*cluster, experiment);
  return cluster->is_leader();
}

void ServeError(Cluster& cluster, const absl::Status& error) {
  cluster.Serve([&](const std::string&) {
    const std::string message =
        absl::StrCat("a helper could not start: ", error.message());
    Abort(absl::UnavailableError(message));
    return NewReply().Put(message).bytes();
  });
}

}  // namespace stratopt
