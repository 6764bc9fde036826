#include "stratopt/base/output_file.h"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <system_error>
#include <utility>

#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt {
namespace {

namespace fs = std::filesystem;

// With every link followed, even one to a file that is yet to be made.
fs::path Resolved(fs::path path) {
  constexpr int kMostLinks = 40;
  std::error_code ignored;
  for (int i = 0; i < kMostLinks && fs::is_symlink(path, ignored); ++i) {
    path = path.parent_path() / fs::read_symlink(path, ignored);
  }
  return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
}

}  // namespace

bool SameFile(const std::string& first, const std::string& second) {
  std::error_code ignored;
  // A device or a pipe keeps nothing that could be lost.
  if (fs::is_other(first, ignored)) return false;
  const fs::path resolved = Resolved(first);
  return fs::equivalent(first, second, ignored) ||
         (!resolved.empty() && resolved == Resolved(second));
}

absl::Status OutputFile::CheckWritable(absl::string_view opening) const {
  std::error_code ignored;
  if (path_.empty()) return Invalid("the file name is empty");
  if (fs::is_directory(path_, ignored)) return Error(EISDIR);
  if (fs::is_regular_file(path_, ignored)) {
    std::string start(opening.size(), ' ');
    std::ifstream file(path_, std::ios::binary);
    start.resize(file.read(start.data(), std::ssize(start)).gcount());
    if (!start.empty() && start != opening) {
      return Invalid("it would overwrite ", Quote(path_),
                     ", which is another kind of file; choose another name, or "
                     "remove that file");
    }
  }
  if (access(path_.c_str(), W_OK) == 0) return absl::OkStatus();
  if (errno != ENOENT) return Error(errno);
  const fs::path folder = fs::absolute(path_, ignored).parent_path();
  return access(folder.c_str(), W_OK) == 0 ? absl::OkStatus() : Error(errno);
}

void OutputFile::Write(absl::string_view text) {
  if (error_ != 0) return;
  if (file_ == nullptr) file_ = std::fopen(path_.c_str(), "we");
  if (file_ == nullptr ||
      std::fwrite(text.data(), 1, text.size(), file_) != text.size()) {
    error_ = errno;
  }
}

void OutputFile::Flush() {
  if (file_ != nullptr && std::fflush(file_) != 0) error_ = errno;
}

absl::Status OutputFile::Close() {
  if (file_ != nullptr && std::fclose(std::exchange(file_, nullptr)) != 0) {
    error_ = errno;
  }
  return error_ == 0 ? absl::OkStatus() : Error(error_);
}

absl::Status OutputFile::Error(int number) const {
  return Invalid("cannot write ", Quote(path_), ": ", std::strerror(number));
}

absl::Status PrepareFolder(const std::string& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (!error && access(path.c_str(), W_OK) != 0) {
    error.assign(errno, std::generic_category());
  }
  return error ? Invalid("cannot write in ", Quote(path), ": ", error.message())
               : absl::OkStatus();
}

absl::Status WriteFile(const std::string& path, absl::string_view text) {
  OutputFile file(path);
  file.Write(text);
  return file.Close();
}

}  // namespace stratopt
