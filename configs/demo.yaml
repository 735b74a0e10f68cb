# What scripts/demo runs, once it has put each entry of the dictionary on a line.
corpus:
  path: ../build/demo/foldoc.txt
model:
  topics: 20
train:
  iterations: 500
output:
  dir: ../build/demo/out
