#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <random>
#include <utility>
#include <vector>

namespace ldatrain::ptx {

/// Work is done only when the host waits for it, and streams take turns at random. So a missing
/// wait, or a missing event between two streams, gives a wrong result.
class Streams {
 public:
  struct Queue;

  /// A place in a queue: what an event records.
  struct Mark {
    const Queue* queue = nullptr;
    std::uint64_t count = 0;

    bool is_reached() const { return queue == nullptr || queue->done >= count; }
  };

  struct Step {
    Mark after;
    std::function<void()> work;
    std::function<bool()> is_held = {};

    bool can_start() const { return after.is_reached() && !(is_held && is_held()); }
  };

  struct Queue {
    int device = 0;
    std::deque<Step> steps = {};
    std::uint64_t done = 0;

    Mark end() const { return {this, done + steps.size()}; }
  };

  Queue& make(int device) { return queues_.emplace_back(Queue{device}); }
  /// A device's default stream.
  Queue& standard(int device) {
    Queue*& queue = standard_[device];
    return queue != nullptr ? *queue : *(queue = &make(device));
  }

  /// Works until the mark is reached. False if it cannot be.
  bool reach(Mark mark) {
    std::vector<Queue*> able;
    while (!mark.is_reached()) {
      able.clear();
      for (Queue& queue : queues_) {
        if (!queue.steps.empty() && queue.steps.front().can_start()) able.push_back(&queue);
      }
      if (able.empty()) return false;
      Queue& queue = *able[random_() % able.size()];
      const Step step = std::move(queue.steps.front());
      queue.steps.pop_front();
      ++queue.done;
      if (step.work) step.work();
    }
    return true;
  }

  bool reach_all() {
    return std::ranges::all_of(queues_, [&](const Queue& queue) { return reach(queue.end()); });
  }

  void drop_work(int device) {
    for (Queue& queue : queues_) {
      if (queue.device == device) queue.done += std::exchange(queue.steps, {}).size();
    }
  }

  void reseed(std::uint64_t seed) { random_.seed(seed); }

 private:
  std::deque<Queue> queues_;
  std::map<int, Queue*> standard_;
  std::minstd_rand random_;
};

}  // namespace ldatrain::ptx
