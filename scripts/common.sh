# shellcheck shell=bash
# Shared by the scripts here and by .ci/run. Sourcing it moves to the root of the repository.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 1

BUILD_PACKAGES=(
  g++ cmake ninja-build ccache pkg-config
  libtorch-dev libopenblas0-openmp libeigen3-dev libhdf5-dev libyaml-cpp-dev nlohmann-json3-dev
  libfmt-dev libcli11-dev libfftw3-dev libhwy-dev libmatio-dev libedf-dev libxxhash-dev
  liblinear-dev zlib1g-dev libboost-dev libcpp-httplib-dev libgtest-dev
)

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. Install the equivalents of these yourself: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "That needs root, and there is no sudo. As root: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Builds the readers, their tests and the fuzzers under the sanitizers, in build-sanitize/.
build_sanitized() {
  install_packages "${BUILD_PACKAGES[@]}" clang-22 libclang-rt-22-dev
  if [[ ! -f build-sanitize/build.ninja ]]; then
    cmake --preset sanitize --log-level=WARNING >&2
  fi
  cmake --build build-sanitize --parallel "$(nproc)" >&2
}

# Builds the given targets, or everything, in build/.
build_dormouse() {
  install_packages "${BUILD_PACKAGES[@]}"
  if [[ ! -f build/build.ninja ]]; then
    cmake --preset default --log-level=WARNING >&2
  fi
  cmake --build build --parallel "$(nproc)" --target "${@:-all}" >&2
}
