dormouse_test(storage dormouse_storage HDF5::HDF5)
