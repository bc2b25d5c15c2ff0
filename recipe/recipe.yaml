# The conda package: the program, its modules and the Python package. From the repository's root:
#   rattler-build build --recipe recipe --channel conda-forge --output-dir build/conda
context:
  version: "0.1.0"

package:
  name: dormouse
  version: ${{ version }}

source:
  path: ..

build:
  number: 0
  skip: win
  script: python -m pip install . --no-deps --no-build-isolation -vv

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - ${{ stdlib('c') }}
    - cmake >=3.25
    - ninja
    - pkg-config
  host:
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
    - libtorch >=2.10 cpu*
    - nlohmann_json
    - pip
    - pybind11 >=3
    - python
    - scikit-build-core >=0.11
    - xxhash
    - yaml-cpp
    - zlib
    - if: osx
      then: [libiconv, llvm-openmp]
  run:
    - numpy >=1.24
    - python

tests:
  - script:
      - dormouse simulate --out mice --subjects 2 --hours 1 --rate 128
      - dormouse train mice/dataset.yaml --model ssann --set training.max_passes=1 --out model.h5
      - python -c "import dormouse; assert len(dormouse.score('mice/m1-day1.edf')) == 900"

about:
  summary: Automatic sleep scoring for mice and rats
  license: MIT AND GPL-2.0-or-later # The source is MIT, and the binaries link FFTW.
  license_file: LICENSE
