#include "features/windows.h"

#include <algorithm>
#include <vector>

#include "core/error.h"

namespace dormouse {
namespace {

/// Counts the columns, from the first on, that keep their place in the image.
Index columns_in_place(const FeatureLayout& layout) {
  Index count = 0;
  while (count < std::ssize(layout.image_columns) && layout.image_columns[count] == count) ++count;
  return count;
}

void limit(const WindowSpec& spec, std::span<float> image) {
  const float clip = spec.clip;
  if (clip <= 0) return;
  for (float& value : image) value = std::min(std::max(value, -clip), clip);
  if (!spec.eight_bit) return;
  if (spec.round_down) {
    // Dividing first takes the upper limit to 255 exactly.
    for (float& value : image)
      value = static_cast<float>(static_cast<int>((value + clip) / (2 * clip) * 255));
    return;
  }
  const float gain = 255 / (2 * clip);
  for (float& value : image) {
    // Truncating from 128 rather than 127.5 rounds halves up, in a form that vectorizes.
    value = static_cast<float>(static_cast<int>(value * gain + 128));
  }
}

}  // namespace

void to_image(const FeatureLayout& layout, const WindowSpec& spec, std::span<const float> values,
              std::span<float> image) {
  const Index columns = std::ssize(layout.columns);
  const Index width = std::ssize(layout.image_columns);
  const Index frames = std::ssize(values) / columns;
  ensure(std::ssize(image) == frames * width, "an image that fits its features");
  const Index in_place = columns_in_place(layout);
  if (in_place == columns && in_place == width) {
    std::ranges::copy(values, image.begin());
  } else {
    for (Index frame = 0; frame < frames; ++frame) {
      const float* from = values.data() + frame * columns;
      float* to = image.data() + frame * width;
      std::copy_n(from, in_place, to);
      for (Index i = in_place; i < width; ++i) to[i] = from[layout.image_columns[i]];
    }
  }
  limit(spec, image);
  for (Index frame = 0; layout.blank_columns > 0 && frame < frames; ++frame) {
    std::ranges::fill(image.subspan(frame * width, width).last(layout.blank_columns), 0.0F);
  }
}

void read_windows(const FeatureSource& standardized, const WindowSpec& spec, Index first,
                  Index count, std::span<float> image) {
  const FeatureLayout& layout = standardized.layout();
  const Index epochs = standardized.epochs();
  const Index length = count + spec.epochs - 1;
  const Index values_per_epoch = layout.values_per_epoch();
  const Index pixels_per_epoch = layout.frames_per_epoch * std::ssize(layout.image_columns);
  ensure(epochs > 0 && std::ssize(image) == length * pixels_per_epoch,
         "an image that fits its windows");

  const Index max_read = layout.epochs_per_block();
  thread_local std::vector<float> values;
  for (Index done = 0; done < length;) {
    const Index wanted = first - spec.margin() + done;
    const bool wrap = spec.ends == WindowSpec::Ends::Wrap;
    const Index epoch =
        wrap ? (wanted % epochs + epochs) % epochs : std::clamp<Index>(wanted, 0, epochs - 1);
    const Index run =
        wrap || epoch == wanted ? std::min({length - done, epochs - epoch, max_read}) : 1;
    values.resize(run * values_per_epoch);
    standardized.read(epoch, values);
    to_image(layout, spec, values, image.subspan(done * pixels_per_epoch, run * pixels_per_epoch));
    done += run;
  }
}

}  // namespace dormouse
