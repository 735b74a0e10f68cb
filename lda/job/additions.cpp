#include "lda/job/additions.hpp"

#include <fmt/format.h>

#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/io/model_file.hpp"
#include "lda/legacy/unlisted_files.hpp"
#include "lda/report/report.hpp"

namespace ldatrain::lda {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_to_replace(const fs::path& file, std::string_view kind) {
  throw corpus::InputError(
      fmt::format("{} is kept, since it is not {} as ldatrain wrote it; rename or delete it, or "
                  "name another file with --output",
                  corpus::display_name(file), kind));
}

bool has_content(const fs::path& file) {
  std::error_code absent;
  return file != "-" && fs::is_regular_file(file, absent) && !fs::is_empty(file, absent);
}

}  // namespace

// A single file that the user names gets no manifest, which would litter the folder around it.

ReportWriter::ReportWriter(fs::path output) : output_(std::move(output)) {
  const fs::path parent = output_.has_parent_path() ? output_.parent_path() : ".";
  std::error_code absent;
  if (output_.filename() == kReportFileName && fs::exists(parent / kModelFileName, absent)) {
    GuardedFolder& folder = folder_.emplace(parent, FolderUse::kAddition);
    if (must_be_kept(folder.origin(kReportFileName))) refuse_to_replace(output_, "a page");
    folder.claim(kReportFileName);
  } else if (has_content(output_) && !looks_like_our_page(output_)) {
    refuse_to_replace(output_, "a page");
  }
}

void ReportWriter::commit(std::string_view page) {
  if (folder_) {
    folder_->write(kReportFileName, page);
    folder_->commit();
    return;
  }
  OutputFile file(output_);
  file.write(page);
  file.commit();
}

ExportWriter::ExportWriter(ExportFormat format, fs::path output)
    : format_(format), output_(std::move(output)) {
  if (format == ExportFormat::kLdavis) {
    if (has_content(output_) && !looks_like_our_ldavis(output_))
      refuse_to_replace(output_, "an export");
  } else if (output_ != "-") {  // which write_export() refuses
    GuardedFolder& folder = folder_.emplace(output_, FolderUse::kAddition);
    for (const fs::path& name : export_files(format, {})) folder.claim(name.string());
  }
}

void ExportWriter::commit(const Study& study, int threads) {
  if (!folder_) {
    write_export(study, format_, output_, threads);
    return;
  }
  GuardedFolder& folder = *folder_;
  write_export(study, format_, threads, [&](std::string_view name) {
    return ByteSink([&folder, name](std::string_view bytes) { folder.write(name, bytes); });
  });
  folder.commit();
}

}  // namespace ldatrain::lda
