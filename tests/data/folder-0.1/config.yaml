# The settings of this run, as ldatrain resolved them. Alpha is per topic.
corpus:
  path: corpus.csv
  format: auto
  split: 0
  encoding: auto
  separator: auto
  quote: auto
  header: auto
  max_expansion: 1000
preprocess:
  rules: 2
  tokenizer: unicode
  lowercase: true
  casing: auto
  stopwords: auto
  strip: auto
  stem: false
  phrases: false
  min_length: 2
  min_df: 1
  max_df: 1
model:
  topics: 2
  alpha: 0.1
  beta: 0.01
  optimize_priors: true
  seed_weight: 1
train:
  iterations: auto
  warmup: 60
  finishing_sweeps: 2
  runs: 1
  seed: 1
  sampler: auto
  alias:
    build: auto
    sampler: limited
  device: auto
  device_memory: auto
  threads: 0
  simd: auto
  log_every: 10
  checkpoint_every: 0
  holdout: 0
  tolerance: 0
  fade: 0
output:
  dir: .
  doc_topics: dense
  state: false
  report: false
  excerpts: true
