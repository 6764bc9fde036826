#include "stratopt/tools/mpi/mpi_cluster.h"

#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <thread>

namespace stratopt {

MpiCluster::MpiCluster(int& argc, char**& argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
  for (int rank = size_ - 1; rank > 0; --rank) idle_.push_back(rank);
}

MpiCluster::~MpiCluster() {
  // An empty request dismisses a helper.
  for (int rank = 1; is_leader() && rank < size_; ++rank) Send(rank, "");
  MPI_Finalize();
}

std::string MpiCluster::Ask(const std::string& request) {
  std::unique_lock lock(idle_mutex_);
  became_idle_.wait(lock, [this] { return !idle_.empty(); });
  // The last to finish goes first, so that calls in a row reach one simulator.
  const int rank = idle_.back();
  idle_.pop_back();
  lock.unlock();
  Send(rank, request);
  std::string reply = Receive(rank);
  lock.lock();
  idle_.push_back(rank);
  became_idle_.notify_one();
  return reply;
}

void MpiCluster::Serve(
    const std::function<std::string(const std::string&)>& answer) {
  while (!dismissed_) {
    const std::string request = Receive(0);
    dismissed_ = request.empty();
    if (!dismissed_) Send(0, answer(request));
  }
}

void MpiCluster::Send(int rank, const std::string& message) {
  const std::lock_guard lock(mpi_mutex_);
  MPI_Send(message.data(), static_cast<int>(message.size()), MPI_BYTE, rank,
           /*tag=*/0, MPI_COMM_WORLD);
}

// MPI's own waiting spins, and would take a core from the simulator. Sleeping
// for a hundredth of the wait so far delays an answer by no more than that.
std::string MpiCluster::Receive(int rank) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  while (true) {
    std::unique_lock lock(mpi_mutex_);
    int arrived = 0;
    MPI_Status status;
    // The first probe may only pull the message in.
    for (int probe = 0; probe < 2 && arrived == 0; ++probe) {
      MPI_Iprobe(rank, /*tag=*/0, MPI_COMM_WORLD, &arrived, &status);
    }
    if (arrived != 0) {
      int size = 0;
      MPI_Get_count(&status, MPI_BYTE, &size);
      std::string message(size, '\0');
      MPI_Recv(message.data(), size, MPI_BYTE, rank, /*tag=*/0, MPI_COMM_WORLD,
               &status);
      return message;
    }
    lock.unlock();
    std::this_thread::sleep_for(std::clamp<Clock::duration>(
        (Clock::now() - start) / 100, std::chrono::microseconds(20),
        std::chrono::milliseconds(20)));
  }
}

}  // namespace stratopt
