// A pickle is a program for a stack machine. This reads the instructions that build plain values in
// the binary protocols 2 to 5, and refuses all others.
#include "io/networks/pickle.h"

#include <algorithm>
#include <bit>
#include <map>

#include "core/format.h"
#include "io/networks/reading.h"

namespace dormouse::networks {
namespace {

/// A model's pickle takes about 3 kB, since its numbers lie outside it. Each byte can make a value
/// of some 60 bytes, so this limit bounds the memory too.
constexpr Index kMaxPickleBytes = 256 << 10;
constexpr std::string_view kOrderedDict = "collections.OrderedDict";
constexpr std::string_view kBrokenPickle = "its pickle is damaged";

// clang-format off
enum class Opcode : std::uint8_t {
  Protocol = 0x80, Frame = 0x95, Stop = '.', Mark = '(',
  None = 'N', True = 0x88, False = 0x89, Uint8 = 'K', Uint16 = 'M', Int32 = 'J', Float = 'G',
  ShortText = 0x8C, Text = 'X',
  EmptyTuple = ')', Tuple1 = 0x85, Tuple2 = 0x86, Tuple3 = 0x87, Tuple = 't',
  EmptyList = ']', Append = 'a', Appends = 'e', EmptyDict = '}', SetItem = 's', SetItems = 'u',
  Put = 'q', LongPut = 'r', Memoize = 0x94, Get = 'h', LongGet = 'j',
  Global = 'c', StackGlobal = 0x93, Reduce = 'R', Build = 'b', Persistent = 'Q',
};
// clang-format on

class Unpickler {
 public:
  using Kind = PickleValue::Kind;

  Unpickler(std::string_view bytes, std::vector<std::string_view> known_globals,
            std::deque<PickleValue>& values)
      : cursor_(bytes), known_globals_(std::move(known_globals)), values_(values) {
    known_globals_.push_back(kOrderedDict);
  }

  const PickleValue& read() {
    while (true) {
      const auto opcode = static_cast<Opcode>(byte());
      if (opcode == Opcode::Stop) return top();
      follow(opcode);
    }
  }

 private:
  using Items = std::vector<const PickleValue*>;

  // clang-format off
  void follow(Opcode opcode) {
    switch (opcode) {
      case Opcode::Protocol:    cursor_.take(1); return;
      case Opcode::Frame:       cursor_.take(8); return;
      case Opcode::Mark:        return marks_.push_back(std::ssize(stack_));
      case Opcode::None:        return push({});
      case Opcode::True:        return push_number(1);
      case Opcode::False:       return push_number(0);
      case Opcode::Uint8:       return push_number(byte());
      case Opcode::Uint16:      return push_number(take_number<std::uint16_t>(cursor_));
      case Opcode::Int32:       return push_number(take_number<std::int32_t>(cursor_));
      case Opcode::Float:       return push_number(big_endian_double());
      case Opcode::ShortText:   return push({.kind = Kind::Text, .text = cursor_.take(byte())});
      case Opcode::Text:        return push({.kind = Kind::Text, .text = cursor_.take(cursor_.word())});
      case Opcode::EmptyTuple:
      case Opcode::EmptyList:   return push_sequence({});
      case Opcode::Tuple1:      return push_sequence(pop(1));
      case Opcode::Tuple2:      return push_sequence(pop(2));
      case Opcode::Tuple3:      return push_sequence(pop(3));
      case Opcode::Tuple:       return push_sequence(pop_to_mark());
      case Opcode::Append:      return extend(Kind::Sequence, pop(1));
      case Opcode::Appends:     return extend(Kind::Sequence, pop_to_mark());
      case Opcode::EmptyDict:   return push({.kind = Kind::Dictionary});
      case Opcode::SetItem:     return extend(Kind::Dictionary, pop(2));
      case Opcode::SetItems:    return extend(Kind::Dictionary, pop_to_mark());
      case Opcode::Put:         return remember(byte());
      case Opcode::LongPut:     return remember(cursor_.word());
      case Opcode::Memoize:     return remember(std::ssize(memo_));
      case Opcode::Get:         return recall(byte());
      case Opcode::LongGet:     return recall(cursor_.word());
      case Opcode::Global:      return read_global();
      case Opcode::StackGlobal: return pop_global();
      case Opcode::Reduce:      return record_call();
      case Opcode::Build:       return drop_attributes();
      case Opcode::Persistent:  return push({.kind = Kind::Persistent, .items = pop(1)});
      default: break;
    }
    throw Malformed(fmt::format("its pickle has the unknown instruction 0x{:02X}", static_cast<int>(opcode)));
  }
  // clang-format on

  std::uint8_t byte() { return take_number<std::uint8_t>(cursor_); }
  double big_endian_double() {
    return std::bit_cast<double>(__builtin_bswap64(take_number<std::uint64_t>(cursor_)));
  }
  std::string line() {
    std::string letters;
    for (char letter = 0; (letter = take_number<char>(cursor_)) != '\n';) letters += letter;
    return letters;
  }

  void push(PickleValue value) { stack_.push_back(&values_.emplace_back(std::move(value))); }
  void push_number(double number) { push({.kind = Kind::Number, .number = number}); }
  void push_sequence(Items items) { push({.kind = Kind::Sequence, .items = std::move(items)}); }

  PickleValue& top() {
    require(!stack_.empty(), kBrokenPickle);
    return *stack_.back();
  }
  Items pop(Index count) {
    require(count >= 0 && count <= std::ssize(stack_), kBrokenPickle);
    Items items(stack_.end() - count, stack_.end());
    stack_.resize(stack_.size() - count);
    return items;
  }
  Items pop_to_mark() {
    require(!marks_.empty(), kBrokenPickle);
    const Index count = std::ssize(stack_) - marks_.back();
    marks_.pop_back();
    return pop(count);
  }
  void extend(Kind kind, const Items& items) {
    require(top().kind == kind && (kind != Kind::Dictionary || items.size() % 2 == 0),
            kBrokenPickle);
    top().items.insert(top().items.end(), items.begin(), items.end());
  }

  void remember(Index slot) { memo_[slot] = &top(); }
  void recall(Index slot) {
    require(memo_.contains(slot), kBrokenPickle);
    stack_.push_back(memo_.at(slot));
  }

  void read_global() {
    const std::string module = line();
    push_global(module, line());
  }
  void pop_global() {
    const Items names = pop(2);
    push_global(names[0]->text, names[1]->text);
  }
  void push_global(std::string_view module, std::string_view name) {
    const std::string dotted = printable(module) + "." + printable(name);
    const auto known = std::ranges::find(known_globals_, dotted);
    require(known != known_globals_.end(),
            fmt::format("it asks for the Python object '{}', which is not plain data", dotted));
    push({.kind = Kind::Global, .text = *known});
  }

  /// A call's one item is the tuple of its arguments. An ordered dictionary starts out empty.
  void record_call() {
    const Items parts = pop(2);
    const PickleValue& function = *parts[0];
    const PickleValue& arguments = *parts[1];
    require(function.kind == Kind::Global && arguments.kind == Kind::Sequence, kBrokenPickle);
    if (function.text != kOrderedDict) {
      return push({.kind = Kind::Call, .text = function.text, .items = {&arguments}});
    }
    require(arguments.items.empty(), kBrokenPickle);
    push({.kind = Kind::Dictionary});
  }

  /// PyTorch notes the versions of its layers in attributes of a dictionary. They are not needed.
  void drop_attributes() {
    pop(1);
    require(top().kind == Kind::Dictionary, kBrokenPickle);
  }

  Cursor cursor_;
  std::vector<std::string_view> known_globals_;
  std::deque<PickleValue>& values_;
  std::vector<PickleValue*> stack_;
  std::vector<Index> marks_;  ///< the height of the stack at each open mark
  std::map<Index, PickleValue*> memo_;
};

}  // namespace

const PickleValue* PickleValue::find(std::string_view key) const {
  if (kind != Kind::Dictionary) return nullptr;
  // As in Python, a key that is set twice has its later value.
  for (Index i = std::ssize(items) - 2; i >= 0; i -= 2) {
    if (items[i]->kind == Kind::Text && items[i]->text == key) return items[i + 1];
  }
  return nullptr;
}

Pickle::Pickle(std::string bytes, const std::vector<std::string_view>& known_globals)
    : bytes_(std::move(bytes)) {
  require(std::ssize(bytes_) <= kMaxPickleBytes, "its pickle is too large");
  root_ = &Unpickler(bytes_, known_globals, values_).read();
}

}  // namespace dormouse::networks
