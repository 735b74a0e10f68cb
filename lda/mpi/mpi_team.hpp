#pragma once

#include <cstdint>
#include <exception>

#include "corpus/base/team.hpp"

namespace ldatrain::mpi {

/// What a call to the team throws when another rank has failed, and will say why.
class Stopped : public std::exception {};

/// All ranks of an MPI job. There is one for the life of the program.
///
/// Each call starts with a collective check for a failed rank. A rank that has failed joins that
/// check from fail(), so no rank waits for a message that will never come.
class MpiTeam final : public corpus::Team {
 public:
  MpiTeam(int& argc, char**& argv);
  ~MpiTeam() override;

  std::size_t rank() const override { return rank_; }
  std::size_t size() const override { return size_; }
  std::size_t local_rank() const override { return local_rank_; }
  std::vector<std::string> exchange(std::vector<std::string> to_each) const override;
  std::vector<std::string> gather(std::string_view own) const override;
  void sum(std::span<std::uint64_t> values) const override;
  void sum_before(std::span<std::uint64_t> values) const override;

  /// Waits for the others. Throws Stopped if one has failed.
  void agree() const;
  /// Stops the others. True for the one rank that is to report its failure.
  bool fail() const;

  std::size_t ranks_on_this_machine() const { return neighbours_; }
  /// Whether the MPI library works in a process that has other threads.
  bool allows_threads() const { return allows_threads_; }
  /// In exchange() and gather(), to other ranks.
  std::uint64_t bytes_sent() const { return bytes_sent_; }

 private:
  /// The lowest rank that has failed, or size().
  std::size_t first_failure(bool has_failed) const;
  /// What the other ranks send here.
  std::vector<std::string> transfer(std::span<const std::string_view> to_each) const;

  std::size_t rank_ = 0;
  std::size_t size_ = 1;
  std::size_t local_rank_ = 0;
  std::size_t neighbours_ = 1;
  bool allows_threads_ = false;
  mutable std::uint64_t bytes_sent_ = 0;
};

}  // namespace ldatrain::mpi
