#include "corpus/bytes/decompress.hpp"

#include <bzlib.h>
#include <fmt/format.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <cstdint>
#include <new>
#include <string_view>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/allowance.hpp"

namespace ldatrain::corpus {
namespace {

using namespace std::string_view_literals;

enum class Status : std::uint8_t { kMore, kMemberEnd, kDamaged };

// libarchive cannot replace these: it does not check gzip's CRC, and refuses zstd's long windows.
// A codec decodes one member. step() advances `in` and `out` past what it used.

/// zlib, liblzma and libbz2 share the shape of their stream structs.
template <class Stream, class Decode>
auto run(Stream& stream, std::span<char>& in, std::span<char>& out, Decode decode) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(in.data());
  stream.avail_in = static_cast<unsigned>(in.size());
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
  const auto room = static_cast<unsigned>(std::min(out.size(), std::size_t{1} << 30));
  stream.avail_out = room;
  const auto result = decode();
  in = in.last(stream.avail_in);
  out = out.subspan(room - stream.avail_out);
  return result;
}

struct Gzip {
  static constexpr std::string_view kName = "gzip";
  z_stream stream{};
  Gzip() {
    if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  }
  ~Gzip() { inflateEnd(&stream); }
  Status step(std::span<char>& in, std::span<char>& out) {
    const int result = run(stream, in, out, [&] { return inflate(&stream, Z_NO_FLUSH); });
    if (result == Z_STREAM_END) return Status::kMemberEnd;
    return result == Z_OK ? Status::kMore : Status::kDamaged;
  }
};

struct Xz {
  static constexpr std::string_view kName = "xz";
  lzma_stream stream{};
  Xz() {
    if (lzma_stream_decoder(&stream, UINT64_MAX, 0) != LZMA_OK) throw std::bad_alloc();
  }
  ~Xz() { lzma_end(&stream); }
  Status step(std::span<char>& in, std::span<char>& out) {
    const lzma_ret result = run(stream, in, out, [&] { return lzma_code(&stream, LZMA_RUN); });
    if (result == LZMA_STREAM_END) return Status::kMemberEnd;
    return result == LZMA_OK ? Status::kMore : Status::kDamaged;
  }
};

struct Bzip2 {
  static constexpr std::string_view kName = "bzip2";
  bz_stream stream{};
  Bzip2() {
    if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  ~Bzip2() { BZ2_bzDecompressEnd(&stream); }
  Status step(std::span<char>& in, std::span<char>& out) {
    const int result = run(stream, in, out, [&] { return BZ2_bzDecompress(&stream); });
    if (result == BZ_STREAM_END) return Status::kMemberEnd;
    return result == BZ_OK ? Status::kMore : Status::kDamaged;
  }
};

struct Zstd {
  static constexpr std::string_view kName = "zstd";
  ZSTD_DCtx* context = ZSTD_createDCtx();
  Zstd() {
    if (context == nullptr) throw std::bad_alloc();
    // Files made with `zstd --long` need a larger window than the library allows by default.
    ZSTD_DCtx_setParameter(context, ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }
  ~Zstd() { ZSTD_freeDCtx(context); }
  Status step(std::span<char>& in, std::span<char>& out) const {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const std::size_t result = ZSTD_decompressStream(context, &to, &from);
    in = in.subspan(from.pos);
    out = out.subspan(to.pos);
    if (ZSTD_isError(result) != 0) return Status::kDamaged;
    return result == 0 ? Status::kMemberEnd : Status::kMore;
  }
};

template <class Codec>
class Unpacker final : public ByteStream {
 public:
  Unpacker(Lookahead packed, std::string name, std::uint64_t max_expansion)
      : packed_(std::move(packed)), name_(std::move(name)), max_expansion_(max_expansion) {}

  std::size_t read(std::span<char> out) override {
    const std::size_t wanted = out.size();
    while (!out.empty()) {
      std::span<char> in = packed_.peek();
      if (!member_) {
        if (in.empty()) break;
        if (in.front() == '\0') {  // padding after a member
          packed_.consume(1);
          continue;
        }
        member_ = std::make_unique<Codec>();
      }
      const std::size_t offered = in.size();
      const std::size_t room = out.size();
      const Status status = member_->step(in, out);
      packed_.consume(offered - in.size());
      count(offered - in.size(), room - out.size());
      const bool stuck = status == Status::kMore && offered == 0 && room == out.size();
      if (status == Status::kDamaged || stuck) {
        throw InputError(fmt::format("{}: the {} data is {}; copy or compress the file again",
                                     name_, Codec::kName, offered == 0 ? "cut short" : "damaged"));
      }
      if (status == Status::kMemberEnd) member_.reset();
    }
    return wanted - out.size();
  }

 private:
  void count(std::size_t packed, std::size_t unpacked) {
    packed_bytes_ += packed;
    unpacked_bytes_ += unpacked;
    if (max_expansion_ == 0 || unpacked_bytes_ <= Allowance::kLeast ||
        unpacked_bytes_ / max_expansion_ <= packed_bytes_)
      return;
    throw InputError(
        fmt::format("{}: the {} data unpacks to over {} times its size, which text does not; "
                    "unpack it first, or set corpus.max_expansion to 0",
                    name_, Codec::kName, max_expansion_));
  }

  Lookahead packed_;
  std::string name_;
  std::uint64_t max_expansion_;
  std::uint64_t packed_bytes_ = 0;
  std::uint64_t unpacked_bytes_ = 0;
  std::unique_ptr<Codec> member_;
};

}  // namespace

std::unique_ptr<ByteStream> decompress(std::unique_ptr<ByteStream> packed, const std::string& name,
                                       std::uint64_t max_expansion) {
  Lookahead bytes(std::move(packed));
  const std::string_view head = bytes.head();
  if (head.starts_with("\x1f\x8b")) {
    return std::make_unique<Unpacker<Gzip>>(std::move(bytes), name, max_expansion);
  }
  // pzstd starts its files with a skippable frame.
  if (head.starts_with("\x28\xb5\x2f\xfd") || head.starts_with("\x50\x2a\x4d\x18")) {
    return std::make_unique<Unpacker<Zstd>>(std::move(bytes), name, max_expansion);
  }
  if (head.starts_with("\xfd\x37\x7a\x58\x5a\0"sv)) {
    return std::make_unique<Unpacker<Xz>>(std::move(bytes), name, max_expansion);
  }
  if (head.size() > 10 && head.starts_with("BZh") && head.substr(4, 6) == "1AY&SY") {
    return std::make_unique<Unpacker<Bzip2>>(std::move(bytes), name, max_expansion);
  }
  return std::make_unique<Lookahead>(std::move(bytes));
}

std::filesystem::path without_compression_suffix(std::filesystem::path path) {
  const std::string suffix = ascii_lower(path.extension().string());
  if (suffix == ".gz" || suffix == ".zst" || suffix == ".xz" || suffix == ".bz2") {
    path.replace_extension();
  }
  return path;
}

}  // namespace ldatrain::corpus
