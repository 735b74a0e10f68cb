# The public headers: the C++ API that later versions keep. docs/reference/cpp.md describes it.
#
# They are installed, with whatever they include. Any other header is private, unless
# old_headers.cmake lists it.
set(public_headers
  alias/cpu/build.hpp
  alias/cpu/sample.hpp
  alias/cpu/simd.hpp
  alias/cuda/build.hpp
  alias/cuda/runtime.hpp
  alias/cuda/sample.hpp
  alias/cuda/sample_batch.cuh
  alias/random.hpp
  alias/table.hpp

  corpus/base/error.hpp corpus/base/fields.hpp
  corpus/base/log.hpp
  corpus/base/team.hpp
  corpus/batches.hpp
  corpus/corpus.hpp
  corpus/load.hpp
  corpus/options.hpp

  lda/base/threads.hpp
  lda/config/config.hpp
  lda/config/inputs.hpp
  lda/data/dataset.hpp
  lda/effects/effects.hpp
  lda/eval/coherence.hpp
  lda/eval/diagnostics.hpp
  lda/eval/evaluation.hpp
  lda/eval/frex.hpp
  lda/eval/perplexity.hpp
  lda/eval/stability.hpp
  lda/export/exports.hpp
  lda/findings/agreement.hpp
  lda/findings/correlations.hpp
  lda/findings/intrusion.hpp
  lda/findings/keyword_use.hpp
  lda/findings/study_flags.hpp
  lda/findings/wording.hpp
  lda/fit/checkpoints.hpp
  lda/fit/fit.hpp
  lda/fit/run.hpp
  lda/infer/inference.hpp
  lda/io/checkpointer.hpp
  lda/io/model_file.hpp
  lda/job/output_folder.hpp
  lda/job/train_job.hpp
  lda/model/average.hpp
  lda/model/document_topics.hpp
  lda/model/editing.hpp
  lda/model/model.hpp
  lda/model/study.hpp
  lda/report/report.hpp
  lda/sampling/options.hpp
  lda/study/stored_study.hpp
  lda/train/trainer.hpp)
