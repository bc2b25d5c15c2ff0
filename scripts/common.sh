# shellcheck shell=bash
# Shared by the scripts here and by .ci/run. Sourcing it moves to the root of the repository.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 1
# shellcheck source=scripts/conda.sh
source scripts/conda.sh

# environment.yml lists the same for conda-forge.
BUILD_PACKAGES=(
  g++ cmake ninja-build ccache pkg-config
  libtorch-dev libopenblas0-openmp libeigen3-dev libhdf5-dev libyaml-cpp-dev nlohmann-json3-dev
  libfmt-dev libcli11-dev libfftw3-dev libhwy-dev libmatio-dev libxxhash-dev
  zlib1g-dev libboost-dev libcpp-httplib-dev libgtest-dev libedf-dev
  python3-dev python3-numpy pybind11-dev
)

cpu_count() { nproc 2>/dev/null || sysctl -n hw.ncpu; }

is_debian_12() { grep -qsx 'VERSION_CODENAME=bookworm' /etc/os-release; }

can_be_root() {
  ((EUID == 0)) || { command -v sudo >/dev/null && { id -Gn | grep -qw sudo || sudo -n true; }; } 2>/dev/null
}

# Prints those of the named Debian packages that are not installed.
missing_packages() {
  local package
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || echo "$package"
  done
}

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. Install the equivalents of these yourself: $*" >&2
    return
  fi
  local missing=() as_root=()
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]} > 0)) || return 0
  echo "Installing ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! can_be_root; then
      echo "That needs root. As root: apt-get install ${missing[*]}" >&2
      echo "Or take everything from conda-forge: set DORMOUSE_FROM=conda" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Prints where the compiler and the libraries come from: debian or conda. A build folder keeps the
# choice that it was made with.
library_source() {
  if [[ -n ${DORMOUSE_FROM:-} ]]; then
    echo "$DORMOUSE_FROM"
  elif is_conda_environment_active; then
    echo conda
  elif [[ -f build/build.ninja ]]; then
    if [[ -n $(conda_environment_of_build) ]]; then echo conda; else echo debian; fi
  elif is_debian_12 && can_be_root; then
    echo debian
  elif is_debian_12 && [[ -z $(conda_program)$(missing_packages "${BUILD_PACKAGES[@]}") ]]; then
    echo debian
  else
    echo conda
  fi
}

# Gets the compiler and the libraries, and on Debian the named packages too.
# shellcheck disable=SC2120
provide_dependencies() {
  case $(library_source) in
    debian) install_packages "${BUILD_PACKAGES[@]}" "$@" ;;
    conda) activate_conda_environment ;;
    *) echo "DORMOUSE_FROM must be debian or conda, but is '$DORMOUSE_FROM'" >&2 && return 2 ;;
  esac
}

# Builds the readers, their tests and the fuzzers under the sanitizers, in build-sanitize/.
build_sanitized() {
  install_packages "${BUILD_PACKAGES[@]}" clang-22 libclang-rt-22-dev
  if [[ ! -f build-sanitize/build.ninja ]]; then
    cmake --preset sanitize --log-level=WARNING >&2
  fi
  cmake --build build-sanitize --parallel "$(cpu_count)" >&2
}

# Builds the given targets, or everything, in build/.
build_dormouse() {
  provide_dependencies
  local environment='' strict=ON
  if [[ $(library_source) == conda ]]; then
    environment=$CONDA_PREFIX strict=OFF # A compiler newer than ours may have new warnings.
  fi
  if [[ ! -f build/build.ninja || $environment != "$(conda_environment_of_build)" ]]; then
    cmake --preset default --fresh --log-level=WARNING \
      -DDORMOUSE_CONDA="$environment" -DDORMOUSE_WERROR=$strict >&2
  fi
  cmake --build build --parallel "$(cpu_count)" --target "${@:-all}" >&2
}
