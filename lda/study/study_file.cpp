#include "lda/study/study_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>

#include "corpus/base/error.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/columns/typed_column.hpp"
#include "lda/io/blocks.hpp"
#include "lda/io/manifest.hpp"
#include "lda/io/model_file.hpp"
#include "lda/study/settings_json.hpp"
#include "lda/study/without_free_text.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::string_view kStudyCure = "copy it again from its source, or train again";
// The head has a checksum of its own, so that it can be read without the documents.
constexpr BinaryFormat kHeadFormat{"ldastudy", 1, "study", kStudyCure};
constexpr BinaryFormat kRowsFormat{"ldarows.", 2, "study", kStudyCure};
constexpr std::size_t kLengthAt = 12;

void put_text(Encoder& out, std::string_view text) {
  out.number(static_cast<std::uint32_t>(text.size()));
  out.bytes += text;
}

std::string_view take_text(Decoder& in) { return in.take(in.number<std::uint32_t>(), 1); }

std::string encode_study_head(const Study& study, Checksum model) {
  Encoder out(kHeadFormat);
  out.number<std::uint64_t>(0);
  out.number(model);
  out.array(study.settings ? settings_json(*study.settings) : "");
  out.array(study.waiting_words);
  const std::uint64_t length = out.bytes.size() + sizeof(Checksum);
  std::memcpy(&out.bytes[kLengthAt], &length, sizeof length);
  out.number(checksum_of(out.bytes));
  return std::move(out.bytes);
}

/// Returns the checksum of the model.
Checksum decode_study_head(std::string_view bytes, const std::string& name, Study& study) {
  Decoder in(kHeadFormat, bytes, name);
  in.number<std::uint64_t>();
  const auto model = in.number<Checksum>();
  std::string settings;
  in.array(settings);
  study.settings = parse_settings(settings);
  in.require(settings.empty() || study.settings, "its settings cannot be read");
  in.array(study.waiting_words);
  in.require_end();
  return model;
}

/// Amounts are mostly sums over the samples divided by their number, and the sums take less room.
template <class Stored>
bool put_amounts(Encoder& out, std::span<const double> amounts, double samples) {
  constexpr bool kIsSum = std::is_integral_v<Stored>;
  const std::size_t start = out.bytes.size();
  out.number<std::uint8_t>(sizeof(Stored));
  out.bytes.resize(start + 1 + (amounts.size() * sizeof(Stored)));
  char* next = &out.bytes[start + 1];
  for (const double amount : amounts) {
    const double sum =
        std::min<double>((amount * samples) + 0.5, std::numeric_limits<Stored>::max());
    const auto value = static_cast<Stored>(kIsSum ? sum : amount);
    if (kIsSum && value / samples != amount) {
      out.bytes.resize(start);
      return false;
    }
    std::memcpy(next, &value, sizeof value);
    next += sizeof value;
  }
  return true;
}

template <class Stored>
void take_amounts(Decoder& in, std::span<double> amounts, double divisor) {
  const char* next = in.take(amounts.size(), sizeof(Stored)).data();
  for (double& amount : amounts) {
    Stored value;
    std::memcpy(&value, next, sizeof value);
    next += sizeof value;
    amount = value / divisor;
  }
}

void put_row(Encoder& out, const Study& study, std::span<const Column> columns, std::size_t d) {
  const DocumentTopics& documents = study.documents;
  const std::uint64_t first = documents.offsets[d];
  const std::uint64_t size = documents.offsets[d + 1] - first;
  put_text(out, documents.ids[d]);
  out.number(static_cast<std::uint32_t>(documents.length(d)));
  out.number(static_cast<std::uint16_t>(size));
  out.bytes += bytes_of(std::span(documents.topics).subspan(first, size));
  const std::span<const double> amounts = std::span(documents.tokens).subspan(first, size);
  const double samples = study.model.samples();
  if (!put_amounts<std::uint16_t>(out, amounts, samples) &&
      !put_amounts<std::uint32_t>(out, amounts, samples)) {
    put_amounts<double>(out, amounts, 1);
  }
  for (const Column& column : columns) {
    put_text(out, column.values[d]);
    out.number(column.codes[d]);
  }
  if (study.model.priors.own.applies()) out.array(documents.features.of(d));
}

bool is_code_of(const Column& column, double code) {
  if (std::isnan(code)) return true;
  if (column.type == ColumnType::kNumber) return std::isfinite(code);
  if (column.type == ColumnType::kCategory)
    return code >= 0 && code < static_cast<double>(column.levels.size());
  return code >= code_of({1000}) && code < code_of({2200});
}

void take_row(Decoder& in, const Model& model, DocumentTopics& documents,
              std::span<Column> columns) {
  documents.ids.emplace_back(take_text(in));
  const auto length = in.number<std::uint32_t>();
  documents.token_offsets.push_back(documents.token_offsets.back() + length);
  const std::size_t first = documents.topics.size();
  const auto size = in.number<std::uint16_t>();
  documents.topics.resize(first + size);
  documents.tokens.resize(first + size);
  documents.offsets.push_back(first + size);
  const std::span<Topic> topics = std::span(documents.topics).subspan(first);
  const std::span<double> amounts = std::span(documents.tokens).subspan(first);
  std::ranges::copy(in.take(size, sizeof(Topic)), reinterpret_cast<char*>(topics.data()));
  const auto width = in.number<std::uint8_t>();
  if (width == 2) {
    take_amounts<std::uint16_t>(in, amounts, model.samples());
  } else if (width == 4) {
    take_amounts<std::uint32_t>(in, amounts, model.samples());
  } else {
    take_amounts<double>(in, amounts, 1);
  }
  bool is_sound = true;
  for (std::size_t i = 0; i < size; ++i)
    is_sound &= topics[i] < model.topics() && amounts[i] >= 0 && amounts[i] <= length + 1.0;
  in.require(is_sound, "an amount is out of range");
  for (Column& column : columns) {
    column.values.emplace_back(take_text(in));
    column.codes.push_back(in.number<double>());
    in.require(is_code_of(column, column.codes.back()), "a column's value is out of range");
  }
  if (in.version() < 2) return;
  std::vector<Feature> features;
  in.array(features);
  for (const auto [column, value] : features)
    in.require(column < feature_columns(model) && std::abs(value) < 1e20,
               "a feature is out of range");
  documents.features.row_of.push_back(documents.features.add_row(features));
}

void decode_rows(std::string_view bytes, const std::string& name, Study& study) {
  Decoder in(kRowsFormat, bytes, name);
  const auto count = in.number<std::uint64_t>();
  const auto amounts = in.number<std::uint64_t>();
  in.require(count <= bytes.size() && amounts <= bytes.size(), "it is cut short");
  corpus::Notes notes;
  for (auto left = in.number<std::uint32_t>(); left > 0; --left) {
    Column& column = notes.columns.emplace_back();
    column.name = take_text(in);
    const auto type = in.number<std::uint8_t>();
    in.require(type >= 1 && type <= 3, "a column's type is unknown");
    // NOLINTNEXTLINE(clang-analyzer-optin.core.EnumCastOutOfRange): require() has checked it.
    column.type = static_cast<ColumnType>(type);
    column.has_level_order = in.number<std::uint8_t>() != 0;
    column.doubt = take_text(in);
    for (auto levels = in.number<std::uint32_t>(); levels > 0; --levels)
      column.levels.emplace_back(take_text(in));
  }
  DocumentTopics documents;
  documents.topics.reserve(amounts);
  documents.tokens.reserve(amounts);
  for (std::uint64_t d = 0; d < count; ++d) take_row(in, study.model, documents, notes.columns);
  in.require_end();
  study.documents = std::move(documents);
  study.notes = std::make_shared<const corpus::Notes>(std::move(notes));
}

/// Up to `size` bytes from `offset` on, which counts from the end if it is negative.
std::string bytes_at(const std::filesystem::path& path, std::int64_t offset, std::uint64_t size) {
  std::error_code absent;
  std::ifstream file(path, std::ios::binary);
  std::string bytes(
      file ? std::min<std::uint64_t>(size, std::filesystem::file_size(path, absent)) : 0, 0);
  file.seekg(offset, offset < 0 ? std::ios::end : std::ios::beg);
  bytes.resize(file.read(bytes.data(), std::ssize(bytes)).gcount());
  return bytes;
}

Checksum last_checksum(std::string_view file) {
  file.remove_prefix(file.size() - std::min(file.size(), sizeof(Checksum)));
  return corpus::unpack<Checksum>(file);
}

}  // namespace

void write_study(const ByteSink& sink, const Study& study, std::string_view model, int threads) {
  const corpus::Team& team = study.corpus ? *study.corpus->team : corpus::Team::alone();
  const DocumentTopics& documents = study.documents;
  const std::uint64_t count = team.total(documents.documents());
  std::span<const Column> columns;
  if (study.notes && count > 0) columns = study.notes->columns;
  const bool keeps_text = !study.settings || study.settings->shows_text;
  std::vector<Column> copies;
  if (!keeps_text || !std::ranges::all_of(columns, is_typed)) {
    for (const Column& column : columns) {
      std::optional<Column> room;
      const Column& known = typed(column, room, team);
      copies.push_back(keeps_text ? known : without_free_text(known, team));
    }
    columns = copies;
  }

  sink.write(encode_study_head(study, last_checksum(model)));
  Fingerprint checksum;
  const ByteSink rows([&](std::string_view bytes) {
    checksum.add(bytes);
    sink.write(bytes);
  });
  BinaryFormat format = kRowsFormat;
  if (!study.model.priors.own.applies()) format.version = 1;
  Encoder start(format);
  start.number(count);
  start.number(team.total(documents.topics.size()));
  start.number(static_cast<std::uint32_t>(columns.size()));
  for (const Column& column : columns) {
    put_text(start, column.name);
    start.number(column.type);
    start.number(static_cast<std::uint8_t>(column.has_level_order));
    put_text(start, column.doubt);
    start.number(static_cast<std::uint32_t>(column.levels.size()));
    for (const std::string& level : column.levels) put_text(start, level);
  }
  rows.write(start.bytes);
  write_in_turn(team, rows, [&](const ByteSink& out) {
    constexpr std::uint64_t kAmountsOfBlock = std::uint64_t{1} << 15;
    write_blocks(out, split_by_work(documents.offsets, kAmountsOfBlock, 4 * (1 + columns.size())),
                 threads, [&](Range range, std::size_t, std::string& bytes) {
                   Encoder block;
                   block.bytes = std::move(bytes);
                   for (std::size_t d = range.begin; d < range.end; ++d)
                     put_row(block, study, columns, d);
                   bytes = std::move(block.bytes);
                 });
  });
  Encoder end;
  end.number(checksum.value());
  sink.write(end.bytes);
}

void read_study(const std::filesystem::path& folder, bool is_whole, Study& study) {
  const std::filesystem::path path = folder / kStudyFileName;
  const std::string name = corpus::display_name(path);
  const std::uint64_t length = std::max(last_checksum(bytes_at(path, kLengthAt, 8)), kLengthAt);
  Study head;
  const Checksum model = decode_study_head(bytes_at(path, 0, length), name, head);
  if (model != last_checksum(bytes_at(folder / kModelFileName, -8, 8)))
    throw corpus::InputError(
        fmt::format("{}: it is of another model than the one beside it", name));
  if (is_whole) decode_rows(bytes_at(path, static_cast<std::int64_t>(length), ~0ULL), name, study);
  study.settings = std::move(head.settings);
  study.waiting_words = std::move(head.waiting_words);
}

std::string encode_record(const Study& study) { return encode_study_head(study, 0); }

void decode_record(std::string_view bytes, const std::string& name, Study& study) {
  decode_study_head(bytes, name, study);
}

}  // namespace ldatrain::lda
