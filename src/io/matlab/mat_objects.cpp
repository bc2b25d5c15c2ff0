#include "io/matlab/mat_objects.h"

#include <array>

#include "core/text.h"

namespace dormouse::mat5 {
namespace {

constexpr double kReferenceMark = 0xDD000000;
constexpr Index kFirstValueCell = 2;
constexpr std::uint32_t kValueInCell = 1;  // other kinds of property hold a flag or an enumeration

template <typename Item>
const Item& item(const std::vector<Item>& items, double position) {
  if (!(position >= 0 && position < static_cast<double>(items.size()))) {
    throw Error("its table of objects is malformed");
  }
  return items[static_cast<std::size_t>(position)];
}

std::string bytes_of(const Value& value) {
  std::string bytes;
  for (const double number : value.numbers) {
    if (!(number >= 0 && number <= 255)) throw Error("its table of objects is malformed");
    bytes += static_cast<char>(static_cast<unsigned char>(number));
  }
  return bytes;
}

}  // namespace

Objects::Objects(const std::vector<Value>& variables) {
  if (variables.empty() || !variables.back().name.empty()) throw Error("it holds no objects");
  const std::string stream = bytes_of(variables.back());
  Cursor cursor(stream);
  cursor.take(8);  // a version and the byte order
  const std::vector<Value> nested = parse(cursor.take(cursor.left()));
  cells_ = item(item(nested, 0).at("MCOS").items, 0).items;
  read_index(bytes_of(item(cells_, 0)));
}

/// The index holds a version, a count of names and eight offsets. The names follow, and the first
/// offsets delimit the classes, the custom properties, the objects and the plain properties. Each
/// of those lists starts with a blank entry.
void Objects::read_index(std::string_view index) {
  Cursor header(index);
  const std::uint32_t version = header.word();
  if (version < 2 || version > 4) {
    throw Error("its objects are stored in the unknown version " + std::to_string(version));
  }
  header.word();
  std::array<Index, 6> offsets = {40};
  for (std::size_t i = 1; i < offsets.size(); ++i) offsets[i] = header.word();
  const auto region = [&](int number) {
    // A network's index takes a few kB. The limit bounds the tables that a damaged one makes.
    constexpr Index kMaxIndexBytes = 1 << 20;
    Cursor whole(index.substr(0, kMaxIndexBytes));
    whole.take(offsets[number]);
    return whole.take(offsets[number + 1] - offsets[number]);
  };

  names_ = split(region(0), '\0');
  names_.insert(names_.begin(), "");
  for (Cursor classes(region(1)); classes.left() > 0; classes.take(8)) {
    classes.word();  // the package
    class_names_.push_back(classes.word());
  }
  custom_ = read_properties(Cursor(region(2)));
  for (Cursor objects(region(3)); objects.left() > 0; objects.take(4)) {
    const std::uint32_t class_number = objects.word();
    objects.take(8);
    entries_.push_back({class_number, objects.word(), objects.word()});
  }
  plain_ = read_properties(Cursor(region(4)));
}

std::vector<Objects::Properties> Objects::read_properties(Cursor cursor) {
  std::vector<Properties> lists;
  while (cursor.left() > 0) {
    const std::uint32_t count = cursor.word();
    Properties& list = lists.emplace_back();
    while (list.size() < count) list.push_back({cursor.word(), cursor.word(), cursor.word()});
    if (count % 2 == 0) cursor.take(4);  // lists start on multiples of 8 bytes
  }
  return lists;
}

Objects::Object Objects::object(double number) const {
  const Entry& entry = item(entries_, number);
  const bool custom = entry.custom_properties != 0;
  Object found = {item(names_, item(class_names_, entry.class_number))};
  for (const Property& property :
       custom ? item(custom_, entry.custom_properties) : item(plain_, entry.plain_properties)) {
    if (property.kind != kValueInCell) continue;
    const std::string& name = item(names_, property.name);
    const Value& value = item(cells_, kFirstValueCell + property.value);
    if (custom && name == "any") {  // the struct that the class chose to save
      for (const std::string& field : value.fields) found.properties[field] = &value.at(field);
    } else {
      found.properties[name] = &value;
    }
  }
  return found;
}

/// A reference is the mark, a rank, a shape, a number for each object, and their class.
std::vector<Objects::Object> Objects::resolve(const Value& reference) const {
  // A network has a few dozen layers. The limit bounds the work that a damaged file causes.
  constexpr Index kMaxObjects = 256;
  const bool opaque = reference.kind == Value::Kind::Opaque;
  const std::vector<double>& words = (opaque ? item(reference.items, 0) : reference).numbers;
  constexpr Index kFirstNumber = 4;
  const Index count = std::ssize(words) - kFirstNumber - 1;
  if (count < 0 || count > kMaxObjects || words[0] != kReferenceMark || words[1] != 2 ||
      words[2] * words[3] != static_cast<double>(count)) {
    throw Error("a value is not the object that was expected");
  }
  std::vector<Object> objects;
  objects.reserve(count);
  for (Index i = 0; i < count; ++i) objects.push_back(object(words[kFirstNumber + i]));
  return objects;
}

Objects::Object Objects::resolve_one(const Value& reference) const {
  return item(resolve(reference), 0);
}

const Value* Objects::Object::find(std::string_view property) const {
  const auto found = properties.find(property);
  return found == properties.end() ? nullptr : found->second;
}

const Value& Objects::Object::at(std::string_view property) const {
  if (const Value* found = find(property)) return *found;
  throw Error("its " + std::string(class_name) + " lacks the property " + std::string(property));
}

}  // namespace dormouse::mat5
