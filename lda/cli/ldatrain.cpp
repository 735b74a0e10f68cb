#include "lda/cli/train_command.hpp"

int main(int argc, char** argv) {
  return ldatrain::cli::train_program("ldatrain", argc, argv, ldatrain::corpus::Team::alone());
}
