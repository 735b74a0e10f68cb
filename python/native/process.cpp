#include "python/native/process.hpp"

#include <omp.h>
#include <pthread.h>
#include <spdlog/sinks/base_sink.h>

#include <memory>
#include <mutex>

#include "alias/cpu/simd.hpp"
#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"

namespace ldatrain::python {
namespace {

class LogQueue final : public spdlog::sinks::base_sink<std::mutex> {
 public:
  std::mutex& mutex() { return mutex_; }

  std::vector<std::pair<bool, std::string>> take() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(messages_, {});
  }

 protected:
  void sink_it_(const spdlog::details::log_msg& message) override {
    messages_.emplace_back(message.level >= spdlog::level::warn,
                           corpus::printable({message.payload.data(), message.payload.size()}));
  }
  void flush_() override {}

 private:
  std::vector<std::pair<bool, std::string>> messages_;
};

const std::shared_ptr<LogQueue>& log_queue() {
  static const auto kQueue = std::make_shared<LogQueue>();
  return kQueue;
}

// The GIL guards these.
int users = 0;
bool simd_is_chosen = false;

}  // namespace

void start_log_queue() {
  set_logger(std::make_shared<spdlog::logger>("ldatrain", log_queue()));
  // A child must not inherit the lock from a thread that it does not have.
  const auto unlock = [] { log_queue()->mutex().unlock(); };
  pthread_atfork([] { log_queue()->mutex().lock(); }, unlock, unlock);
}

std::vector<std::pair<bool, std::string>> take_log() { return log_queue()->take(); }

void release_workers() { omp_pause_resource_all(omp_pause_soft); }

InUse::InUse(const std::string& simd) {
  if (simd != "auto" && users == 0) {
    alias::cpu::use_simd(simd);
    simd_is_chosen = true;
  } else if (simd != "auto" && simd != alias::cpu::simd_level()) {
    logger().warn("train.simd is ignored while other work is under way; the model is the same");
  }
  ++users;
}

InUse::~InUse() {
  if (--users == 0 && std::exchange(simd_is_chosen, false)) alias::cpu::use_simd("auto");
}

void Interrupts::check() {
  constexpr std::chrono::milliseconds kInterval(50);
  const auto now = std::chrono::steady_clock::now();
  if (now < next_) return;
  next_ = now + kInterval;
  const nb::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

}  // namespace ldatrain::python
