// GSL and the standard library, each with the Mersenne twister, on the one thread that they use.
#include <gsl/gsl_randist.h>

#include <memory>
#include <random>

#include "bench/alias/harness.hpp"

namespace ldatrain::alias::bench {
namespace {

class Gsl {
 public:
  explicit Gsl(std::span<const double> weights)
      : table_(gsl_ran_discrete_preproc(weights.size(), weights.data()), gsl_ran_discrete_free) {}

  void draw(std::vector<std::uint32_t>& out) const {
    const std::unique_ptr<gsl_rng, void (*)(gsl_rng*)> random(gsl_rng_alloc(gsl_rng_mt19937),
                                                              gsl_rng_free);
    for (std::uint32_t& item : out) {
      item = static_cast<std::uint32_t>(gsl_ran_discrete(random.get(), table_.get()));
    }
  }

 private:
  std::unique_ptr<gsl_ran_discrete_t, void (*)(gsl_ran_discrete_t*)> table_;
};

class Std {
 public:
  explicit Std(std::span<const double> weights) : table_(weights.begin(), weights.end()) {}

  void draw(std::vector<std::uint32_t>& out) {
    std::mt19937_64 random;
    for (std::uint32_t& item : out) item = table_(random);
  }

 private:
  std::discrete_distribution<std::uint32_t> table_;
};

template <class Peer>
void add_peer(const std::string& name, Workload workload) {
  add("build/" + name, "cpu", workload, "", [=](Trial& trial) {
    std::optional<Peer> peer;
    const auto is_right = [&] {
      std::vector<std::uint32_t> draws(100'000);
      if (peer) peer->draw(draws);
      return trial.data().fits(draws);
    };
    trial.on_cpu(workload.size, [&] { peer.emplace(trial.data().weights()); }, is_right);
  });
  add("sample/" + name, "cpu", workload, "", [=](Trial& trial) {
    Peer peer(trial.data().weights());
    std::vector<std::uint32_t> draws(kDraws);
    trial.on_cpu(kDraws, [&] { peer.draw(draws); }, [&] { return trial.data().fits(draws); });
  });
}

}  // namespace

void add_peers(Workload workload) {
  add_peer<Gsl>("gsl", workload);
  add_peer<Std>("std", workload);
}

}  // namespace ldatrain::alias::bench
