#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "core/matrix.h"

namespace dormouse {

/// Working memory, borrowed from a pool of the calling thread so that its pages are touched only
/// once. It is aligned for any vector instruction, and holds whatever its last user left.
template <typename Value = float>
class Scratch {
 public:
  explicit Scratch(Index count) {
    if (!pool().empty()) {
      storage_ = std::move(pool().back());
      pool().pop_back();
    }
    const std::size_t needed = count + kAlignment / sizeof(Value);
    if (storage_.size() < needed) storage_.resize(needed);
    void* start = storage_.data();
    std::size_t bytes = needed * sizeof(Value);
    std::align(kAlignment, count * sizeof(Value), start, bytes);
    values_ = {static_cast<Value*>(start), static_cast<std::size_t>(count)};
  }
  ~Scratch() { pool().push_back(std::move(storage_)); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  std::span<Value> span() const { return values_; }
  Value& operator[](Index i) const { return values_[i]; }

 private:
  static constexpr std::size_t kAlignment = 64;

  static std::vector<std::vector<Value>>& pool() {
    thread_local std::vector<std::vector<Value>> buffers;
    return buffers;
  }

  std::vector<Value> storage_;
  std::span<Value> values_;
};

}  // namespace dormouse
