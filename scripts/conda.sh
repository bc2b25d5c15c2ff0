# shellcheck shell=bash
# The conda-forge environment of environment.yml, for scripts/common.sh.

# Prints the first of micromamba, mamba and conda that is installed, or nothing. Their installers
# make them shell functions, and leave the program's path in a variable.
conda_program() {
  local name
  for name in micromamba "${MAMBA_EXE:-}" mamba conda "${CONDA_EXE:-}"; do
    [[ -n $name ]] && command -v "$name" && return
  done
  return 0
}

# Tells whether an environment that was made from environment.yml is active already.
is_conda_environment_active() {
  local part
  for part in bin/cmake include/{hwy,CLI,httplib.h,matio.h}; do
    [[ -n ${CONDA_PREFIX:-} && -e $CONDA_PREFIX/$part ]] || return 1
  done
}

conda_environment_of_build() {
  sed -n 's/^DORMOUSE_CONDA:[A-Z]*=//p' build/CMakeCache.txt 2>/dev/null || true
}

# Makes the environment at $1 from the file $2, unless it is there. One that was cut off
# is made again.
make_conda_environment() {
  local prefix=$1 program
  [[ ! -f $prefix/conda-meta/dormouse-complete ]] || return 0
  program=$(conda_program)
  if [[ -z $program ]]; then
    cat >&2 <<'END'
Without root on Debian 12, dormouse takes its compiler and libraries from conda-forge. That needs
micromamba, mamba or conda, and none is on the PATH. A cluster often has one: try
`module avail conda`. Otherwise install Miniforge, which needs no root, from
https://conda-forge.org/download and then run this command again.
END
    return 2
  fi
  echo "Making a conda-forge environment in $prefix" >&2
  rm -rf "$prefix"
  # An older conda has no --yes for this command.
  CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true "$program" env create --prefix "$prefix" --file "$2" >&2
  touch "$prefix/conda-meta/dormouse-complete"
}

# Prints where the environment of the file $1 is kept. That is outside the checkout, as installed
# programs go on using its libraries. So a changed file gets a new one.
conda_prefix_for() {
  echo "${XDG_DATA_HOME:-$HOME/.local/share}/dormouse/conda-$(cksum <"$1" | cut -d ' ' -f 1)"
}

activate_conda_environment() {
  if is_conda_environment_active; then return; fi
  local prefix script
  prefix=$(conda_environment_of_build)
  # An environment of the user's own, which the build was made in, is left as it is.
  if [[ ! -d $prefix/conda-meta || -f $prefix/conda-meta/dormouse-complete ]]; then
    prefix=$(conda_prefix_for environment.yml)
    make_conda_environment "$prefix" environment.yml
  fi
  export CONDA_PREFIX=$prefix PATH=$prefix/bin:$PATH
  unset CC CXX # A cluster's modules may have named a compiler that does not suit these libraries.
  echo "Using conda-forge's libraries. For Python: conda activate $prefix" >&2
  set +eu # The packages' scripts read variables that are unset.
  for script in "$prefix"/etc/conda/activate.d/*.sh; do
    # shellcheck source=/dev/null
    source "$script" >&2
  done
  set -eu
}
