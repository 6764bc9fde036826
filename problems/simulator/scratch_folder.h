#ifndef STRATOPT_PROBLEMS_SIMULATOR_SCRATCH_FOLDER_H_
#define STRATOPT_PROBLEMS_SIMULATOR_SCRATCH_FOLDER_H_

#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace stratopt {

// A new folder under TMPDIR, which is removed with everything in it.
class ScratchFolder {
 public:
  static absl::StatusOr<ScratchFolder> Make();

  ScratchFolder() = default;
  ScratchFolder(ScratchFolder&& other) noexcept
      : path_(std::exchange(other.path_, "")) {}
  ScratchFolder& operator=(ScratchFolder&& other) noexcept {
    path_.swap(other.path_);
    return *this;
  }
  ~ScratchFolder();

  // Absolute, or empty if there is no folder.
  const std::string& path() const { return path_; }

  // Copies in what `folder` holds. A link that leads out of it still leads to
  // the same place.
  absl::Status CopyFrom(const std::string& folder) const;

 private:
  std::string path_;
};

}  // namespace stratopt

#endif  // STRATOPT_PROBLEMS_SIMULATOR_SCRATCH_FOLDER_H_
