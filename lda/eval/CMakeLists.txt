target_sources(ldatrain_lda PRIVATE perplexity.cpp)
