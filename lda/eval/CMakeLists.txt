target_sources(ldatrain_lda PRIVATE
  coherence.cpp cooccurrence.cpp diagnostics.cpp evaluation.cpp neighbors.cpp perplexity.cpp)
add_subdirectory(../export export)
add_subdirectory(../report report)
