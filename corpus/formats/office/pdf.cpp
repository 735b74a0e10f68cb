#include "corpus/formats/office/pdf.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"

namespace ldatrain::corpus {
namespace {

/// A book takes pdftotext a few seconds, so after this many it is stuck.
constexpr int kMostCpuSeconds = 600;

using CFile = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

CFile opened(std::FILE* file, int (*close)(std::FILE*)) {
  if (file == nullptr)
    throw std::system_error(errno, std::generic_category(), "cannot run pdftotext");
  return {file, close};
}

/// A file in memory, which a child process inherits.
CFile memory_file() { return opened(::fdopen(::memfd_create("pdf", 0), "w+"), std::fclose); }

std::string read_to_end(std::FILE* file, Allowance& allowance) {
  std::string text;
  std::string block(std::size_t{1} << 16, '\0');
  while (std::feof(file) == 0) {
    std::clearerr(file);
    const std::size_t got = std::fread(block.data(), 1, block.size(), file);
    if (std::ferror(file) != 0 && errno != EINTR) opened(nullptr, std::fclose);
    allowance.spend(got);
    text.append(block, 0, got);
  }
  return text;
}

}  // namespace

std::string pdf_text(const Extent& pdf, const std::string& name, Allowance& allowance) {
  const CFile input = memory_file();
  const CFile errors = memory_file();
  for (Lookahead bytes(pdf.open()); !bytes.head().empty(); bytes.consume(bytes.head().size())) {
    if (!write_all(::fileno(input.get()), bytes.head())) opened(nullptr, std::fclose);
  }
  // The command holds nothing of the user's.
  const std::string command =
      fmt::format("exec </dev/fd/{} 2>/dev/fd/{}; ulimit -t {}; exec pdftotext -enc UTF-8 - -",
                  ::fileno(input.get()), ::fileno(errors.get()), kMostCpuSeconds);
  CFile output = opened(::popen(command.c_str(), "re"), ::pclose);  // NOLINT(*-command-processor)
  std::string text = read_to_end(output.get(), allowance);
  const int status = ::pclose(output.release());
  if (status == 0) return text;
  if (WIFEXITED(status) && WEXITSTATUS(status) >= 126) {
    throw InputError(name +
                     ": reading a PDF needs the program pdftotext, which is not on the PATH; "
                     "install it (the package is poppler-utils, or poppler in conda)");
  }

  const std::string complaints = read_to_end(errors.get(), allowance);
  if (complaints.find("password") != std::string::npos ||
      complaints.find("Permission Error") != std::string::npos) {
    throw NotText(name + ": the PDF is encrypted; save it with no password, with qpdf for example");
  }
  const std::string_view all = trim(complaints);
  throw NotText(fmt::format("{}: the PDF is damaged, as pdftotext says {}; copy or save it again",
                            name, in_quotes(all.substr(all.rfind('\n') + 1))));
}

}  // namespace ldatrain::corpus
