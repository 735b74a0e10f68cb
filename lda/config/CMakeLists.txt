target_sources(ldatrain_lda PRIVATE config.cpp keys.cpp seed_words.cpp yaml_text.cpp)
