#include "lda/io/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <exception>
#include <system_error>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "lda/io/binary.hpp"
#include "lda/io/renames.hpp"

namespace ldatrain::lda {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kTemporary = ".ldatrain-tmp";

/// The temporary names in use, for the signal handler. More files than this go untracked.
std::array<std::atomic<const char*>, 512> temporary_names;

/// Linux numbers its processes below this.
constexpr int kProcesses = 1 << 22;

/// From 1 to 511. Machines may share a folder.
int machine_number() {
  std::array<char, 256> name{};
  ::gethostname(name.data(), name.size() - 1);
  return 1 + static_cast<int>(checksum_of(name.data()) % 511);
}

void replace_name(const char* old_name, const char* new_name) {
  for (std::atomic<const char*>& slot : temporary_names) {
    const char* expected = old_name;
    if (slot.compare_exchange_strong(expected, new_name)) return;
  }
}

}  // namespace

int process_number() { return (machine_number() * kProcesses) + ::getpid(); }

fs::path temporary_name(const fs::path& target, int process) {
  return target.parent_path() /
         fmt::format(".{}.{}{}", target.filename().string(), process, kTemporary);
}

OutputFile::OutputFile(fs::path target) : target_(std::move(target)) {
  std::error_code error;
  if (target_ == "-") {
    descriptor_ = ::dup(STDOUT_FILENO);
  } else if (fs::exists(target_, error) && !fs::is_regular_file(target_, error)) {
    descriptor_ = ::open(target_.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    if (fs::exists(target_, error)) target_ = fs::canonical(target_);  // write through a link
    temporary_ = temporary_name(target_, process_number());
    replace_name(nullptr, temporary_.c_str());
    descriptor_ =
        ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666);
  }
  if (descriptor_ < 0) {
    const std::string reason = std::generic_category().message(errno);
    if (!temporary_.empty()) replace_name(temporary_.c_str(), nullptr);
    throw corpus::InputError(fmt::format("{}: cannot be written ({}); choose another place",
                                         corpus::printable(target_.string()), reason));
  }
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (temporary_.empty()) return;
  ::unlink(temporary_.c_str());
  replace_name(temporary_.c_str(), nullptr);
}

void OutputFile::write(std::string_view bytes) {
  unsent_ += bytes.size();
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  // Starts the disk's writes early, so that close() has little to wait for. It reports any fault.
  if (constexpr std::size_t kWorthSending = 1 << 20;
      !temporary_.empty() && unsent_ >= kWorthSending) {
    ::sync_file_range(descriptor_, 0, 0, SYNC_FILE_RANGE_WRITE);
    unsent_ = 0;
  }
}

void OutputFile::overwrite(std::uint64_t offset, std::string_view bytes) {
  if (::lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) < 0) fail();
  write(bytes);
  if (::lseek(descriptor_, 0, SEEK_END) < 0) fail();
}

void OutputFile::close() {
  if (descriptor_ < 0) return;
  if (!temporary_.empty() && ::fsync(descriptor_) != 0) fail();
  if (::close(std::exchange(descriptor_, -1)) != 0) fail();
}

void OutputFile::commit() {
  close();
  if (!temporary_.empty() && ::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
}

void OutputFile::release() {
  close();
  if (!temporary_.empty()) replace_name(temporary_.c_str(), nullptr);
  temporary_.clear();
}

void OutputFile::fail() const {
  const int error = errno;
  throw std::system_error(error, std::generic_category(),
                          corpus::printable(target_.string()) + ": writing failed");
}

void write_in_turn(const corpus::Team& team, const ByteSink& sink,
                   const std::function<void(const ByteSink&)>& produce) {
  if (team.size() == 1) {
    produce(sink);
    return;
  }
  std::exception_ptr failure;
  const ByteSink patient([&](std::string_view bytes) {
    try {
      if (!failure) sink.write(bytes);
    } catch (...) {
      failure = std::current_exception();
    }
  });
  if (team.is_leader()) produce(patient);
  // The leader gets a block, and the others a byte to say that more may follow.
  const std::vector<std::string> nothing(team.size());
  const ByteSink sender([&](std::string_view bytes) {
    if (bytes.empty()) return;
    std::vector<std::string> messages(team.size(), "+");
    messages.front() = bytes;
    team.exchange(std::move(messages));
  });
  for (std::size_t turn = 1; turn < team.size(); ++turn) {
    if (turn == team.rank()) produce(sender);
    for (auto got = team.exchange(nothing); !got[turn].empty(); got = team.exchange(nothing)) {
      if (team.is_leader()) patient.write(got[turn]);
    }
  }
  if (failure) std::rethrow_exception(failure);
}

void remove_orphaned_files(const fs::path& folder) {
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const fs::path name = entry.path().filename();
    const std::string number = name.stem().extension().string();
    if (!name.string().starts_with('.') || name.extension() != kTemporary || number.empty())
      continue;
    const int owner = corpus::parse_number<int>(std::string_view(number).substr(1)).value_or(0);
    if (owner <= 0) continue;
    // Whether another machine's process lives, only its file's age can tell. Earlier versions named
    // no machine.
    const bool is_local = owner < kProcesses || owner / kProcesses == machine_number();
    const bool is_orphan = is_local ? ::kill(owner % kProcesses, 0) != 0 && errno == ESRCH
                                    : entry.last_write_time(error) <
                                          fs::file_time_type::clock::now() - std::chrono::days(30);
    if (is_orphan) fs::remove(entry.path(), error);
  }
}

void remove_temporary_files() noexcept {
  for (const std::atomic<const char*>& slot : temporary_names) {
    if (const char* name = slot.load()) ::unlink(name);
  }
}

}  // namespace ldatrain::lda
