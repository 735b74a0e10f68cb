#include "corpus/formats/office/pdf.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>
#include <utility>

#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"

namespace ldatrain::corpus {
namespace {

/// pdftotext writes page by page, so this long a silence means that it is stuck.
constexpr int kMostSilentSeconds = 120;

[[noreturn]] void fail_to_run_pdftotext(int error) {
  throw std::system_error(error, std::generic_category(), "cannot run pdftotext");
}

[[noreturn]] void refuse_without_pdftotext(const std::string& name) {
  throw InputError(name +
                   ": reading a PDF needs the program pdftotext, which is not on the PATH; "
                   "install it (the package is poppler-utils, or poppler in conda)");
}

class Descriptor {
 public:
  explicit Descriptor(int descriptor) : descriptor_(descriptor) {
    if (descriptor < 0) fail_to_run_pdftotext(errno);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { close(); }

  int get() const { return descriptor_; }
  void close() {
    if (descriptor_ >= 0) ::close(std::exchange(descriptor_, -1));
  }

 private:
  int descriptor_;
};

/// A run of pdftotext, which ends with this object. No shell and no name of the user's is involved.
class Pdftotext {
 public:
  Pdftotext(const std::array<int, 3>& standard_streams, const std::string& name) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int stream = 0; stream < 3; ++stream) {
      posix_spawn_file_actions_adddup2(&actions, standard_streams.at(stream), stream);
    }
    std::array<std::string, 5> words = {"pdftotext", "-enc", "UTF-8", "-", "-"};
    std::array<char*, 6> arguments{};
    for (std::size_t i = 0; i < words.size(); ++i) arguments.at(i) = words.at(i).data();
    const int error =
        posix_spawnp(&id_, arguments[0], &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error == ENOENT || error == EACCES) refuse_without_pdftotext(name);
    if (error != 0) fail_to_run_pdftotext(error);
  }
  Pdftotext(const Pdftotext&) = delete;
  Pdftotext& operator=(const Pdftotext&) = delete;
  ~Pdftotext() {
    if (id_ == 0) return;
    ::kill(id_, SIGKILL);
    wait();
  }

  /// Returns the exit status, or -1 if a signal ended the program.
  int wait() {
    int status = 0;
    while (::waitpid(id_, &status, 0) < 0 && errno == EINTR) {
    }
    id_ = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

 private:
  pid_t id_ = 0;
};

/// Reads the output and the complaints together, so that neither pipe fills up. Keeps only the last
/// of the complaints.
void collect_output(std::array<pollfd, 2> pipes, const std::string& name, Allowance& allowance,
                    std::string& text, std::string& complaints) {
  std::string block(std::size_t{1} << 16, '\0');
  while (pipes[0].fd >= 0 || pipes[1].fd >= 0) {
    const int ready = ::poll(pipes.data(), pipes.size(), kMostSilentSeconds * 1000);
    if (ready == 0) {
      throw NotText(fmt::format("{}: pdftotext gave nothing for {} seconds; save the PDF again",
                                name, kMostSilentSeconds));
    }
    if (ready < 0 && errno != EINTR) fail_to_run_pdftotext(errno);
    for (pollfd& pipe : pipes) {
      if (ready < 0 || pipe.revents == 0) continue;
      const ssize_t got = ::read(pipe.fd, block.data(), block.size());
      if (got == 0 || (got < 0 && errno != EINTR)) pipe.fd = -1;
      if (got <= 0) continue;
      allowance.spend(static_cast<std::uint64_t>(got));
      (&pipe == pipes.data() ? text : complaints).append(block, 0, static_cast<std::size_t>(got));
    }
    if (complaints.size() > block.size()) complaints.erase(0, complaints.size() - 1024);
  }
}

std::array<int, 2> open_pipe() {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) fail_to_run_pdftotext(errno);
  return ends;
}

struct Pipe {
  explicit Pipe(std::array<int, 2> ends = open_pipe()) : from(ends[0]), to(ends[1]) {}
  Descriptor from;
  Descriptor to;
};

}  // namespace

std::string pdf_text(const Extent& pdf, const std::string& name, Allowance& allowance) {
  const Descriptor input(::memfd_create("pdf", MFD_CLOEXEC));
  for (Lookahead bytes(pdf.open()); !bytes.head().empty(); bytes.consume(bytes.head().size())) {
    if (!write_all(input.get(), bytes.head())) fail_to_run_pdftotext(errno);
  }
  ::lseek(input.get(), 0, SEEK_SET);
  Pipe output;
  Pipe errors;
  Pdftotext program({input.get(), output.to.get(), errors.to.get()}, name);
  output.to.close();
  errors.to.close();
  std::string text;
  std::string complaints;
  collect_output({{{output.from.get(), POLLIN, 0}, {errors.from.get(), POLLIN, 0}}}, name,
                 allowance, text, complaints);
  const int status = program.wait();
  if (status == 0) return text;
  // Under an emulator, posix_spawnp() reports a missing program only by this status.
  if (status == 127) refuse_without_pdftotext(name);

  if (complaints.find("password") != std::string::npos ||
      complaints.find("Permission Error") != std::string::npos) {
    throw NotText(name + ": the PDF is encrypted; save it with no password, with qpdf for example");
  }
  const std::string_view all = trim(complaints);
  throw NotText(fmt::format("{}: the PDF is damaged, as pdftotext says {}; copy or save it again",
                            name, in_quotes(all.substr(all.rfind('\n') + 1))));
}

}  // namespace ldatrain::corpus
