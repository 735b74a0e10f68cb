# A corpus that is already counted, under fixed priors, as papers compare samplers.
# The files are those of the UCI Bag of Words collection.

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
  iterations: 1000
  sampler: alias        # exact is plain collapsed Gibbs sampling, to compare with

output:
  dir: out
  state: true
