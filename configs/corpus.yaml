# The common settings, at their defaults. Copy this file, and keep the lines that you change.
# Paths are relative to this file. docs/reference/config.md describes every key.

corpus:
  path: news.csv        # a file, folder, glob pattern or list; files may be compressed
  format: auto          # or lines, dir, csv, tsv, jsonl, uci, ldac and others
  # text_field: [title, body]   # names or column numbers; detected if not set
  # id_field: id
  encoding: auto        # set it, for example to windows-1250, if the guess is wrong

preprocess:
  tokenizer: unicode    # or whitespace, for text that is already tokenised
  lowercase: true
  stopwords: auto       # detects the language; or en, de ..., none, a file, or [auto, mine.txt]
  strip: false          # drop URLs, e-mail addresses and markup
  stem: false           # count city and cities as one word
  phrases: false        # join frequent pairs, as in new_york
  min_length: 2
  min_df: auto          # drop words in fewer documents than this; 5 on a large corpus
  max_df: auto          # drop words in a larger fraction of the documents; 0.5 on a large corpus

model:
  topics: 20
  alpha: auto           # per topic, not the sum; 0.1 up to 500 topics
  beta: 0.01
  optimize_priors: true # learn an asymmetric alpha, and beta

train:
  iterations: auto      # the run chooses its own length; or a number, for all phases together
  seed: 1
  threads: 0            # 0 uses all available cores; the model is the same for any number

output:
  dir: out
  doc_topics: dense     # or sparse, which is better for many topics, or none
  state: false          # also write every token's topic, in MALLET's layout
