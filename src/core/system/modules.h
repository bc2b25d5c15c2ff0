#pragma once

// Parts of dormouse that are opened on demand, because the libraries behind them are slow to load.

#include <filesystem>
#include <string>

namespace dormouse {

/// Returns the path of the program, or the shared library, that this code is in.
std::filesystem::path own_binary();

/// Returns where the module `name`, such as "torch", is looked for: beside `own_binary()`, or in
/// ../lib/dormouse from there. The file may not exist.
std::filesystem::path module_path(const std::string& name);

/// Finds the function `name` in the libraries that this code was linked with, or else gives
/// `bound`. In another program's process, the loader may have bound that name to another library.
void* own_library_function(const char* name, void* bound);

/// Opens a module for good, and calls its function `entry_point`. Refuses a module that cannot be
/// loaded or that lacks the function. `purpose` is such as "trains networks".
const void* open_module(const std::filesystem::path& path, const char* entry_point,
                        const char* purpose);

}  // namespace dormouse
