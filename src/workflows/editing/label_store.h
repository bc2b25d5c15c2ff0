#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "storage/files.h"
#include "workflows/editing/layers.h"

namespace dormouse::workflows {

/// A change that was made without knowing of a newer one.
class StaleChange : public std::runtime_error {
 public:
  StaleChange() : std::runtime_error("the labels were changed in another tab") {}
};

struct MarkRun {
  Index first = 0;
  Index count = 0;
  Index mark = 0;
};

struct Edit {
  std::string id;      ///< an edit that is sent again, because its answer was lost, applies once
  Index revision = 0;  ///< of the marks that it changes
  std::vector<MarkRun> runs;
};

/// How often each layer has changed.
struct Revisions {
  Index marks = 0;
  Index automatic = 0;
};

/// The labels under review and their file. A change is on disk when its call returns; one that
/// throws has changed nothing. Safe from several threads at once.
class LabelStore {
 public:
  /// `path` is first written at the first change.
  LabelStore(const Path& path, Layers layers);

  const Stages& palette() const { return layers_.palette; }
  Revisions revisions() const;
  /// Calls `reader` with the layers, which cannot change while it runs.
  void read(const std::function<void(const Layers&, Revisions)>& reader) const;

  Revisions apply(const Edit& edit);
  Revisions replace_automatic(Hypnogram automatic);
  /// Exchanges the automatic layer with the one that it replaced: both undo and redo.
  Revisions swap_automatic(Index revision);

 private:
  void save(const std::vector<Mark>& marks, const Hypnogram& automatic);
  Revisions install(Hypnogram automatic);

  Path path_;
  mutable std::mutex mutex_;
  Layers layers_;
  std::optional<Hypnogram> replaced_;
  Revisions revisions_;
  std::string last_edit_;
  std::string checksum_;  ///< of the file as we know it; empty while there is none
};

}  // namespace dormouse::workflows
