# shellcheck shell=bash
# What the scripts share. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export root

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian; going on as if the equivalents of these are installed: $*" >&2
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

# Makes the virtual environment $1, with the packages that the file $2 lists.
python_environment() {
  cmp -s "$2" "$1/requirements.txt" && return
  install_packages python3-venv
  python3 -m venv "$1"
  "$1/bin/pip" install --quiet --disable-pip-version-check -r "$2" >&2
  cp "$2" "$1/requirements.txt"
}

# Names a Python that has the modules $1. Debian's packages are for Debian's Python, which need not
# be the first on the path.
python_with() {
  if /usr/bin/python3 -c "import $1" 2>/dev/null; then echo /usr/bin/python3; else echo python3; fi
}

# Writes build/demo/foldoc.txt: the Free On-line Dictionary of Computing, an entry a line.
make_demo_corpus() {
  install_packages dict-foldoc
  mkdir -p "$root/build/demo"
  # An entry is its headwords, at the margin, and then indented text.
  gzip -dc /usr/share/dictd/foldoc.dict.dz | awk '
    /^[^ \t]/ && in_text { print ""; in_text = 0 }
    /^[ \t]/ { in_text = 1 }
    { gsub(/\((http|ftp)[^)]*\)/, ""); printf "%s ", $0 }
    END { print "" }' >"$root/build/demo/foldoc.txt"
}

# Builds the programs and the tests. Arguments go to CMake.
build_with_tests() {
  install_packages libgmock-dev libgtest-dev librapidcheck-dev python3-matplotlib python3-numpy \
    python3-pytest zstd
  "$root/scripts/build" -DLDATRAIN_TESTS=ON "$@"
}
