#include "workflows/editing/label_store.h"

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "io/labels/hypnogram_file.h"
#include "storage/checksum.h"

namespace dormouse::workflows {

namespace fs = std::filesystem;

// Links are followed, or the first save would put a file in place of the link.
LabelStore::LabelStore(const Path& path, Layers layers)
    : path_(fs::weakly_canonical(path)),
      layers_(std::move(layers)),
      checksum_(fs::exists(path_) ? file_checksum(path_) : "") {}

Revisions LabelStore::revisions() const {
  const std::scoped_lock lock(mutex_);
  return revisions_;
}

void LabelStore::read(const std::function<void(const Layers&, Revisions)>& reader) const {
  const std::scoped_lock lock(mutex_);
  reader(layers_, revisions_);
}

Revisions LabelStore::apply(const Edit& edit) {
  const std::scoped_lock lock(mutex_);
  if (edit.id == last_edit_ && edit.revision + 1 == revisions_.marks) return revisions_;
  if (edit.revision != revisions_.marks) throw StaleChange();
  std::vector<Mark> marks = layers_.marks;
  for (const auto& [first, count, mark] : edit.runs) {
    if (first < 0 || count < 1 || count > std::ssize(marks) - first) {
      refuse("the edit reaches beyond the {} epochs of the recording", marks.size());
    }
    if (mark < 0 || mark >= 2 * kFlag || mark % kFlag >= std::ssize(palette())) {
      refuse("{} stands for no stage", mark);
    }
    std::fill_n(marks.begin() + first, count, static_cast<Mark>(mark));
  }
  save(marks, layers_.automatic);
  layers_.marks = std::move(marks);
  last_edit_ = edit.id;
  ++revisions_.marks;
  return revisions_;
}

Revisions LabelStore::replace_automatic(Hypnogram automatic) {
  const std::scoped_lock lock(mutex_);
  return install(std::move(automatic));
}

Revisions LabelStore::swap_automatic(Index revision) {
  const std::scoped_lock lock(mutex_);
  if (revision != revisions_.automatic) throw StaleChange();
  if (!replaced_) refuse("there is no scoring to undo");
  return install(*replaced_);
}

Revisions LabelStore::install(Hypnogram automatic) {
  ensure(automatic.epochs() == std::ssize(layers_.marks), "a stage for every epoch");
  save(layers_.marks, automatic);
  replaced_ = std::exchange(layers_.automatic, std::move(automatic));
  ++revisions_.automatic;
  return revisions_;
}

void LabelStore::save(const std::vector<Mark>& marks, const Hypnogram& automatic) {
  const std::string text = format_events(combine(palette(), marks, automatic));
  const fs::file_status before = fs::status(path_);
  if (fs::exists(before) && file_checksum(path_) != checksum_) {
    throw std::runtime_error(fmt::format(
        "{}: another program has changed this file, so it is left as it is. Start `dormouse "
        "review` again to work on it, or move it away to save the labels shown here",
        path_.string()));
  }
  write_file(path_, text);
  checksum_ = checksum(text);
  std::error_code unsupported;
  if (fs::exists(before)) fs::permissions(path_, before.permissions(), unsupported);
}

}  // namespace dormouse::workflows
