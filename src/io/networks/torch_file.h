#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/matrix.h"
#include "io/networks/pickle.h"
#include "io/networks/zip_archive.h"

namespace dormouse::networks {

/// A file that `torch.save` wrote: a zip file with a pickle, and a member for the numbers of each
/// tensor. It is read without PyTorch, and nothing in it is run. Throws `Malformed`.
class TorchFile {
 public:
  /// `bytes` must outlive this.
  explicit TorchFile(std::string_view bytes);

  /// Returns the value that was saved.
  const PickleValue& root() const { return pickle_.root(); }
  /// Returns the sizes of a tensor, outermost first. None is zero, and their product is bounded.
  static std::vector<Index> shape(const PickleValue& tensor);
  /// Returns the values of a tensor of 32-bit floats, which must be finite. They come in row-major
  /// order of the tensor's `axes`: {1, 0} transposes a matrix.
  std::vector<float> values(const PickleValue& tensor, const std::vector<int>& axes) const;

 private:
  ZipArchive archive_;
  std::string folder_;
  Pickle pickle_;
};

/// Returns a whole number from 0 to `limit`. `what` names it in the error.
Index whole_number(const PickleValue& value, Index limit, std::string_view what);

}  // namespace dormouse::networks
