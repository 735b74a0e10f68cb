# shellcheck shell=bash
# The compilers and libraries of packages that run on any Linux with glibc 2.28. Source it after
# common.sh. docs/guides/install.md says what comes from where.

portable=${root:?}/build-portable
portable_glibc=2.28
portable_tools=$portable/tools

# nvcc 12.9 accepts GCC up to 14. Every library here is in C, or only headers, but for those of the
# kit's tests. GSL would else bring OpenBLAS, which is too large for the kit.
conda_packages=(gxx_impl_linux-64=14 "sysroot_linux-64=$portable_glibc" cuda-version=12.9
  cuda-cccl cuda-cudart-dev cuda-cudart-static cuda-nvcc-impl
  bzip2 cli11 eigen=3.4 glib libboost-headers libgomp liblzma-devel libsqlite nlohmann_json xxhash
  zlib zstd
  benchmark gmock gsl gtest 'libblas=*=*netlib' rapidcheck)

# Makes the conda environment $1, with the packages that follow.
conda_environment() {
  [[ -f $1/packages.txt && $(<"$1/packages.txt") == "${*:2}" ]] && return
  if ! command -v micromamba >/dev/null; then
    echo "This needs micromamba, to install compilers and libraries from conda-forge." >&2
    return 1
  fi
  rm -rf "$1"
  micromamba create --quiet --yes --prefix "$1" --override-channels --channel conda-forge "${@:2}" >&2
  echo "${*:2}" >"$1/packages.txt"
}

# Unpacks Debian's source package $1 into the current folder. The system's own lists stay as they are.
debian_source() {
  local lists=$portable/apt
  local apt=(apt-get -qq -o "Dir::Etc::SourceList=$lists/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o "Dir::State::Lists=$lists/lists" -o "Dir::Cache=$lists" -o "APT::Sandbox::User=$(id -un)")
  if [[ ! -f $lists/updated ]]; then
    mkdir -p "$lists/lists/partial"
    # shellcheck disable=SC2016  # apt fills these in
    apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) main' 'Origin: Debian' |
      sort -u >"$lists/sources.list"
    "${apt[@]}" update
    touch "$lists/updated"
  fi
  "${apt[@]}" source --only-source "$1"
}

# Installs the library $1, whose licence is the SPDX expression $2, into a folder of its own. The
# command that follows does the work, with that folder in $prefix. licenses.py reads its licenses/.
library() {
  local name=$1 prefix=$portable/libraries/$1 work=$portable/sources/$1
  if [[ ! -f $prefix/licenses/SPDX ]]; then
    echo "Preparing $name; its log is $work.log" >&2
    rm -rf "$prefix" "$work"
    mkdir -p "$prefix"/{include,lib,licenses} "$work"
    (cd "$work" && "${@:3}") >"$work.log" 2>&1
    echo "$2" >"$prefix/licenses/SPDX"
    rm -rf "$work"
  fi
  CMAKE_PREFIX_PATH=$prefix:$CMAKE_PREFIX_PATH
  PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig:$prefix/share/pkgconfig:$PKG_CONFIG_LIBDIR
  portable_library_path=$prefix/lib:$portable_library_path
}

enter_source() {
  debian_source "$name"
  cd "$name"-*/ || return
  cp debian/copyright "$prefix/licenses"
  find . -maxdepth 1 -type f \( -name 'LICENSE*' -o -name 'COPYING*' \) \
    -exec cp -t "$prefix/licenses" {} +
}

with_cmake() {
  enter_source
  cmake -B built -G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_INSTALL_PREFIX="$prefix" \
    -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_POSITION_INDEPENDENT_CODE=ON -DBUILD_SHARED_LIBS=OFF \
    -DBUILD_TESTING=OFF "$@"
  cmake --build built --parallel "$(nproc)" --target install
}

with_autotools() {
  enter_source
  touch ChangeLog  # automake demands one
  autoreconf --force --install
  ./configure --prefix="$prefix" --disable-static "$@"
  make -j "$(nproc)" install
}

# Copies the headers, shared libraries and notice of these installed packages.
from_debian() {
  local file
  dpkg-query --listfiles "$@" | while read -r file; do
    case $file in
      /usr/include/*.h) cp "$file" "$prefix/include" ;;
      /usr/lib/*.so | /usr/lib/*.so.*) cp -P "$file" "$prefix/lib" ;;
      */copyright) cp "$file" "$prefix/licenses" ;;
      /usr/lib/*.pc) install -D <(sed -E "s|=/usr|=$prefix|; s|/lib/[^/ ]+-linux-gnu|/lib|" "$file") \
        "$prefix/lib/pkgconfig/${file##*/}" ;;
    esac
  done
}

# The code is static. The data stay in Debian's shared library, so that the programs share one copy.
icu_code() {
  enter_source
  cd source || return
  CXXFLAGS='-O2 -fPIC' ./configure --prefix="$prefix" --enable-static --disable-shared
  mkdir -p lib
  make -j "$(nproc)" -C common install
  make -j "$(nproc)" -C i18n install
  cp -P "$(/usr/bin/g++ -print-file-name=libicudata.so)"* "$prefix/lib"
}

# Prepares everything, and exports the variables by which CMake finds it.
portable_environment() {
  install_packages autoconf automake ccache cmake dpkg-dev g++ gtk-doc-tools libgumbo-dev libicu-dev \
    libstemmer-dev libtool make ninja-build pkg-config
  export CONDA_OVERRIDE_GLIBC=$portable_glibc
  conda_environment "$portable_tools" "${conda_packages[@]}"

  local compilers
  compilers=$portable_tools/bin/$(uname -m)-conda-linux-gnu
  export CC=$compilers-gcc CXX=$compilers-g++ CUDAHOSTCXX=$compilers-g++
  export CUDAToolkit_ROOT=$portable_tools CUDACXX=$portable_tools/bin/nvcc
  export CMAKE_PREFIX_PATH=$portable_tools
  export PKG_CONFIG_LIBDIR=$portable_tools/lib/pkgconfig:$portable_tools/share/pkgconfig
  export CMAKE_CXX_COMPILER_LAUNCHER=ccache CMAKE_CUDA_COMPILER_LAUNCHER=ccache
  export LDFLAGS=-Wl,-rpath-link,$portable_tools/lib
  portable_library_path=$portable_tools/lib

  # Libraries in C++ are static, since an old system's libstdc++ could not load them.
  library fmtlib MIT with_cmake -DFMT_DOC=OFF -DFMT_TEST=OFF
  library highway Apache-2.0 with_cmake -DHWY_ENABLE_{CONTRIB,EXAMPLES,TESTS}=OFF
  library icu Unicode-DFS-2016 icu_code
  library pugixml MIT with_cmake
  library simdjson Apache-2.0 with_cmake -DSIMDJSON_DEVELOPER_MODE=OFF
  library spdlog MIT with_cmake -DSPDLOG_BUILD_EXAMPLE=OFF -DSPDLOG_FMT_EXTERNAL=ON
  library uchardet MPL-1.1 with_cmake -DBUILD_BINARY=OFF
  library yaml-cpp MIT with_cmake -DYAML_CPP_BUILD_{TESTS,TOOLS}=OFF
  # conda-forge's libarchive would bring LZO, which is under the GPL.
  library libarchive BSD-2-Clause with_cmake \
    -DENABLE_{ACL,CAT,CPIO,EXPAT,LIBB2,LIBXML2,LZ4,OPENSSL,PCREPOSIX,TAR,TEST,WERROR,XATTR}=OFF
  library gmime LGPL-2.1-or-later with_autotools --disable-{crypto,introspection,vala} \
    --without-libidn --with-libiconv=gnu CPPFLAGS="-I$portable_tools/include" \
    LDFLAGS="$LDFLAGS -L$portable_tools/lib"
  # These two use only old functions of glibc, which auditwheel checks.
  library gumbo Apache-2.0 from_debian libgumbo-dev libgumbo1
  library snowball BSD-3-Clause from_debian libstemmer-dev libstemmer0d
}
