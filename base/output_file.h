#ifndef STRATOPT_BASE_OUTPUT_FILE_H_
#define STRATOPT_BASE_OUTPUT_FILE_H_

#include <cstdio>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace stratopt {

// A file that is checked before the run, but not replaced until there is
// something to put in it.
class OutputFile {
 public:
  explicit OutputFile(std::string path) : path_(std::move(path)) {}
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile() { Close().IgnoreError(); }

  // `opening` is how every file of this kind starts. A file that is there and
  // starts otherwise is someone's own, such as a journal or a simulator's data,
  // and is refused.
  absl::Status CheckWritable(absl::string_view opening) const;

  // An error is kept for Close, so that it does not cost the run.
  void Write(absl::string_view text);
  void Flush();
  absl::Status Close();

 private:
  absl::Status Error(int number) const;

  std::string path_;
  std::FILE* file_ = nullptr;
  int error_ = 0;
};

// Whether writing to one path would change the file at the other, which need
// not exist yet.
bool SameFile(const std::string& first, const std::string& second);

// Creates the folder if need be, and checks that a file can be put in it.
absl::Status PrepareFolder(const std::string& path);

absl::Status WriteFile(const std::string& path, absl::string_view text);

}  // namespace stratopt

#endif  // STRATOPT_BASE_OUTPUT_FILE_H_
