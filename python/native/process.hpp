#pragma once

#include <nanobind/nanobind.h>

#include <chrono>
#include <string>
#include <utility>
#include <vector>

/// What the libraries keep for the whole process, made safe inside an interpreter.
namespace ldatrain::python {

namespace nb = nanobind;

/// Has the libraries' log wait in a queue. Their worker threads log, and cannot take the GIL.
void start_log_queue();

/// Empties the queue. The flag marks a warning.
std::vector<std::pair<bool, std::string>> take_log();

/// Ends this thread's OpenMP workers. A forked child would wait for them for ever.
void release_workers();

/// Marks the libraries as in use. Make and destroy it with the GIL held.
class InUse {
 public:
  /// The SIMD level is the process's: it is set only by a sole user, and lasts until all have gone.
  explicit InUse(const std::string& simd = "auto");
  InUse(const InUse&) = delete;
  InUse& operator=(const InUse&) = delete;
  ~InUse();
};

/// The scope of a long call, in which Python's other threads run.
struct WithoutGil {
  InUse in_use;
  nb::gil_scoped_release release;
};

/// Lets Ctrl-C end work that runs without the GIL.
class Interrupts {
 public:
  /// Now and then runs Python's signal handlers, and throws what they raise. Cheap.
  void check();

 private:
  std::chrono::steady_clock::time_point next_;
};

}  // namespace ldatrain::python
