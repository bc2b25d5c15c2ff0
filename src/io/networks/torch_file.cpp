// A tensor is pickled as a call with four arguments that matter: a storage, an offset into it, a
// shape and strides. A storage is a reference of five items: the word "storage", its type, its
// name under data/ in the zip file, a device and a length.
#include "io/networks/torch_file.h"

#include <cmath>

#include "core/format.h"
#include "io/networks/reading.h"

namespace dormouse::networks {
namespace {

constexpr std::string_view kTensorFunction = "torch._utils._rebuild_tensor_v2";
constexpr std::string_view kFloatStorage = "torch.FloatStorage";
/// Batch norm counts its batches in a tensor of this type, which is never read.
constexpr std::string_view kLongStorage = "torch.LongStorage";
constexpr std::string_view kPickleName = "data.pkl";
constexpr std::string_view kBrokenTensor = "a tensor is malformed";
constexpr Index kMaxTensorValues = kMaxNetworkBytes / sizeof(float);

/// Finds the archive's one folder, which is named after the file as it was first saved.
std::string folder_of(const ZipArchive& archive) {
  for (const std::string& name : archive.names()) {
    std::string folder = name.substr(0, name.find('/') + 1);
    if (name == folder + std::string(kPickleName)) return folder;
  }
  throw Malformed("it is a zip file that PyTorch did not write");
}

const std::vector<const PickleValue*>& sequence_of(const PickleValue& value, Index min_items) {
  require(value.kind == PickleValue::Kind::Sequence && std::ssize(value.items) >= min_items,
          kBrokenTensor);
  return value.items;
}

const std::vector<const PickleValue*>& arguments_of(const PickleValue& tensor) {
  require(tensor.kind == PickleValue::Kind::Call && tensor.text == kTensorFunction, kBrokenTensor);
  return sequence_of(*tensor.items[0], 4);
}

std::vector<Index> sizes_in(const PickleValue& tuple) {
  std::vector<Index> sizes;
  for (const PickleValue* item : sequence_of(tuple, 0)) {
    sizes.push_back(whole_number(*item, kMaxTensorValues, "a tensor's size or stride"));
  }
  return sizes;
}

}  // namespace

Index whole_number(const PickleValue& value, Index limit, std::string_view what) {
  require(value.kind == PickleValue::Kind::Number && value.number >= 0 &&
              value.number <= static_cast<double>(limit) &&
              value.number == std::floor(value.number),
          fmt::format("{} is not a whole number from 0 to {}", what, limit));
  return static_cast<Index>(value.number);
}

TorchFile::TorchFile(std::string_view bytes)
    : archive_(bytes),
      folder_(folder_of(archive_)),
      pickle_(archive_.read(folder_ + std::string(kPickleName)),
              {kTensorFunction, kFloatStorage, kLongStorage}) {
  const std::string order = folder_ + "byteorder";  // Older versions of PyTorch do not write it.
  require(!archive_.has(order) || archive_.read(order) == "little", "it is big-endian");
}

std::vector<Index> TorchFile::shape(const PickleValue& tensor) {
  std::vector<Index> sizes = sizes_in(*arguments_of(tensor)[2]);
  Index count = 1;
  for (const Index size : sizes) {
    count *= size;
    require(count >= 1 && count <= kMaxTensorValues, "a tensor is empty or too large");
  }
  return sizes;
}

std::vector<float> TorchFile::values(const PickleValue& tensor,
                                     const std::vector<int>& axes) const {
  const auto& arguments = arguments_of(tensor);
  require(arguments[0]->kind == PickleValue::Kind::Persistent, kBrokenTensor);
  const auto& storage = sequence_of(*arguments[0]->items[0], 5);
  require(storage[1]->text == kFloatStorage, "a parameter is not of 32-bit floats");
  const std::string stored = archive_.read(folder_ + "data/" + std::string(storage[2]->text));
  const Index length = whole_number(*storage[4], kMaxTensorValues, "a storage's length");
  require(length * sizeof(float) == stored.size(),
          "a tensor has more or fewer values than it says");

  const Index offset = whole_number(*arguments[1], kMaxTensorValues, "a tensor's offset");
  const std::vector<Index> sizes = shape(tensor);
  const std::vector<Index> strides = sizes_in(*arguments[3]);
  require(sizes.size() == axes.size() && strides.size() == axes.size(), kBrokenTensor);
  Index count = 1;
  Index last = offset;
  for (std::size_t axis = 0; axis < sizes.size(); ++axis) {
    count *= sizes[axis];
    last += (sizes[axis] - 1) * strides[axis];
  }
  // With strides of zero, a few stored values could otherwise stand for millions.
  require(last < length && count <= length, "a tensor reaches beyond its stored values");

  const std::vector<int> inner_first(axes.rbegin(), axes.rend());
  std::vector<float> result(count);
  for (Index i = 0; i < count; ++i) {
    Index position = offset;
    Index rest = i;
    for (const int axis : inner_first) {
      position += rest % sizes[axis] * strides[axis];
      rest /= sizes[axis];
    }
    std::memcpy(&result[i], &stored[position * sizeof(float)], sizeof(float));
    require(std::isfinite(result[i]), "some of its parameters are NaN or infinite");
  }
  return result;
}

}  // namespace dormouse::networks
