#include "corpus/formats/mail_reader.hpp"

#include <fmt/format.h>
#include <gmime/gmime.h>

#include <algorithm>
#include <mutex>
#include <utility>

#include "corpus/base/strings.hpp"
#include "corpus/formats/office/plain_text.hpp"

namespace ldatrain::corpus {
namespace {

struct Unreference {
  void operator()(gpointer object) const { g_object_unref(object); }
};
template <class Object>
using Owned = std::unique_ptr<Object, Unreference>;

/// Null unless `object` is of that type.
template <class Object>
Object* as(void* object, GType type) {
  return g_type_check_instance_is_a(static_cast<GTypeInstance*>(object), type) != 0
             ? static_cast<Object*>(object)
             : nullptr;
}

/// Frees `text`.
std::string taken(char* text) {
  std::string copy = text != nullptr ? text : "";
  g_free(text);
  return copy;
}

std::string valid_text(const char* text) {
  return taken(g_utf8_make_valid(text != nullptr ? text : "", -1));
}

bool has_type(GMimeObject* part, const char* type, const char* subtype) {
  return g_mime_content_type_is_type(g_mime_object_get_content_type(part), type, subtype) != 0;
}

// NOLINTNEXTLINE(misc-no-recursion): GMime limits the depth of the parts.
std::string body_of(GMimeObject* part) {
  if (auto* const multipart = as<GMimeMultipart>(part, g_mime_multipart_get_type())) {
    std::string text;
    // The first of the alternatives is the plainest.
    for (int i = 0; i < g_mime_multipart_get_count(multipart); ++i) {
      text += body_of(g_mime_multipart_get_part(multipart, i));
      if (has_type(part, "multipart", "alternative") && !trim(text).empty()) break;
    }
    return text;
  }
  auto* const text = as<GMimeTextPart>(part, g_mime_text_part_get_type());
  if (text == nullptr || g_mime_part_is_attachment(&text->parent_object) != 0) return "";
  const bool is_html = has_type(part, "text", "html");
  if (!is_html && !has_type(part, "text", "plain")) return "";
  std::string body = taken(g_mime_text_part_get_text(text));
  // Many messages name no encoding, or a wrong one.
  if (g_utf8_validate(body.c_str(), -1, nullptr) == 0)
    body = to_utf8_leniently(body, "windows-1252");
  return (is_html ? "<!doctype html>" : "") + body + '\n';
}

std::string sender_of(GMimeMessage* message) {
  InternetAddressList* const from = g_mime_message_get_from(message);
  if (internet_address_list_length(from) < 1) return "";
  InternetAddress* const first = internet_address_list_get_address(from, 0);
  std::string name = valid_text(internet_address_get_name(first));
  auto* const mailbox = as<InternetAddressMailbox>(first, internet_address_mailbox_get_type());
  if (!name.empty() || mailbox == nullptr) return name;
  return valid_text(internet_address_mailbox_get_addr(mailbox));
}

/// As in "From name@host Mon Jan  2 10:00:00 2012".
bool is_separator(std::string_view line) {
  const std::size_t colon = line.rfind(':');
  return line.starts_with("From ") && colon != std::string_view::npos && colon + 2 < line.size() &&
         is_digit(line[colon - 1]) && is_digit(line[colon + 1]) && is_digit(line[colon + 2]);
}

class MailReader final : public RecordReader {
 public:
  explicit MailReader(OpenInput input)
      : bytes_(std::move(input.mail)),
        name_(input.lines.name()),
        file_(std::move(input.id)),
        is_mbox_(bytes_->head().starts_with("From ")) {
    static std::once_flag started;
    std::call_once(started, g_mime_init);
    if (is_mbox_) read_line();
  }

  bool next(Record& record) override {
    if (bytes_->peek().empty()) return false;
    const std::uint64_t first_line = lines_ + 1;
    const std::string raw = read_message();
    const Owned<GMimeStream> stream(g_mime_stream_mem_new_with_buffer(raw.data(), raw.size()));
    const Owned<GMimeParser> parser(g_mime_parser_new_with_stream(stream.get()));
    const Owned<GMimeMessage> message(g_mime_parser_construct_message(parser.get(), nullptr));
    if (!message) {
      throw NotText(name_, first_line,
                    "this is not the start of a mail; export it again, or set corpus.format");
    }
    record.id = is_mbox_ ? fmt::format("{}:{}", file_, ++messages_) : file_;
    const std::string subject = valid_text(g_mime_message_get_subject(message.get()));
    GMimeObject* const body = g_mime_message_get_mime_part(message.get());
    record.text = subject + "\n\n" + (body != nullptr ? body_of(body) : "");
    make_plain(record.text);
    if (GDateTime* const date = g_mime_message_get_date(message.get()))
      record.fields.emplace_back("date", taken(g_date_time_format(date, "%Y-%m-%d")));
    record.fields.emplace_back("sender", sender_of(message.get()));
    record.fields.emplace_back("subject", subject);
    return true;
  }

  std::string describe() const override {
    return is_mbox_ ? "mail, in an mbox" : "one mail a file";
  }

 private:
  /// With its end.
  std::string read_line() {
    std::string line;
    while (!line.ends_with('\n') && !bytes_->head().empty()) {
      const std::string_view block = bytes_->head();
      const std::size_t size = std::min(block.find('\n'), block.size() - 1) + 1;
      line += block.substr(0, size);
      bytes_->consume(size);
    }
    ++lines_;
    return line;
  }

  std::string read_message() {
    std::string raw;
    for (std::string line = read_line(); !line.empty(); line = read_line()) {
      if (is_mbox_ && is_separator(line)) break;
      if (raw.empty() && line.starts_with("\xef\xbb\xbf")) line.erase(0, 3);
      raw.append(line, is_mbox_ && line.starts_with(">From ") ? 1 : 0);
    }
    return raw;
  }

  std::unique_ptr<Lookahead> bytes_;
  std::string name_;
  std::string file_;
  bool is_mbox_;
  std::uint64_t lines_ = 0;
  std::uint64_t messages_ = 0;
};

}  // namespace

bool is_mbox(std::string_view head) {
  if (!is_separator(take_until(head, '\n'))) return false;
  const std::string_view name = head.substr(0, head.find(": "));
  return name.size() < head.size() && !name.empty() &&
         std::ranges::all_of(name, [](char c) { return is_letter(c) || is_digit(c) || c == '-'; });
}

std::unique_ptr<RecordReader> read_mail(OpenInput input, const Source& /*source*/) {
  if (!input.mail)
    throw NotText(input.lines.name() + ": this is not mail; set corpus.format to auto");
  return std::make_unique<MailReader>(std::move(input));
}

}  // namespace ldatrain::corpus
