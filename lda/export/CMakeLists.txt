target_sources(ldatrain_lda PRIVATE exports.cpp shares_reader.cpp stored_study.cpp text.cpp)
