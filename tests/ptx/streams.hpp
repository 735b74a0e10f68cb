#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <random>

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

  void wait_for(Mark mark) {
    std::vector<Queue*> able;
    while (!mark.is_reached()) {
      able.clear();
      for (Queue& queue : queues_) {
        if (!queue.steps.empty() && queue.steps.front().after.is_reached()) able.push_back(&queue);
      }
      Queue& queue = *able.at(random_() % able.size());
      if (queue.steps.front().work) queue.steps.front().work();
      queue.steps.pop_front();
      ++queue.done;
    }
  }

  void wait_for_all() {
    for (const Queue& queue : queues_) wait_for(queue.end());
  }

  void reseed(std::uint64_t seed) { random_.seed(seed); }

 private:
  std::deque<Queue> queues_;
  std::map<int, Queue*> standard_;
  std::minstd_rand random_;
};

}  // namespace ldatrain::ptx
