#pragma once

#include "storage/files.h"

namespace dormouse {

/// Lets one process at a time through, for a few seconds' work. It needs only symbolic links, as
/// file locks fail on many cluster file systems. A holder that was killed is waited for until its
/// process is seen to be gone or, from another machine, for ten minutes.
class FolderLock {
 public:
  /// Waits for the lock. It creates `folder`, which must serve no other purpose.
  explicit FolderLock(Path folder);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

 private:
  Path folder_;
  long turn_ = 0;
};

}  // namespace dormouse
