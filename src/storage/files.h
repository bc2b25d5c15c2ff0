#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace dormouse {

using Path = std::filesystem::path;

/// Write to `temporary()`, then `commit()`, which flushes it to disk and renames it into place.
/// Without a commit the temporary file or folder is removed, and the target stays as it was.
/// Missing parent folders are made.
class AtomicOutput {
 public:
  explicit AtomicOutput(Path target);
  ~AtomicOutput();
  AtomicOutput(const AtomicOutput&) = delete;
  AtomicOutput& operator=(const AtomicOutput&) = delete;

  const Path& temporary() const { return temporary_; }
  void commit();

 private:
  Path target_;
  Path temporary_;
};

/// Returns a file's name without its extension, or a folder's name.
std::string stem_of(const Path& path);
/// Names a file from a folder, so that the two can be moved together. A link keeps its own name.
std::string relative_name(const Path& file, const Path& folder);

/// Atomically replaces `path`.
void write_file(const Path& path, std::string_view content);

/// Refuses an output that exists, unless `force`, or that cannot be written. Call it before the
/// work.
void check_output(const Path& path, bool force);

bool is_same_file(const Path& a, const Path& b);
/// Refuses to write over an input, which not even --force allows.
void check_not_input(const Path& output, const Path& input);

/// Refuses a file that is missing, unreadable or a folder. `what` is its role, such as "model".
void check_input(const Path& path, std::string_view what);

/// Returns DORMOUSE_CACHE, or else `dormouse` in the user's cache folder. All of it can be deleted.
Path cache_folder();

}  // namespace dormouse
