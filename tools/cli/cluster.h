#ifndef STRATOPT_TOOLS_CLI_CLUSTER_H_
#define STRATOPT_TOOLS_CLI_CLUSTER_H_

#include <cstdint>
#include <functional>
#include <string>

namespace stratopt {

// Processes that were all started with the same command line. The leader runs
// the command and the helpers answer its requests.
class Cluster {
 public:
  virtual ~Cluster() = default;

  virtual bool is_leader() const = 0;
  virtual int64_t helpers() const = 0;

  // On the leader, from as many threads as there are helpers.
  virtual std::string Ask(const std::string& request) = 0;

  // On a helper: answers until the leader has finished, and after that returns
  // at once.
  virtual void Serve(
      const std::function<std::string(const std::string&)>& answer) = 0;
};

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_CLI_CLUSTER_H_
