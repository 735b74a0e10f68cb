ldatrain_library(lda
  cpu/backend.cpp cpu/conditional.cpp cpu/document_pass.cpp cpu/finisher.cpp cpu/passes.cpp
  cpu/two_pass.cpp cpu/word_pass.cpp cpu/word_rows.cpp
  io/binary.cpp io/checkpoint_file.cpp io/checkpointer.cpp io/state_reader.cpp
  io/model_file.cpp io/output_file.cpp io/output_folder.cpp io/overwrite_guard.cpp
  io/share_text.cpp io/state_file.cpp io/tables.cpp
  anchored_start.cpp bag_order.cpp device.cpp document_topics.cpp holdout.cpp
  exact_sampler.cpp histograms.cpp inference.cpp likelihood.cpp model.cpp pass_tables.cpp
  run.cpp schedule.cpp seeds.cpp special.cpp state.cpp team_counts.cpp threads.cpp trainer.cpp)
add_subdirectory(config)
add_subdirectory(cuda)
add_subdirectory(eval)
target_link_libraries(ldatrain_lda
  PUBLIC ldatrain::alias ldatrain::corpus
  PRIVATE hwy::hwy PkgConfig::xxhash simdjson::simdjson yaml-cpp::yaml-cpp ZLIB::ZLIB)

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
