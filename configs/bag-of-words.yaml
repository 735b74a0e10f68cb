# A bag-of-words corpus with fixed priors: the usual setting for comparing samplers.
# The files come from the UCI Bag of Words collection.

corpus:
  path: docword.kos.txt.gz
  format: uci
  vocabulary: vocab.kos.txt

model:
  topics: 100
  alpha: 0.1            # per topic, not the sum
  beta: 0.01
  optimize_priors: false

train:
  iterations: 1000      # a fixed length, so that the samplers can be compared
  sampler: alias        # the plain schedule; or exact: collapsed Gibbs sampling, as a reference

output:
  dir: out
  state: true
