// Exact collapsed Gibbs sampling in the sparse form of Yao, Mimno and McCallum (2009), which is
// quick enough to give the benchmarks their reference at large K. It shares no code with ldatrain.
//
// Usage: exact-reference TOKENS K ALPHA BETA SWEEPS SEED OUT [START]
// TOKENS has a document a line. OUT and START hold each token's topic as a 16-bit number.

#include <algorithm>
#include <cstdint>
#include <exception>
#include <fstream>
#include <iostream>
#include <numeric>
#include <random>
#include <span>
#include <sstream>
#include <string>
#include <unordered_map>
#include <vector>

namespace {

struct Tokens {
  std::vector<std::size_t> offsets = {0};
  std::vector<std::uint32_t> words;
  std::size_t vocabulary = 0;
};

Tokens read_tokens(const std::string& path) {
  Tokens tokens;
  std::unordered_map<std::string, std::uint32_t> ids;
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    std::istringstream fields(line);
    for (std::string word; fields >> word;) {
      tokens.words.push_back(ids.try_emplace(word, ids.size()).first->second);
    }
    tokens.offsets.push_back(tokens.words.size());
  }
  if (tokens.words.empty()) throw std::runtime_error(path + " has no tokens");
  tokens.vocabulary = ids.size();
  return tokens;
}

class Chain {
 public:
  Chain(const Tokens& tokens, std::span<std::uint16_t> topics, std::size_t count, double alpha,
        double beta)
      : tokens_(tokens),
        topics_(topics),
        alpha_(alpha),
        beta_(beta),
        rows_(tokens.vocabulary),
        n_dk_(count),
        n_k_(count),
        coefficients_(count),
        cumulative_(count) {
    for (std::size_t k = 0; k < count; ++k) change(k, 0, 0);
    for (std::size_t i = 0; i < topics.size(); ++i) {
      ++entry(rows_[tokens.words[i]], topics[i]).count;
      change(topics[i], 0, 1);
    }
  }

  void sweep(std::mt19937_64& random) {
    coefficient_sum_ = std::accumulate(coefficients_.begin(), coefficients_.end(), 0.0);
    for (std::size_t d = 0; d + 1 < tokens_.offsets.size(); ++d) {
      const std::size_t begin = tokens_.offsets[d];
      const std::size_t end = tokens_.offsets[d + 1];
      for (std::size_t i = begin; i < end; ++i) change(topics_[i], 1, 0);
      for (std::size_t i = begin; i < end; ++i) {
        redraw(i, static_cast<double>(random() >> 11) * 0x1p-53);
      }
      for (std::size_t i = begin; i < end; ++i) change(topics_[i], -1, 0);
    }
  }

 private:
  struct Entry {
    std::uint32_t topic;
    std::int32_t count;
  };

  static Entry& entry(std::vector<Entry>& row, std::uint32_t topic) {
    const auto found = std::ranges::find(row, topic, &Entry::topic);
    if (found == row.end()) return row.emplace_back(topic, 0);
    if (found == row.begin() || found->count <= found[-1].count) return *found;
    std::swap(found[0], found[-1]);  // frequent topics drift to the front, where searches end soon
    return found[-1];
  }

  void change(std::size_t k, int in_document, int in_total) {
    n_dk_[k] += in_document;
    n_k_[k] += in_total;
    coefficient_sum_ -= coefficients_[k];
    coefficients_[k] =
        (n_dk_[k] + alpha_) / (n_k_[k] + (beta_ * static_cast<double>(tokens_.vocabulary)));
    coefficient_sum_ += coefficients_[k];
  }

  // p(k) is proportional to n_wk c_k + beta c_k, where c_k = (n_dk + alpha) / (n_k + V beta).
  void redraw(std::size_t i, double uniform) {
    std::vector<Entry>& row = rows_[tokens_.words[i]];
    change(topics_[i], -1, -1);
    if (Entry& old = entry(row, topics_[i]); --old.count == 0) {
      old = row.back();
      row.pop_back();
    }
    double total = 0;
    for (std::size_t j = 0; j < row.size(); ++j) {
      cumulative_[j] = total += row[j].count * coefficients_[row[j].topic];
    }
    double point = uniform * (total + (beta_ * coefficient_sum_));
    std::uint32_t topic = 0;
    if (point < total) {
      const auto chosen =
          std::ranges::find_if(cumulative_, [&](double sum) { return sum > point; });
      topic = row[chosen - cumulative_.begin()].topic;
    } else {
      point = ((point - total) / beta_) - coefficients_[0];
      while (point >= 0 && topic + 1 < coefficients_.size()) point -= coefficients_[++topic];
    }
    ++entry(row, topic).count;
    change(topic, 1, 1);
    topics_[i] = static_cast<std::uint16_t>(topic);
  }

  const Tokens& tokens_;
  std::span<std::uint16_t> topics_;
  double alpha_;
  double beta_;
  std::vector<std::vector<Entry>> rows_;
  std::vector<double> n_dk_;
  std::vector<double> n_k_;
  std::vector<double> coefficients_;
  std::vector<double> cumulative_;
  double coefficient_sum_ = 0;
};

void run(const std::vector<std::string>& args) {
  if (args.size() != 7 && args.size() != 8) {
    throw std::runtime_error("usage: exact-reference TOKENS K ALPHA BETA SWEEPS SEED OUT [START]");
  }
  const Tokens tokens = read_tokens(args[0]);
  const std::size_t count = std::stoul(args[1]);
  if (count < 1 || count > 65535) throw std::runtime_error("K must be from 1 to 65535");
  std::mt19937_64 random(std::stoul(args[5]));
  std::vector<std::uint16_t> topics(tokens.words.size());
  char* const bytes = reinterpret_cast<char*>(topics.data());
  const auto size = static_cast<std::streamsize>(2 * topics.size());
  for (std::uint16_t& topic : topics) topic = static_cast<std::uint16_t>(random() % count);
  if (args.size() == 8 && (!std::ifstream(args[7], std::ios::binary).read(bytes, size) ||
                           std::ranges::max(topics) >= count)) {
    throw std::runtime_error(args[7] + " does not hold a topic below K for each token");
  }
  Chain chain(tokens, topics, count, std::stod(args[2]), std::stod(args[3]));
  for (auto left = std::stoul(args[4]); left > 0; --left) chain.sweep(random);
  if (!std::ofstream(args[6], std::ios::binary).write(bytes, size).flush()) {
    throw std::runtime_error(args[6] + " cannot be written");
  }
}

}  // namespace

int main(int argc, char** argv) {
  try {
    run({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 2;
  }
}
