#include "io/labels/clock_offset.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/clock.h"
#include "core/diagnostics.h"

namespace dormouse {

Index clock_offset(const ClockSpan& base, const ClockSpan& other, double epoch_seconds,
                   bool must_fit) {
  if (!base.start || !other.start) return 0;
  const double nearest =
      std::remainder(other.start->clock_seconds - base.start->clock_seconds, kSecondsPerDay);
  if (!(std::abs(nearest) > 1)) return 0;

  // Dates are not read, so it may as well start whole days earlier or later.
  std::array seconds = {-2.0, -1.0, 0.0, 1.0, 2.0};
  for (double& time : seconds) time = nearest + time * kSecondsPerDay;
  const auto in_epochs = [&](double time) -> Index { return std::llround(time / epoch_seconds); };
  const auto overlap = [&](double time) {
    const Index first = in_epochs(time);
    return std::max<Index>(0,
                           std::min(base.epochs, first + other.epochs) - std::max<Index>(0, first));
  };
  std::ranges::sort(seconds, std::ranges::greater(), overlap);
  const Index offset = in_epochs(seconds[0]);
  const bool fits = offset >= 0 && offset + other.epochs <= base.epochs + 1;
  // Midnight is what programs write when they know no time.
  const bool stated = base.start->clock_seconds != 0 && other.start->clock_seconds != 0;
  const bool safe = stated && overlap(seconds[0]) > 2 * overlap(seconds[1]) && (fits || !must_fit);

  warn("different-start", "{}: the labels start at {}, but {} at {}, which is {:g} s apart. {}",
       other.name, format_clock_time(other.start->clock_seconds), base.name,
       format_clock_time(base.start->clock_seconds), std::abs(safe ? seconds[0] : nearest),
       safe ? "They are aligned by clock time. If a clock is wrong, `dormouse convert` writes the "
              "labels without theirs"
            : "They are NOT aligned by clock time, but taken to start together. If they do not, "
              "give the labels the columns onset, duration and stage");
  return safe ? offset : 0;
}

}  // namespace dormouse
