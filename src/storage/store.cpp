#include "storage/store.h"

#include <functional>
#include <numeric>

#include "core/error.h"
#include "storage/hdf5.h"

namespace dormouse {
namespace {

using Type = Store::Entry::Type;

std::vector<Index> shape_for(Index count, std::vector<Index> shape) {
  if (shape.empty()) return {count};
  ensure(std::accumulate(shape.begin(), shape.end(), Index{1}, std::multiplies()) == count,
         "a shape that fits the values");
  return shape;
}

template <typename Value>
const std::vector<Value>& sized(const Store& store, const std::string& name,
                                const std::vector<Value>* values, Index count) {
  store.check(count < 0 || std::ssize(*values) == count,
              fmt::format("'{}' has {} values in place of {}", name, values->size(), count));
  return *values;
}

}  // namespace

void Store::put_text(const std::string& name, std::string text) {
  entries_[name] = {.type = Type::Text, .text = std::move(text)};
}

void Store::put_number(const std::string& name, double value) {
  entries_[name] = {.type = Type::Doubles, .doubles = {value}};
}

void Store::put_integer(const std::string& name, Index value) {
  entries_[name] = {.type = Type::Integers, .integers = {value}};
}

void Store::put_floats(const std::string& name, std::vector<float> values,
                       std::vector<Index> shape) {
  shape = shape_for(std::ssize(values), std::move(shape));
  entries_[name] = {.type = Type::Floats, .shape = std::move(shape), .floats = std::move(values)};
}

void Store::put_doubles(const std::string& name, std::vector<double> values,
                        std::vector<Index> shape) {
  shape = shape_for(std::ssize(values), std::move(shape));
  entries_[name] = {.type = Type::Doubles, .shape = std::move(shape), .doubles = std::move(values)};
}

void Store::put_integers(const std::string& name, std::vector<Index> values,
                         std::vector<Index> shape) {
  shape = shape_for(std::ssize(values), std::move(shape));
  entries_[name] = {
      .type = Type::Integers, .shape = std::move(shape), .integers = std::move(values)};
}

void Store::put_matrix(const std::string& name, const Matrix& matrix) {
  put_floats(name, matrix.values, {matrix.rows, matrix.columns});
}

Store& Store::add_group(const std::string& name) {
  return groups_.try_emplace(name, source_).first->second;
}

bool Store::has(const std::string& name) const {
  return entries_.contains(name) || groups_.contains(name);
}

const std::string& Store::text(const std::string& name) const {
  return entry(name, Type::Text).text;
}

double Store::number(const std::string& name) const { return doubles(name, 1).front(); }

Index Store::integer(const std::string& name) const { return integers(name, 1).front(); }

const std::vector<float>& Store::floats(const std::string& name, Index count) const {
  return sized(*this, name, &entry(name, Type::Floats).floats, count);
}

const std::vector<double>& Store::doubles(const std::string& name, Index count) const {
  return sized(*this, name, &entry(name, Type::Doubles).doubles, count);
}

const std::vector<Index>& Store::integers(const std::string& name, Index count) const {
  return sized(*this, name, &entry(name, Type::Integers).integers, count);
}

Matrix Store::matrix(const std::string& name) const {
  const Entry& found = entry(name, Type::Floats);
  check(found.shape.size() == 2, fmt::format("'{}' is not a matrix", name));
  Matrix result;
  result.rows = found.shape[0];
  result.columns = found.shape[1];
  result.values = found.floats;
  return result;
}

const Store& Store::group(const std::string& name) const {
  check(groups_.contains(name), fmt::format("the group '{}' is missing", name));
  return groups_.at(name);
}

void Store::check(bool condition, const std::string& problem) const {
  if (!condition) hdf5::refuse_damaged(source_, problem);
}

const Store::Entry& Store::entry(const std::string& name, Entry::Type type) const {
  check(entries_.contains(name), fmt::format("'{}' is missing", name));
  const Entry& found = entries_.at(name);
  check(found.type == type, fmt::format("'{}' is of the wrong type", name));
  return found;
}

}  // namespace dormouse
