#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>

namespace dormouse {

/// A value that is made on first use. Other threads wait for it, and a failure leaves it unmade.
template <typename Value>
class Once {
 public:
  template <typename Make>
  const Value& get(Make make) const {
    const std::scoped_lock lock(mutex_);
    if (!value_) value_.emplace(make());
    return *value_;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::optional<Value> value_;
};

/// Holds a value for each key, made on its first use. Different keys do not wait for one another.
template <typename Value>
class OncePerKey {
 public:
  template <typename Make>
  const Value& get(const std::string& key, Make make) const {
    std::unique_lock lock(mutex_);
    const Once<Value>& value = values_[key];
    lock.unlock();
    return value.get(make);
  }

 private:
  mutable std::mutex mutex_;
  mutable std::map<std::string, Once<Value>> values_;
};

}  // namespace dormouse
