#include "stratopt/problems/simulator/scratch_folder.h"

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <mutex>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "stratopt/base/text.h"
#include "stratopt/problems/simulator/spawn_mutex.h"

namespace stratopt {
namespace {

namespace fs = std::filesystem;

constexpr char kPrefix[] = "stratopt-";

void CopyLink(const fs::path& link, const fs::path& root,
              const fs::path& copy) {
  const fs::path target =
      (link.parent_path() / fs::read_symlink(link)).lexically_normal();
  const bool inside = *target.lexically_relative(root).begin() != "..";
  fs::create_symlink(
      inside ? target.lexically_relative(link.parent_path()) : target, copy);
}

}  // namespace

absl::StatusOr<ScratchFolder> ScratchFolder::Make() {
  const char* given = std::getenv("TMPDIR");
  const std::string parent =
      given != nullptr && *given != '\0' ? given : "/tmp";
  std::error_code ignored;
  std::string path =
      fs::absolute(parent, ignored) / absl::StrCat(kPrefix, "XXXXXX");
  if (mkdtemp(path.data()) == nullptr) {
    return absl::UnavailableError(
        absl::StrCat("cannot make a folder in ", Quote(parent), ": ",
                     std::strerror(errno), "; see TMPDIR"));
  }
  ScratchFolder folder;
  folder.path_ = path;
  return folder;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  if (!path_.empty()) fs::remove_all(path_, ignored);
}

absl::Status ScratchFolder::CopyFrom(const std::string& folder) const {
  try {
    const fs::path root = fs::canonical(folder);
    const fs::path scratch = fs::canonical(path_).parent_path();
    for (fs::recursive_directory_iterator entry(root), end; entry != end;
         ++entry) {
      const fs::path& from = entry->path();
      const fs::path to = path_ / from.lexically_relative(root);
      if (from.parent_path() == scratch &&
          from.filename().native().starts_with(kPrefix)) {
        // TMPDIR is inside the folder, and the copies must not be copied.
        entry.disable_recursion_pending();
      } else if (entry->is_symlink()) {
        CopyLink(from, root, to);
      } else if (entry->is_directory()) {
        fs::create_directory(to);
      } else if (entry->is_regular_file()) {
        const std::lock_guard lock(SpawnMutex());
        fs::copy_file(from, to);
        // Otherwise make would build everything again.
        fs::last_write_time(to, entry->last_write_time());
      }
    }
  } catch (const fs::filesystem_error& error) {
    return absl::UnavailableError(absl::StrCat(
        "cannot copy ",
        Quote(error.path1().empty() ? folder : error.path1().string()),
        " to a worker's folder: ", error.code().message()));
  }
  return absl::OkStatus();
}

}  // namespace stratopt
