target_sources(ldatrain_lda PRIVATE
  backend.cpp batch_store.cpp count_merger.cpp dense_backend.cpp dense_sweep.cu document_pass.cu
  finisher.cpp gpus.cpp histogram.cpp inference.cpp
  job.cpp memory_plan.cpp primitives/nccl.cpp shard_store.cpp sweeps.cu token_shard.cpp two_pass.cpp
  word_counts.cpp word_pass.cu)
target_link_libraries(ldatrain_lda PRIVATE ldatrain::alias_cuda ${CMAKE_DL_LIBS})
