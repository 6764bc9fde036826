#include "stratopt/base/output_file.h"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <system_error>
#include <utility>

#include "stratopt/base/status_macros.h"
#include "stratopt/base/text.h"

namespace stratopt {

absl::Status OutputFile::CheckWritable() const {
  std::error_code ignored;
  if (path_.empty()) return Invalid("the file name is empty");
  if (std::filesystem::is_directory(path_, ignored)) return Error(EISDIR);
  if (access(path_.c_str(), W_OK) == 0) return absl::OkStatus();
  if (errno != ENOENT) return Error(errno);
  const std::filesystem::path folder =
      std::filesystem::absolute(path_, ignored).parent_path();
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
  std::filesystem::create_directories(path, error);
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
