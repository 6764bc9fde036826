#ifndef STRATOPT_BASE_DESCRIPTOR_H_
#define STRATOPT_BASE_DESCRIPTOR_H_

#include <unistd.h>

#include <utility>

namespace stratopt {

// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept
      : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() { Close(); }

  int number() const { return number_; }
  bool is_open() const { return number_ >= 0; }
  void Close() {
    if (is_open()) close(std::exchange(number_, -1));
  }

 private:
  int number_;
};

}  // namespace stratopt

#endif  // STRATOPT_BASE_DESCRIPTOR_H_
