# Everything that builds and tests dormouse, from conda-forge. scripts/demo and scripts/test make
# this environment by themselves wherever they cannot use Debian 12's packages.
name: dormouse
channels:
  - conda-forge
  - nodefaults
dependencies:
  # Tools
  - c-compiler
  - cxx-compiler
  - ccache
  - cmake >=3.25
  - git
  - ninja
  - pkg-config
  # Libraries
  - cli11
  - cpp-httplib
  - eigen
  - fftw
  - fmt
  - hdf5
  - libarrow
  - libboost-headers
  - libhwy
  - libmatio
  - libparquet
  - nlohmann_json
  - pytorch-cpu >=2.10 # libtorch, and the torch that a test imports beside it
  - xxhash
  - yaml-cpp
  - zlib
  # The Python package
  - python >=3.11
  - numpy
  - pip
  - pybind11 >=3
  - scikit-build-core
  # Tests
  - gtest
  - h5py
  - matplotlib-base
  - mne-base
  - pandas
  - pyarrow-core
  - scikit-learn
  - scipy
