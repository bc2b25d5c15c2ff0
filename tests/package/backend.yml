# The build backend of the Python package, for tests/package/check.
channels: [conda-forge, nodefaults]
dependencies: [python =3.11, scikit-build-core]
