#include "corpus/bytes/transcode.hpp"

#include <fmt/format.h>
#include <simdjson.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <array>
#include <new>
#include <string_view>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/live_pipe.hpp"

namespace ldatrain::corpus {
namespace {

/// ICU's name for what Python and browsers mean by `encoding`.
const char* icu_name(const std::string& encoding) {
  constexpr auto kMeanings = std::to_array<std::array<const char*, 2>>({{"cp949", "windows-949"},
                                                                        {"euc-kr", "windows-949"},
                                                                        {"gb2312", "gb18030"},
                                                                        {"utf-8-sig", "UTF-8"}});
  for (const auto& [name, meaning] : kMeanings) {
    if (ucnv_compareNames(encoding.c_str(), name) == 0) return meaning;
  }
  return encoding.c_str();
}

icu::LocalUConverterPointer open_converter(const std::string& encoding) {
  UErrorCode status = U_ZERO_ERROR;
  icu::LocalUConverterPointer converter(ucnv_open(icu_name(encoding), &status));
  if (U_FAILURE(status) != 0) {
    throw InputError(fmt::format(
        "corpus.encoding: {} is not a known encoding; try utf-8, utf-16, windows-1252 or gbk",
        in_quotes(encoding)));
  }
  ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr,
                      &status);
  return converter;
}

class Transcoder final : public ByteStream {
 public:
  Transcoder(Lookahead bytes, const std::string& encoding) : bytes_(std::move(bytes)) {
    if (ucnv_compareNames(encoding.c_str(), "UTF-8") == 0) return;
    from_ = open_converter(encoding);
    to_ = open_converter("UTF-8");
  }

  std::size_t read(std::span<char> out) override {
    return from_.isNull() != 0 ? bytes_.read(out) : convert(out, true);
  }
  std::size_t read_some(std::span<char> out) override {
    return from_.isNull() != 0 ? bytes_.read_some(out) : convert(out, false);
  }

 private:
  std::size_t convert(std::span<char> out, bool fills) {
    char* target = out.data();
    const char* const limit = target + out.size();
    while (target < limit && stage_ != Stage::kEnded) {
      if (stage_ == Stage::kMarkFault) {
        *target++ = '\xff';
        stage_ = Stage::kEnded;
        break;
      }
      const bool reading = stage_ == Stage::kRead;
      const std::span<char> in = reading ? bytes_.peek() : bytes_.peek().first(0);
      const bool last = reading && in.empty();
      const char* source = in.data();
      UErrorCode status = U_ZERO_ERROR;
      ucnv_convertEx(to_.getAlias(), from_.getAlias(), &target, limit, &source, source + in.size(),
                     pivot_.data(), &pivot_source_, &pivot_target_, pivot_.data() + pivot_.size(),
                     /*reset=*/0, /*flush=*/static_cast<UBool>(last), &status);
      bytes_.consume(static_cast<std::size_t>(source - in.data()));
      if (status == U_BUFFER_OVERFLOW_ERROR) break;
      if (!reading) {
        stage_ = Stage::kMarkFault;
      } else if (U_FAILURE(status) != 0) {
        stage_ = Stage::kDrain;
      } else if (last) {
        stage_ = Stage::kEnded;
      } else if (!fills && target != out.data()) {
        break;
      }
    }
    return static_cast<std::size_t>(target - out.data());
  }

  /// At a fault, ICU still holds the good text before it, which must come out first.
  enum class Stage : std::uint8_t { kRead, kDrain, kMarkFault, kEnded };

  Lookahead bytes_;
  icu::LocalUConverterPointer from_;
  icu::LocalUConverterPointer to_;
  std::array<UChar, 1024> pivot_{};
  UChar* pivot_source_ = pivot_.data();
  UChar* pivot_target_ = pivot_.data();
  Stage stage_ = Stage::kRead;
};

/// Bytes that were read ahead, and then the rest.
class Replay final : public ByteStream {
 public:
  Replay(std::string ahead, Lookahead rest) : ahead_(std::move(ahead)), rest_(std::move(rest)) {}

  std::size_t read(std::span<char> out) override {
    const std::size_t held = ahead_.copy(out.data(), out.size(), begin_);
    begin_ += held;
    return held + rest_.read(out.subspan(held));
  }
  std::size_t read_some(std::span<char> out) override {
    const std::size_t held = std::min(ahead_.size() - begin_, out.size());
    return held > 0 ? read(out.first(held)) : rest_.read_some(out);
  }

 private:
  std::string ahead_;
  std::size_t begin_ = 0;
  Lookahead rest_;
};

/// ASCII is the same in all guessed encodings, so the guess waits for the first other byte.
class Guesser final : public ByteStream {
 public:
  Guesser(Lookahead bytes, std::shared_ptr<CodePageGuess> guess)
      : bytes_(std::move(bytes)), guess_(std::move(guess)) {}

  std::size_t read(std::span<char> out) override { return pass(out, &ByteStream::read); }
  std::size_t read_some(std::span<char> out) override { return pass(out, &ByteStream::read_some); }

 private:
  std::size_t pass(std::span<char> out, std::size_t (ByteStream::*read_from)(std::span<char>)) {
    if (decided_) return (*decided_.*read_from)(out);
    const std::string_view got(out.data(), (bytes_.*read_from)(out));
    char bits = 0;  // A loop with no exit is vectorised.
    for (const char c : got) bits = static_cast<char>(bits | c);
    if (is_ascii(bits)) return got.size();
    auto start = static_cast<std::size_t>(std::ranges::find_if_not(got, is_ascii) - got.begin());
    for (int back = 0; back < 30 && start > 0 && is_letter(got[start - 1]); ++back) --start;
    decide(std::string(got.substr(start)));
    return start + (*decided_.*read_from)(out.subspan(start));
  }

  void decide(std::string ahead) {
    constexpr std::size_t kEvidenceBytes = std::size_t{1} << 18;
    const auto has_enough = [&] {
      LivePipe* const pipe = bytes_.live_pipe();
      // A writer that has paused after a whole line may be waiting for the answer to it.
      return ahead.size() >= kEvidenceBytes ||
             (pipe != nullptr && (simdjson::validate_utf8(ahead) ||
                                  (ahead.find('\n') != std::string::npos && pipe->is_paused())));
    };
    while (!has_enough() && !bytes_.peek().empty()) {
      const std::span<char> block = bytes_.peek();
      ahead.append(block.data(), block.size());
      bytes_.consume(block.size());
    }
    *guess_ = guess_code_page(std::string_view(ahead).substr(0, kEvidenceBytes))
                  .value_or(CodePageGuess());
    decided_ = std::make_unique<Replay>(std::move(ahead), std::move(bytes_));
    if (guess_->encoding.empty()) return;
    decided_ = std::make_unique<Transcoder>(Lookahead(std::move(decided_)), guess_->encoding);
  }

  Lookahead bytes_;
  std::shared_ptr<CodePageGuess> guess_;
  std::unique_ptr<ByteStream> decided_;
};

/// Latin text in UTF-16 has a zero in every other byte, which no other text has.
std::string unmarked_encoding(std::string_view head) {
  head = head.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == '\0' ? 1 : 0;
  if (zeros[1] > head.size() / 4 && zeros[0] <= zeros[1] / 64) return "UTF-16LE";
  if (zeros[0] > head.size() / 4 && zeros[1] <= zeros[0] / 64) return "UTF-16BE";
  return "UTF-8";
}

}  // namespace

DecodedText to_utf8(std::unique_ptr<ByteStream> bytes, const std::string& encoding) {
  Lookahead input(std::move(bytes));
  const std::string_view head = input.head();
  UErrorCode status = U_ZERO_ERROR;
  std::int32_t mark_size = 0;
  const char* marked = ucnv_detectUnicodeSignature(
      head.data(), static_cast<std::int32_t>(head.size()), &mark_size, &status);
  std::string name = encoding;
  // The mark of UTF-7 is ordinary ASCII, so it proves nothing.
  if (marked != nullptr && std::string_view(marked) != "UTF-7") {
    name = marked;
    input.consume(static_cast<std::size_t>(mark_size));
  } else if (name.empty()) {
    name = unmarked_encoding(head);
    if (name == "UTF-8") {
      const auto guess = std::make_shared<CodePageGuess>();
      return {std::make_unique<Guesser>(std::move(input), guess), name, guess};
    }
  }
  return {std::make_unique<Transcoder>(std::move(input), name), name};
}

bool is_known_encoding(const std::string& encoding) {
  UErrorCode status = U_ZERO_ERROR;
  return !encoding.empty() &&
         icu::LocalUConverterPointer(ucnv_open(icu_name(encoding), &status)).isValid() != 0;
}

std::string to_utf8_leniently(std::string_view bytes, const std::string& encoding) {
  const icu::LocalUConverterPointer converter = open_converter(encoding);
  UErrorCode status = U_ZERO_ERROR;
  ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_SUBSTITUTE, nullptr, nullptr,
                      nullptr, &status);
  std::string text;
  icu::UnicodeString(bytes.data(), static_cast<std::int32_t>(bytes.size()), converter.getAlias(),
                     status)
      .toUTF8String(text);
  if (U_FAILURE(status) != 0) throw std::bad_alloc();
  return text;
}

}  // namespace ldatrain::corpus
