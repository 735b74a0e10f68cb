#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "corpus/base/team.hpp"

namespace ldatrain::testing {

/// A member of a team of threads, which stand in for processes.
class ThreadTeam final : public corpus::Team {
 public:
  /// Calls `body` for each of `size` members at once, and rethrows the first exception.
  static void run(std::size_t size, const std::function<void(const corpus::Team&)>& body) {
    Room room(size);
    std::vector<std::thread> threads;
    threads.reserve(size);
    for (std::size_t rank = 0; rank < size; ++rank) {
      threads.emplace_back([&, rank] {
        std::exception_ptr failure;
        try {
          body(ThreadTeam(room, rank));
        } catch (...) {
          failure = std::current_exception();
        }
        room.leave(failure);
      });
    }
    for (std::thread& thread : threads) thread.join();
    if (room.failure) std::rethrow_exception(room.failure);
  }

  std::size_t rank() const override { return rank_; }
  std::size_t size() const override { return room_.mail.size(); }

  std::vector<std::string> exchange(std::vector<std::string> to_each) const override {
    if (std::this_thread::get_id() != owner_) throw std::logic_error("called from another thread");
    room_.mail[rank_] = std::move(to_each);
    room_.meet();
    std::vector<std::string> received;
    received.reserve(size());
    for (std::vector<std::string>& sent : room_.mail) received.push_back(std::move(sent.at(rank_)));
    room_.meet();
    return received;
  }
  std::vector<std::string> gather(std::string_view own) const override {
    return exchange(std::vector<std::string>(size(), std::string(own)));
  }
  void sum(std::span<std::uint64_t> values) const override { sum_below(size(), values); }
  void sum_before(std::span<std::uint64_t> values) const override { sum_below(rank_, values); }

 private:
  struct Room {
    explicit Room(std::size_t size) : mail(size) {}

    /// Waits for all members. Throws, and does not hang, if one has left.
    void meet() {
      std::unique_lock lock(mutex);
      const std::uint64_t round = arrivals++ / mail.size();
      const auto is_complete = [&] { return arrivals / mail.size() > round; };
      changed.notify_all();
      changed.wait(lock, [&] { return is_complete() || one_left; });
      if (!is_complete()) throw std::runtime_error("another member has left the team");
    }
    void leave(const std::exception_ptr& cause) {
      const std::scoped_lock lock(mutex);
      if (!failure) failure = cause;
      one_left = true;
      changed.notify_all();
    }

    std::vector<std::vector<std::string>> mail;  ///< [sender][receiver]
    std::mutex mutex;
    std::condition_variable changed;
    std::uint64_t arrivals = 0;
    bool one_left = false;
    std::exception_ptr failure;
  };

  ThreadTeam(Room& room, std::size_t rank) : room_(room), rank_(rank) {}

  void sum_below(std::size_t members, std::span<std::uint64_t> values) const {
    std::string own;
    corpus::pack(own, values);
    const std::vector<std::string> all = gather(own);
    std::ranges::fill(values, 0);
    for (std::size_t member = 0; member < members; ++member) {
      std::string_view message = all[member];
      const auto theirs = corpus::unpack<std::vector<std::uint64_t>>(message);
      if (theirs.size() != values.size()) throw std::logic_error("sums of different lengths");
      for (std::size_t i = 0; i < values.size(); ++i) values[i] += theirs[i];
    }
  }

  Room& room_;
  std::size_t rank_;
  std::thread::id owner_ = std::this_thread::get_id();
};

}  // namespace ldatrain::testing
