# Thousands of topics on a large corpus in several files.

corpus:
  path: [reviews.part0.txt.zst, reviews.part1.txt.zst]
  format: lines         # one document per line

preprocess:
  min_df: 20

model:
  topics: 5000

train:
  log_every: 100        # computing the log-likelihood costs about as much as an iteration

output:
  dir: out
  doc_topics: sparse    # the dense table would have 5,000 columns
