#include "lda/backends/cuda/gpu_part.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace ldatrain::lda::cuda {

GpuPart::GpuPart(const Job& job, std::size_t part, int gpu)
    : job_(job),
      part_(part),
      gpu_(gpu),
      count_offsets_(count_offsets(job.share.sizes, job.stages.first_topics, 1)),
      tokens_(job, part),
      two_pass_(job, part, common_, tokens_),
      sweeper_(
          (job.stages.is_dense ? make_dense_sweeper : make_finisher)(job, part, common_, tokens_)) {
  const Budget budget(job.options.device);
  least_bytes_ = lay_out(nullptr) + tokens_.least_bytes();
  // For many rare words, a matrix takes more memory than the tables of the search.
  if (job.stages.is_dense && least_bytes_ > budget.bytes()) {
    refusal_ = budget.refusal(least_bytes_, "a dense sweep");
    sweeper_.reset();
  }
  const std::uint64_t least_tables = lay_out(nullptr);
  budget.require(least_tables + tokens_.least_bytes(), "training");

  // Streaming costs most, so the tokens come first. The sweeper and the sums may each have half of
  // the rest. Streamed topics return to the host anyway, which then sums them.
  const std::uint64_t room = budget.bytes() - least_tables;
  const bool is_resident = tokens_.resident_bytes() <= room;
  const std::uint64_t half =
      (room - (is_resident ? tokens_.resident_bytes() : tokens_.least_bytes())) / 2;
  if (sweeper_) {
    sweeper_->grow(half);
    Arena sums;
    SampleSums::take(sums, job, part);
    has_sums_ = job.stages.takes_samples && is_resident && sums.used() <= half;
  }
  table_bytes_ = lay_out(nullptr);
  token_bytes_ = tokens_.fit(budget.bytes() - table_bytes_);
}

std::uint64_t GpuPart::lay_out(std::byte* memory) {
  const std::uint32_t topics = job_.stages.first_topics;
  Arena arena(memory);
  device_count_offsets_ = arena.take<std::uint64_t>(count_offsets_.size());
  const WordCounts counts{arena.take<std::uint32_t>(count_offsets_.back()).data(),
                          device_count_offsets_.data(), job_.words(), topics};
  common_ = {stream_.get(),
             {counts, count_offsets_},
             arena.take<std::uint64_t>(topics),
             arena.take<Anchor>(part_ == 0 ? job_.options.anchors.size() : 0),
             HistogramMemory::take(arena, job_),
             CountReader(arena, count_offsets_.back(), dense_stride(topics))};
  common_bytes_ = arena.used();

  Arena later = arena;
  two_pass_.lay_out(arena);
  if (topics > job_.options.topics)
    overlaps_ = OverlapSums::take(arena, topics, job_.corpus.tokens());
  if (sweeper_) sweeper_->lay_out(later);
  if (const std::size_t rows = job_.stages.alpha_rows; sweeper_ && rows > 0) {
    alpha_row_numbers_ = later.take<std::uint32_t>(job_.corpus.documents());
    alpha_values_ = later.take<float>(rows * dense_stride(job_.options.topics));
  }
  if (has_sums_) sums_ = SampleSums::take(later, job_, part_);
  return std::max(arena.used(), later.used());
}

GpuBackend::Description GpuPart::describe() const {
  return {
      alias::cuda::device_name(),
      fmt::format("{}{} of tables and {}",
                  job_.options.device.gpus.empty() ? "" : fmt::format("as GPU {} it has ", gpu_),
                  size_name(table_bytes_), tokens_.describe())};
}

void GpuPart::start(std::span<const Token> tokens, std::vector<std::uint32_t>& ranks) {
  const Phase phase("set-up");
  memory_ = alias::cuda::DeviceArray<std::byte>(table_bytes_ + token_bytes_);
  stream_ = alias::cuda::make_stream();
  lay_out(memory_.data());
  fill_bytes(memory_.span().first(table_bytes_), 0, stream());
  send(count_offsets_, device_count_offsets_.data(), stream());
  if (part_ == 0) send(job_.options.anchors, common_.anchors.data(), stream());
  tokens_.start(memory_.data() + table_bytes_, stream(), tokens, ranks);
  two_pass_.start(tokens.empty());
}

void GpuPart::start_sweeps() {
  const Phase phase("set-up of the sweeps");
  two_pass_.count_all_words();
  tokens_.start_sweeps(two_pass_.word_order(), sweeper_->workers());
  fill_bytes(memory_.span().first(table_bytes_).subspan(common_bytes_), 0, stream());
  sweeper_->start();
  is_sweeping_ = true;
}

void GpuPart::set_alpha_rows(const AlphaRows* rows) {
  common_.alpha_rows = {};
  if (rows == nullptr) return;
  if (rows->values.size() > alpha_values_.size())
    throw std::logic_error("the stages left no room for these rows of alpha");
  send(rows->of_document, alpha_row_numbers_.data(), stream());
  send(rows->values, alpha_values_.data(), stream());
  common_.alpha_rows = {alpha_row_numbers_.data(), alpha_values_.data(), rows->stride,
                        job_.corpus.first_document};
}

KnownCounts GpuPart::counts() {
  if (is_sweeping_) return sweeper_->counts();
  two_pass_.count_all_words();
  return common_.counts;
}

void GpuPart::with_unanchored_counts(const std::function<void(WordCounts)>& work) {
  const WordCounts all = counts().device;
  subtract_entries(common_.anchors, all, stream());
  work(all);
  add_entries(common_.anchors, all, {}, stream());
}

void GpuPart::count_histograms(bool with_anchors) {
  is_sweeping_ ? sweeper_->count_documents() : two_pass_.count_documents();
  const HistogramMemory& histograms = common_.histograms;
  if (part_ == 0) {
    histograms.words.clear(stream());
    const auto count = [&](WordCounts words) {
      add_word_counts(words, histograms.words, stream());
    };
    with_anchors ? count(counts().device) : with_unanchored_counts(count);
  }
  histograms.list(stream());
}

}  // namespace ldatrain::lda::cuda
