// A search is a C++20 coroutine. It stops at each co_await until the run has
// made the calls that it asked for.
//
// GCC 12 compiles some expressions with co_await wrongly, so keep them simple.
// tools/lint/awaits.py says which, and refuses them.

#ifndef STRATOPT_SOLVERS_RUN_TASK_H_
#define STRATOPT_SOLVERS_RUN_TASK_H_

#include <coroutine>
#include <exception>
#include <optional>
#include <utility>

namespace stratopt::internal {

template <typename Value>
struct TaskResult {
  void return_value(Value given) { value.emplace(std::move(given)); }
  Value Take() { return *std::move(value); }

  std::optional<Value> value;
};

template <>
struct TaskResult<void> {
  void return_void() {}
  void Take() {}
};

// It begins at once, and must be awaited before another is begun. The language
// fixes the names in lower case.
template <typename Value = void>
class [[nodiscard]] Task {
 public:
  struct Promise : TaskResult<Value> {
    struct Return : std::suspend_always {
      std::coroutine_handle<> await_suspend(
          std::coroutine_handle<Promise> ended) noexcept {
        return ended.promise().caller;
      }
    };

    Task get_return_object() { return Task(Handle::from_promise(*this)); }
    std::suspend_never initial_suspend() { return {}; }
    Return final_suspend() noexcept { return {}; }
    void unhandled_exception() { exception = std::current_exception(); }

    std::coroutine_handle<> caller = std::noop_coroutine();
    std::exception_ptr exception;
  };
  using promise_type = Promise;  // NOLINT(readability-identifier-naming)

  Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  ~Task() {
    if (handle_) handle_.destroy();
  }

  bool await_ready() const { return handle_.done(); }
  void await_suspend(std::coroutine_handle<> caller) {
    handle_.promise().caller = caller;
  }
  Value await_resume() {
    Promise& promise = handle_.promise();
    if (promise.exception) std::rethrow_exception(promise.exception);
    return promise.Take();
  }

 private:
  using Handle = std::coroutine_handle<Promise>;

  explicit Task(Handle handle) : handle_(handle) {}

  Handle handle_;
};

}  // namespace stratopt::internal

#endif  // STRATOPT_SOLVERS_RUN_TASK_H_
