#ifndef STRATOPT_TOOLS_MPI_MPI_CLUSTER_H_
#define STRATOPT_TOOLS_MPI_MPI_CLUSTER_H_

#include <condition_variable>
#include <mutex>
#include <string>
#include <vector>

#include "stratopt/tools/cli/cluster.h"

namespace stratopt {

// MPI_COMM_WORLD, with rank 0 as the leader. It starts and ends MPI.
class MpiCluster final : public Cluster {
 public:
  MpiCluster(int& argc, char**& argv);
  ~MpiCluster() override;

  bool is_leader() const override { return rank_ == 0; }
  int64_t helpers() const override { return size_ - 1; }
  // Its place among the helpers, from 0.
  int helper_number() const { return rank_ - 1; }
  std::string Ask(const std::string& request) override;
  void Serve(
      const std::function<std::string(const std::string&)>& answer) override;

 private:
  void Send(int rank, const std::string& message);
  std::string Receive(int rank);

  int rank_ = 0;
  int size_ = 0;
  bool dismissed_ = false;
  // MPI is promised only one caller at a time.
  std::mutex mpi_mutex_;
  std::mutex idle_mutex_;
  std::condition_variable became_idle_;
  std::vector<int> idle_;
};

}  // namespace stratopt

#endif  // STRATOPT_TOOLS_MPI_MPI_CLUSTER_H_
