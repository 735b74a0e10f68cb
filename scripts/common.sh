# shellcheck shell=bash
# What the scripts share. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export root

build_packages=(g++ ccache cmake ninja-build pkg-config libarchive-dev libbenchmark-dev libboost-dev
  libbz2-dev libcli11-dev libeigen3-dev libgmime-3.0-dev libgsl-dev libgumbo-dev libhwy-dev
  libicu-dev liblzma-dev libpugixml-dev libsimdjson-dev libspdlog-dev libsqlite3-dev libstemmer-dev
  libuchardet-dev libxxhash-dev libyaml-cpp-dev libzstd-dev nlohmann-json3-dev poppler-utils
  zlib1g-dev)
# shellcheck disable=SC2034  # for the scripts that source this
mpi_packages=(libopenmpi-dev openmpi-bin)
python_packages=(python3-dev python3-venv)
test_libraries=(libgmock-dev libgtest-dev librapidcheck-dev)
# shellcheck disable=SC2034
test_tools=(chromium chromium-driver dict-foldoc dpkg-dev file git python3-selenium zstd)
# shellcheck disable=SC2034
lint_packages=(clang-22 clang-format-22 clang-tidy-22 eslint git libomp-22-dev shellcheck)

# The environment for building the Python package, for the tests and for the linters.
venv=$root/build-venv
# ccache then sees relative paths, so build/ and build-wheel/ can reuse each other's object files.
# That works only while $venv, which has nanobind's headers, is outside both folders.
export CCACHE_BASEDIR=$root

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. Assuming that the equivalents of these packages are installed: $*" >&2
    return
  fi
  local package missing=()
  for package in "$@"; do
    if ! dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed'; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0

  local as_root=()
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  # One unreachable source fails the update, though the others may have all that is needed.
  "${as_root[@]}" apt-get update -qq >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Makes the virtual environment $1, with the packages that the file $2 lists. Further arguments go
# to venv.
python_environment() {
  cmp -s "$2" "$1/requirements.txt" && return
  install_packages python3-venv
  "$(python_with ensurepip)" -m venv "${@:3}" "$1"
  "$1/bin/pip" install --quiet --disable-pip-version-check --no-compile -r "$2" >&2
  cp "$2" "$1/requirements.txt"
}

# Makes $venv. It sees Debian's modules too, for the Selenium that goes with Debian's browser.
project_environment() {
  install_packages "${python_packages[@]}"
  python_environment "$venv" "$root/scripts/requirements.txt" --system-site-packages
}

# Prints a Python that has the modules $1. Debian's packages are for Debian's Python, which need not
# be the first on the path.
python_with() {
  local python
  for python in /usr/bin/python3 "$venv/bin/python"; do
    if "$python" -c "import $1" 2>/dev/null; then
      echo "$python"
      return
    fi
  done
  echo python3
}

# Configures the build folder $1. Further arguments go to CMake.
configure() {
  local first=()
  if [[ ! -f $1/CMakeCache.txt ]]; then
    first=(-G Ninja --no-warn-unused-cli -DLDATRAIN_UNITY=ON)
    if command -v ccache >/dev/null; then first+=(-DCMAKE_{CXX,CUDA}_COMPILER_LAUNCHER=ccache); fi
  fi
  cmake -S "$root" -B "$1" "${first[@]}" --log-level=WARNING "${@:2}"
}

# Runs the C++ tests of the build folder $1. Further arguments go to CTest.
run_ctest() {
  # Tests run side by side, so their threads must not spin while they wait.
  OMP_WAIT_POLICY=passive ctest --test-dir "$1" --parallel "$(nproc)" --output-on-failure \
    --no-tests=error "${@:2}"
}

# Writes build/demo/foldoc.txt: the Free On-line Dictionary of Computing, one entry per line.
make_demo_corpus() {
  install_packages dict-foldoc
  mkdir -p "$root/build/demo"
  # An entry starts with unindented headwords, and continues with indented text.
  gzip -dc /usr/share/dictd/foldoc.dict.dz | awk '
    /^[^ \t]/ && in_text { print ""; in_text = 0 }
    /^[ \t]/ { in_text = 1 }
    { gsub(/\((http|ftp)[^)]*\)/, ""); printf "%s ", $0 }
    END { print "" }' >"$root/build/demo/foldoc.txt"
}

# Builds the programs, and the Python package into build/python. Arguments go to CMake.
build_with_python() {
  project_environment
  "$root/scripts/build" -DLDATRAIN_PYTHON=ON -DPython_EXECUTABLE="$venv/bin/python" "$@"
}

# Builds the programs, the Python package and the tests. Arguments go to CMake.
# shellcheck disable=SC2120  # the arguments are optional
build_with_tests() {
  install_packages "${build_packages[@]}" "${python_packages[@]}" "${test_libraries[@]}"
  build_with_python -DLDATRAIN_TESTS=ON "$@"
}
