ldatrain_library(lda
  base/special.cpp base/threads.cpp
  model/average.cpp model/document_topics.cpp model/histograms.cpp model/model.cpp model/state.cpp
  sampling/bag_order.cpp sampling/inference_plan.cpp sampling/pass_tables.cpp
  sampling/dense.cpp sampling/team_counts.cpp
  backends/alias_sampler.cpp backends/device.cpp backends/samplers.cpp
  backends/cpu/backend.cpp backends/cpu/conditional.cpp backends/cpu/document_pass.cpp
  backends/cpu/finisher.cpp backends/cpu/passes.cpp backends/cpu/two_pass.cpp
  backends/cpu/word_pass.cpp backends/cpu/word_rows.cpp
  backends/cpu/dense_backend.cpp backends/cpu/dense_sweep.cpp backends/cpu/moves.cpp
  backends/exact/exact_sampler.cpp
  infer/inference.cpp
  train/anchored_start.cpp train/holdout.cpp train/likelihood.cpp train/schedule.cpp train/seeds.cpp
  train/auto_schedule.cpp train/auto_strategy.cpp train/merge.cpp train/plain_strategy.cpp
  train/strategy.cpp train/trainer.cpp
  io/binary.cpp io/checkpoint_file.cpp io/checkpointer.cpp io/json.cpp io/metrics_file.cpp
  io/model_file.cpp io/output_file.cpp io/share_text.cpp io/shares_reader.cpp io/state_file.cpp
  io/state_reader.cpp io/tables.cpp io/text.cpp
  config/config.cpp config/keys.cpp config/seed_words.cpp config/yaml_text.cpp
  eval/coherence.cpp eval/cooccurrence.cpp eval/diagnostics.cpp eval/evaluation.cpp
  eval/neighbors.cpp eval/perplexity.cpp
  export/exports.cpp
  job/inputs.cpp job/output_folder.cpp job/overwrite_guard.cpp job/run.cpp job/stored_study.cpp
  job/train_job.cpp)
if(LDATRAIN_HAS_CUDA)
  add_subdirectory(backends/cuda)
else()
  target_sources(ldatrain_lda PRIVATE backends/no_cuda.cpp)
endif()
add_subdirectory(report)
target_link_libraries(ldatrain_lda
  PUBLIC ldatrain::alias ldatrain::corpus
  PRIVATE hwy::hwy PkgConfig::xxhash simdjson::simdjson yaml-cpp::yaml-cpp ZLIB::ZLIB
          $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

ldatrain_library(cli cli/printing.cpp cli/program.cpp cli/progress.cpp cli/signals.cpp
  cli/train_command.cpp cli/train_job.cpp)
target_compile_definitions(ldatrain_cli PRIVATE LDATRAIN_VERSION="${PROJECT_VERSION}")
target_link_libraries(ldatrain_cli PUBLIC ldatrain::lda CLI11::CLI11)
# The programs only read flags and call the libraries, and CLI11 is slow to optimise. Not -O0: the
# linker would take their copies of the standard library's templates for the libraries too.
target_compile_options(ldatrain_cli PUBLIC -O1)

foreach(program ldatrain ldainfer ldamodel)
  add_library(${program}_objects OBJECT cli/${program}.cpp)
  ldatrain_configure(${program}_objects)
  target_link_libraries(${program}_objects PUBLIC ldatrain::cli)
  ldatrain_program(${program})
  target_link_libraries(${program} PRIVATE ${program}_objects)
endforeach()
add_subdirectory(mpi)
