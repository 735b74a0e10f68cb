#include "tests/ptx/control.hpp"

namespace ldatrain::ptx {

Control* control() { return nullptr; }

}  // namespace ldatrain::ptx
