# The settings of scripts/demo. That script first writes the corpus, one dictionary entry per line.
corpus:
  path: ../build/demo/foldoc.txt
model:
  topics: 20
output:
  dir: ../build/demo/out
