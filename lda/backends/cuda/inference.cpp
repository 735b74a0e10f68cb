#include <algorithm>
#include <deque>

#include "lda/backends/cpu/conditional.hpp"
#include "lda/backends/cuda/backend.hpp"
#include "lda/backends/cuda/gpus.hpp"
#include "lda/backends/cuda/memory_plan.hpp"
#include "lda/backends/cuda/sweeps.hpp"
#include "lda/sampling/bag_order.hpp"

namespace ldatrain::lda::cuda {
namespace {

/// More memory for one launch's documents would not make it faster.
constexpr std::uint64_t kLargestRun = std::uint64_t{256} << 20;
constexpr std::uint64_t kRunOverhead = 10 * Arena::kAlignment;

/// The model stays on the device, and the documents pass through it, a run at a time.
class CudaInference final : public CorpusInference {
 public:
  CudaInference(const Model& model, const Corpus& corpus, InferenceOptions options,
                const DeviceOptions& device)
      : corpus_(corpus),
        options_(options),
        order_(model.summed_counts()),
        topics_(static_cast<std::uint32_t>(model.topics())),
        gpu_(chosen_gpus(device).front()) {
    use_gpu(gpu_);
    std::uint64_t dearest = 0;
    std::uint64_t all = 0;
    for (std::size_t d = 0; d < corpus.documents(); ++d) {
      dearest = std::max(dearest, bytes_for(d));
      all += bytes_for(d);
    }
    const Budget budget(device);
    const std::uint64_t least = lay_out(model, nullptr, 1) + kRunOverhead + dearest;
    budget.require(least, "inference");
    const std::uint64_t spare = std::min((budget.bytes() - least) / 2, kLargestRun);
    const std::uint64_t worker_bytes =
        ((Workers::kBytesPerTopic + 8) * topics_) + (4 * Arena::kAlignment);
    const auto workers = static_cast<std::uint32_t>(
        1 + std::min<std::uint64_t>(
                {spare / worker_bytes, Workers::most_useful(), corpus.documents()}));
    table_bytes_ = lay_out(model, nullptr, workers);
    run_bytes_ = std::min(all, dearest + spare);
    log_device(device, size_name(table_bytes_) + " for the model and " + size_name(run_bytes_) +
                           " for documents");
    memory_ = alias::cuda::DeviceArray<std::byte>(table_bytes_ + kRunOverhead + run_bytes_);
    stream_ = alias::cuda::make_stream();
    lay_out(model, memory_.data(), workers);
    send_model(model);
  }

  void prepare(Range documents) override {
    for (; first_ready_ < documents.begin && !ready_.empty(); ++first_ready_) ready_.pop_front();
    if (ready_.empty()) first_ready_ = documents.begin;
    while (first_ready_ + ready_.size() < documents.end) {
      Range run{first_ready_ + ready_.size(), first_ready_ + ready_.size()};
      for (std::uint64_t used = 0; run.end < corpus_.documents(); ++run.end) {
        used += bytes_for(run.end);
        if (used > run_bytes_) break;
      }
      infer(run);
    }
  }

  std::vector<TopicAmount> amounts(std::size_t document, std::size_t /*thread*/) override {
    return std::move(ready_.at(document - first_ready_));
  }

 private:
  /// The most topics that a document can visit.
  std::uint64_t room_for(std::size_t d) const {
    const std::uint64_t tokens = corpus_.document(d).size();
    return std::min<std::uint64_t>(topics_, tokens * sweeps_for(tokens, options_));
  }
  std::uint64_t bytes_for(std::size_t d) const {
    return 16 + sizeof(InferencePlan) + (6 * corpus_.document(d).size()) + (10 * room_for(d));
  }

  /// Returns the bytes.
  std::uint64_t lay_out(const Model& model, std::byte* memory, std::uint32_t workers) {
    Arena arena(memory);
    sweep_ = {
        WordRows::take(arena, model.summed_counts().words(), model.summed_counts().topics.size()),
        ConditionalMemory::take(arena, topics_), Workers::take(arena, workers, topics_),
        static_cast<float>(model.summed_priors().beta)};
    worker_sums_ = arena.take<std::uint64_t>(std::size_t{workers} * topics_).data();
    return arena.used();
  }

  void send_model(const Model& model) const {
    cudaStream_t stream = stream_.get();
    fill_bytes(memory_.span().first(table_bytes_), 0, stream);
    const WordTopicCounts& counts = model.summed_counts();
    std::vector<std::uint32_t> sizes(counts.words());
    for (std::size_t w = 0; w < sizes.size(); ++w)
      sizes[w] = static_cast<std::uint32_t>(counts.offsets[w + 1] - counts.offsets[w]);
    send(counts.offsets, sweep_.rows.offsets.data(), stream);
    send(sizes, sweep_.rows.sizes.data(), stream);
    send(counts.topics, sweep_.rows.topics.data(), stream);
    send(counts.counts, sweep_.rows.counts.data(), stream);
    const cpu::ConditionalTables tables(model.summed_priors(), counts.topic_totals(topics_),
                                        counts.used_words());
    send(tables.alpha, sweep_.tables.alpha.data(), stream);
    send(tables.inverse_mass, sweep_.tables.inverse_mass.data(), stream);
    send(tables.prior_table, sweep_.tables.prior_table.data(), stream);
    send({&tables.prior_mass, 1}, sweep_.tables.prior_mass, stream);
  }

  void infer(Range run) {
    const Phase phase("inference");
    use_gpu(gpu_);
    std::vector<WordId> bags;
    std::vector<WordId> room;
    std::vector<InferencePlan> plans;
    std::vector<std::uint32_t> offsets = {0};
    std::vector<std::uint64_t> rooms = {0};
    for (std::size_t d = run.begin; d < run.end; ++d) {
      const auto bag =
          bags.insert(bags.end(), corpus_.document(d).begin(), corpus_.document(d).end());
      order_.arrange({bag, bags.end()}, room);
      plans.push_back(plan_inference({bag, bags.end()}, options_));
      offsets.push_back(static_cast<std::uint32_t>(bags.size()));
      rooms.push_back(rooms.back() + room_for(d));
    }

    cudaStream_t stream = stream_.get();
    Arena arena(memory_.data() + table_bytes_);
    const Documents documents{arena.take<Topic>(bags.size()), arena.take<WordId>(bags.size()),
                              arena.take<std::uint32_t>(offsets.size())};
    const Amounts out{arena.take<std::uint64_t>(rooms.size()),
                      arena.take<std::uint32_t>(plans.size()), arena.take<Topic>(rooms.back()),
                      arena.take<std::uint64_t>(rooms.back())};
    InferencePlan* device_plans = arena.take<InferencePlan>(plans.size()).data();
    send(bags, documents.words.data(), stream);
    send(offsets, documents.offsets.data(), stream);
    send(rooms, out.offsets.data(), stream);
    send(plans, device_plans, stream);
    infer_documents(sweep_, documents, device_plans, worker_sums_, out, stream);

    const std::vector<std::uint32_t> sizes = download(out.sizes, stream);
    const std::vector<Topic> topics = download(out.topics, stream);
    const std::vector<std::uint64_t> sums = download(out.sums, stream);
    for (std::size_t d = 0; d < plans.size(); ++d) {
      std::vector<TopicAmount>& amounts = ready_.emplace_back();
      for (std::uint64_t i = rooms[d]; i < rooms[d] + sizes[d]; ++i)
        amounts.push_back({topics[i], plans[d].mean(sums[i])});
    }
  }

  const Corpus& corpus_;
  InferenceOptions options_;
  BagOrder order_;
  std::uint32_t topics_;
  int gpu_;
  std::uint64_t table_bytes_ = 0;
  std::uint64_t run_bytes_ = 0;
  alias::cuda::DeviceArray<std::byte> memory_;
  alias::cuda::Stream stream_;
  Sweep sweep_{};
  std::uint64_t* worker_sums_ = nullptr;
  std::size_t first_ready_ = 0;
  std::deque<std::vector<TopicAmount>> ready_;
};

}  // namespace

std::unique_ptr<CorpusInference> infer_corpus(const Model& model, const Corpus& corpus,
                                              InferenceOptions options,
                                              const DeviceOptions& device) {
  return std::make_unique<CudaInference>(model, corpus, options, device);
}

}  // namespace ldatrain::lda::cuda
