#include "lda/infer/inference.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace ldatrain::lda {

Inference::Inference(const Model& model, InferenceOptions options, int threads)
    : options_(options),
      priors_(model.priors),
      order_(model.summed_counts()),
      rows_(model.summed_counts(), 0),
      tables_(std::make_unique<cpu::ConditionalTables>(
          model.summed_priors(), model.summed_counts().topic_totals(model.topics()),
          model.summed_counts().used_words())),
      slots_(threads) {}

std::vector<Inference::DocumentSlot>& Inference::slots_of(std::size_t thread) {
  std::vector<DocumentSlot>& slots = slots_[thread];
  const std::size_t topics = tables_->alpha.size();
  while (slots.size() <= cpu::kSweepsTogether) {
    slots.push_back({cpu::DocumentCounts(*tables_), std::vector<std::uint64_t>(topics),
                     std::vector<Topic>(topics + 1)});
  }
  return slots;
}

std::vector<TopicAmount> Inference::infer(std::span<const WordId> words, std::size_t thread) {
  return infer_in(slots_of(thread).front(), words);
}

std::vector<TopicAmount> Inference::infer(std::span<const WordId> words,
                                          std::span<const Feature> features, std::size_t thread) {
  if (features.empty() || !priors_.own.applies()) return infer(words, thread);
  std::vector<double> alpha = priors_.alpha;
  priors_.own.apply(features, alpha);
  DocumentSlot& slot = slots_of(thread).back();
  slot.own_alpha.assign(alpha.begin(), alpha.end());
  slot.counts.use_alpha(slot.own_alpha.data());
  return infer_in(slot, words);
}

std::vector<TopicAmount> Inference::infer_in(DocumentSlot& slot,
                                             std::span<const WordId> words) const {
  if (words.empty()) return {};
  slot.load(words, order_, options_);
  do {
    cpu::Sweep sweep = slot.next_sweep();
    cpu::sweep_together(rows_, {&sweep, 1});
  } while (!slot.end_sweep());
  return slot.store();
}

std::vector<std::vector<TopicAmount>> Inference::infer_each(const Corpus& corpus, Range documents,
                                                            std::size_t thread) {
  constexpr std::size_t kSlots = cpu::kSweepsTogether;
  std::vector<std::vector<TopicAmount>> all(documents.end - documents.begin);
  std::array<cpu::Sweep, kSlots> sweeps;
  std::array<DocumentSlot*, kSlots> slots{};
  std::array<std::size_t, kSlots> results{};  // each slot's index in `all`
  for (std::size_t s = 0; s < kSlots; ++s) slots[s] = &slots_of(thread)[s];
  std::size_t busy = 0;  // the slots in use, which come first
  for (std::size_t next = documents.begin;;) {
    for (; busy < kSlots && next < documents.end; ++next) {
      if (corpus.document(next).empty()) continue;
      slots[busy]->load(corpus.document(next), order_, options_);
      sweeps[busy] = slots[busy]->next_sweep();
      results[busy++] = next - documents.begin;
    }
    if (busy == 0) return all;
    cpu::sweep_together(rows_, std::span(sweeps).first(busy));
    for (std::size_t s = busy; s-- > 0;) {
      if (sweeps[s].left() > 0) continue;
      if (!slots[s]->end_sweep()) {
        sweeps[s] = slots[s]->next_sweep();
        continue;
      }
      all[results[s]] = slots[s]->store();
      std::swap(slots[s], slots[--busy]);
      sweeps[s] = sweeps[busy];
      results[s] = results[busy];
    }
  }
}

void Inference::DocumentSlot::load(std::span<const WordId> words, const BagOrder& order,
                                   const InferenceOptions& options) {
  bag.assign(words.begin(), words.end());
  order.arrange(bag, scratch);
  topics.resize(bag.size());
  plan = plan_inference(bag, options);
  sweep = 0;
}

cpu::Sweep Inference::DocumentSlot::next_sweep() {
  return {bag, topics, sweep == 0 ? Counted::kNowhere : Counted::kInDocument,
          plan.random.fork(sweep), &counts};
}

bool Inference::DocumentSlot::end_sweep() {
  if (sweep >= plan.burn_in) {
    std::size_t size = listed;
    for (const Topic k : topics) {
      found[size] = k;
      size += sums[k]++ == 0 ? 1 : 0;
    }
    listed = size;
  }
  return ++sweep == plan.sweeps;
}

std::vector<TopicAmount> Inference::DocumentSlot::store() {
  counts.clear();
  std::vector<TopicAmount> amounts(std::exchange(listed, 0));
  for (std::size_t i = 0; i < amounts.size(); ++i) {
    amounts[i] = {found[i], plan.mean(std::exchange(sums[found[i]], 0))};
  }
  return amounts;
}

DocumentTopics infer_with_features(const Model& model, const Corpus& corpus,
                                   DocumentFeatures features, InferenceOptions options, int threads,
                                   const std::function<void(Range)>& prepare) {
  Inference inference(model, options, threads);
  const auto amounts = [&](std::size_t d, std::size_t thread) {
    return inference.infer(corpus.document(d), features.of(d), thread);
  };
  DocumentTopics documents = collect_document_topics(corpus, threads, amounts, prepare);
  documents.features = std::move(features);
  return documents;
}

}  // namespace ldatrain::lda
