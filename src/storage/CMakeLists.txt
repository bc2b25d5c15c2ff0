dormouse_layer(storage USES core PRIVATE HDF5::HDF5 PkgConfig::XXHash)
