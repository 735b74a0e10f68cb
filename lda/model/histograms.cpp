#include "lda/model/histograms.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include "corpus/base/parallel.hpp"
#include "lda/base/ranges.hpp"
#include "lda/model/tally.hpp"

namespace ldatrain::lda {
namespace {

/// Most values are small and are counted in place; the others are listed, and sorted at the end.
class Collector {
 public:
  void add(std::uint64_t value) {
    if (value < small_.size()) {
      ++small_[value];
    } else {
      large_.push_back(value);
    }
  }

  void absorb(const Collector& other) {
    for (std::size_t value = 0; value < small_.size(); ++value)
      small_[value] += other.small_[value];
    large_.insert(large_.end(), other.large_.begin(), other.large_.end());
  }

  Histogram finish() {
    Histogram bins;
    for (std::size_t value = 1; value < small_.size(); ++value) {
      if (small_[value] > 0) bins.push_back({value, small_[value]});
    }
    std::ranges::sort(large_);
    for (const std::uint64_t value : large_) {
      if (bins.empty() || bins.back().value != value) bins.push_back({value, 0});
      ++bins.back().count;
    }
    return bins;
  }

 private:
  std::array<std::uint64_t, 29> small_{};
  std::vector<std::uint64_t> large_;
};

template <class Values>
Histogram histogram_of(const Values& values) {
  Collector collector;
  for (const std::uint64_t value : values) collector.add(value);
  return collector.finish();
}

void add_bins(Histogram& sum, const Histogram& more) {
  Histogram both;
  std::ranges::merge(sum, more, std::back_inserter(both), {}, &Bin::value, &Bin::value);
  sum.clear();
  for (const Bin& bin : both) {
    if (sum.empty() || sum.back().value != bin.value) sum.push_back({bin.value, 0});
    sum.back().count += bin.count;
  }
}

}  // namespace

void merge_documents(const corpus::Team& team, Histograms& histograms) {
  if (team.size() == 1) return;
  std::string own;
  corpus::pack(own, std::exchange(histograms.tokens, 0));
  corpus::pack(own, std::exchange(histograms.document_sizes, {}));
  for (Histogram& topic : histograms.document_topic) corpus::pack(own, std::exchange(topic, {}));
  for (std::string_view message : team.gather(own)) {
    histograms.tokens += corpus::unpack<std::uint64_t>(message);
    add_bins(histograms.document_sizes, corpus::unpack<Histogram>(message));
    for (Histogram& topic : histograms.document_topic)
      add_bins(topic, corpus::unpack<Histogram>(message));
  }
}

Histograms make_histograms(const Corpus& corpus, const State& state, std::size_t topics,
                           int threads) {
  const std::vector<Range> ranges = split_evenly(corpus.offsets, static_cast<std::size_t>(threads));
  std::vector<std::vector<Collector>> parts(ranges.size(), std::vector<Collector>(topics));
  corpus::parallel_for(ranges.size(), threads, [&](std::size_t part, std::size_t) {
    Tally tally(topics);
    for (std::size_t d = ranges[part].begin; d < ranges[part].end; ++d) {
      for (const Topic topic : of_document(corpus, state.topics, d)) tally.add(topic);
      tally.drain([&](Topic topic, std::uint32_t count) { parts[part][topic].add(count); });
    }
  });

  Histograms histograms;
  for (std::size_t k = 0; k < topics; ++k) {
    Collector all;
    for (const std::vector<Collector>& part : parts) all.absorb(part[k]);
    histograms.document_topic.push_back(all.finish());
  }
  histograms.word_topic = histogram_of(state.word_topic.counts);
  set_sizes(histograms, corpus, state.word_topic.topic_totals(topics),
            state.word_topic.used_words());
  return histograms;
}

void set_sizes(Histograms& histograms, const Corpus& corpus,
               const std::vector<std::uint64_t>& topic_totals, std::size_t used_words) {
  Collector sizes;
  for (std::size_t d = 0; d < corpus.documents(); ++d) sizes.add(corpus.document(d).size());
  histograms.document_sizes = sizes.finish();
  histograms.topic_sizes = histogram_of(topic_totals);
  histograms.used_words = used_words;
  histograms.tokens = corpus.tokens();
}

}  // namespace ldatrain::lda
