#include "studies/results_folder.h"

#include <algorithm>
#include <set>

#include "core/error.h"
#include "studies/result_names.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;

bool is_there(const Path& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

/// What an interrupted AtomicOutput leaves.
bool is_temporary(const Path& path) { return path.filename().string().starts_with(".dormouse-"); }

std::vector<std::string> files_of(const Path& folder) {
  return read_provenance(folder).value_or(Provenance()).files;
}

/// Refuses if writing one of `names` would replace something that we did not write.
void check_free(const Path& folder, const std::vector<std::string>& names) {
  const auto listed = files_of(folder);
  const std::set<std::string> ours(listed.begin(), listed.end());
  for (const std::string& name : names) {
    if (ours.contains(name) || !is_there(folder / name)) continue;
    refuse(
        "{}: dormouse did not write this, so it will not replace it. Move it, or choose another "
        "folder with --out",
        (folder / name).string());
  }
}

/// With the folders that this leaves empty, up to `folder`.
void remove_result(const Path& folder, const Path& name) {
  std::error_code not_empty;
  fs::remove(folder / name, not_empty);
  for (Path part = name.parent_path(); !part.empty(); part = part.parent_path()) {
    if (!fs::is_symlink(folder / part)) fs::remove(folder / part, not_empty);
  }
}

/// All at once, as a half-removed folder would pass for work to resume.
void discard(const Path& work) {
  const AtomicOutput never_committed(work);
  fs::rename(work, never_committed.temporary());
}

}  // namespace

ResultsFolder::ResultsFolder(Path folder, bool force)
    : folder_(std::move(folder)), work_(folder_ / ".unfinished"), force_(force) {
  if (folder_.empty() || (is_there(folder_) && !fs::is_directory(folder_))) {
    refuse("{}: this is not a folder. Choose another place with --out", folder_.string());
  }
  check_output(folder_ / kProvenanceFile, true);
  if (!is_there(folder_)) return;

  const bool has_results = read_provenance(folder_).has_value();
  const bool has_work = read_provenance(work_).has_value();
  if (!force && has_results && is_there(folder_ / kReportFile)) {
    refuse(
        "{}: the folder holds finished results. Choose another with --out, or add --force to "
        "replace them",
        folder_.string());
  }
  const auto is_content = [](const fs::directory_entry& entry) { return !is_temporary(entry); };
  if (!force && !has_results && !has_work &&
      std::any_of(fs::directory_iterator(folder_), {}, is_content)) {
    refuse(
        "{}: the folder is not empty. Choose another with --out, or add --force to write the "
        "results beside what it holds",
        folder_.string());
  }
  check_free(folder_, {kConfigFile, kProvenanceFile, kMetricsFile, kMetricsTableFile, kReportFile});
  if (!has_work) check_free(folder_, {work_.filename().string()});
}

bool ResultsFolder::holds(const Provenance& run) const {
  const auto published = read_provenance(folder_);
  return !force_ && !is_there(work_) && published && published->fingerprint == run.fingerprint;
}

void ResultsFolder::begin(const Provenance& run) {
  const auto earlier = read_provenance(work_);
  if (earlier && earlier->fingerprint == run.fingerprint) return;
  if (!force_ && (earlier || read_provenance(folder_))) {
    refuse(
        "{}: the folder holds an unfinished run with other settings, other inputs or another "
        "build of dormouse. Choose another with --out, or add --force to start again",
        folder_.string());
  }
  if (earlier) discard(work_);
  for (Path part = work_; !part.empty() && !is_there(part); part = part.parent_path()) {
    first_made_ = part;
  }
  AtomicOutput output(work_);
  write_provenance(run, output.temporary());
  output.commit();
}

void ResultsFolder::abandon() {
  discard(work_);
  if (first_made_.empty()) return;
  std::error_code not_empty;
  for (Path part = work_; part != first_made_; part = part.parent_path()) {
    fs::remove(part.parent_path(), not_empty);
  }
}

void ResultsFolder::publish(Provenance run) {
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(new_results())) {
    if (!entry.is_regular_file() || is_temporary(entry)) continue;
    names.push_back(entry.path().lexically_relative(new_results()).string());
  }
  std::ranges::sort(names);
  check_free(folder_, names);

  // In an order that can be cut off anywhere and done again: each of our files is always listed,
  // and the work stays whole until the end.
  fs::remove(folder_ / kReportFile);
  for (const std::string& name : files_of(folder_)) {
    if (name != kProvenanceFile) remove_result(folder_, name);
  }
  run.files = names;
  run.files.emplace_back(kProvenanceFile);
  write_provenance(run, folder_);
  for (const std::string& name : names) {
    fs::create_directories((folder_ / name).parent_path());
    std::error_code no_links;
    fs::create_hard_link(new_results() / name, folder_ / name, no_links);
    if (!no_links) continue;
    AtomicOutput copy(folder_ / name);
    fs::copy_file(new_results() / name, copy.temporary());
    copy.commit();
  }
  discard(work_);
}

Path ResultsFolder::task_file(std::size_t task) const {
  return work_ / "tasks" / fmt::format("{}.h5", task);
}

Path ResultsFolder::checkpoints(std::size_t task) const {
  return work_ / "checkpoints" / std::to_string(task);
}

void add_result_files(const Path& folder, const std::map<std::string, std::string>& contents) {
  auto provenance = read_provenance(folder);
  if (!provenance) refuse("{}: there are no results here. Run the experiment", folder.string());
  std::vector<std::string> names;
  for (const auto& [name, content] : contents) {
    names.push_back(name);
    if (std::ranges::count(provenance->files, name) == 0) provenance->files.push_back(name);
  }
  check_free(folder, names);
  write_provenance(*provenance, folder);
  std::ranges::stable_partition(names, [](const std::string& name) { return name != kReportFile; });
  for (const std::string& name : names) write_file(folder / name, contents.at(name));
}

}  // namespace dormouse
