#include "data/joining/joined_signal.h"

#include <sys/resource.h>

#include <algorithm>
#include <cmath>

#include "core/band_table.h"
#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"

namespace dormouse {
namespace {

constexpr std::array kJoinedChannels{&Recording::eeg, &Recording::second_eeg, &Recording::emg};

class JoinedChannel final : public Channel {
 public:
  /// One part's channel, which fills the samples from `first` up to `end`.
  struct Piece {
    ChannelPtr channel;
    Index first = 0;
    Index end = 0;
  };

  JoinedChannel(ChannelInfo info, std::vector<Piece> pieces)
      : Channel(std::move(info)), pieces_(std::move(pieces)) {}

  void read(Index first, std::span<float> out) const override {
    const Index end = first + std::ssize(out);
    const auto stretch = [&](Index from, Index to) { return out.subspan(from - first, to - from); };
    Index done = first;
    for (auto piece = std::ranges::upper_bound(pieces_, first, {}, &Piece::end);
         piece != pieces_.end() && piece->first < end; ++piece) {
      const Index from = std::max(done, piece->first);
      std::ranges::fill(stretch(done, from), NAN);
      done = std::min(end, piece->end);
      // Rounding can leave a piece one sample short, which is no gap.
      read_padded(*piece->channel, from - piece->first, stretch(from, done), Edge::Hold);
    }
    std::ranges::fill(stretch(done, end), NAN);
  }

 private:
  std::vector<Piece> pieces_;
};

/// Says what a part holds, in words that are equal only for parts that can be joined.
std::string content_of(const Recording& part) {
  if (part.table) {
    return fmt::format("the {} band powers delta, theta{}{}{}",
                       part.table->is_relative ? "relative" : "absolute",
                       part.table->higher.empty() ? "" : ", ", join(part.table->higher),
                       part.table->has_emg ? ", EMG" : "");
  }
  std::vector<std::string> channels;
  for (const auto member : kJoinedChannels) {
    if (!(part.*member)) continue;
    const ChannelInfo& info = (part.*member)->info();
    channels.push_back(fmt::format("'{}' at a rate of {:.6g} Hz in {}", info.name, info.rate,
                                   info.unit.empty() ? "no unit" : info.unit));
  }
  return "the channels " + join(channels, " and ");
}

ChannelPtr join_channel(const std::vector<Recording>& parts, const Timeline& timeline,
                        ChannelPtr Recording::* member) {
  if (!(parts.front().*member)) return nullptr;
  ChannelInfo info = (parts.front().*member)->info();
  std::vector<JoinedChannel::Piece> pieces;
  for (const std::size_t p : timeline.order) {
    const double onset = timeline.onsets[p];
    pieces.push_back({parts[p].*member, std::llround(onset * info.rate),
                      std::llround((onset + parts[p].duration_seconds()) * info.rate)});
  }
  info.samples = pieces.back().end;
  return std::make_shared<JoinedChannel>(std::move(info), std::move(pieces));
}

std::shared_ptr<const BandTable> join_tables(const std::vector<Recording>& parts,
                                             const Timeline& timeline) {
  auto whole = std::make_shared<BandTable>(*parts.front().table);
  const auto row_at = [&](double seconds) { return std::llround(seconds / whole->epoch_seconds); };
  const std::size_t last = timeline.order.back();
  whole->powers = Matrix(row_at(timeline.onsets[last]) + parts[last].table->powers.rows,
                         whole->powers.columns, NAN);
  for (const std::size_t p : timeline.order) {
    const std::vector<float>& powers = parts[p].table->powers.values;
    const Index first = row_at(timeline.onsets[p]) * whole->powers.columns;
    const Index count = std::min(std::ssize(powers), std::ssize(whole->powers.values) - first);
    std::copy_n(powers.begin(), count, whole->powers.values.begin() + first);
  }
  return whole;
}

/// Tells whether times count on through parts that have no start, and do not begin anew in each.
bool run_on(const std::vector<TimedPart>& parts, const std::vector<double>& first_times) {
  const auto has_start = [](const TimedPart& part) { return part.start.has_value(); };
  if (first_times.size() != parts.size() || std::ranges::any_of(parts, has_start)) return false;
  const auto [earliest, latest] = std::ranges::minmax(first_times);
  return latest - earliest > std::ranges::min(parts, {}, &TimedPart::seconds).seconds / 2;
}

void warn_of_gaps(const std::vector<Recording>& parts, const Timeline& timeline) {
  Index gaps = 0;
  double lost = 0;
  std::string first_gap;
  for (std::size_t i = 1; i < parts.size(); ++i) {
    const std::size_t earlier = timeline.order[i - 1];
    const std::size_t later = timeline.order[i];
    const double gap =
        timeline.onsets[later] - (timeline.onsets[earlier] + parts[earlier].duration_seconds());
    if (gap <= 0) continue;
    if (gaps++ == 0) first_gap = fmt::format("{} and {}", parts[earlier].name, parts[later].name);
    lost += gap;
  }
  if (gaps == 0) return;
  warn("signal-gaps", "there is a gap between {}{}. The missing {:g} s keep their place in time",
       first_gap, gaps > 1 ? fmt::format(", and {} more later", gaps - 1) : "", lost);
}

}  // namespace

Timeline lay_out_recordings(const std::vector<Recording>& parts,
                            const std::vector<double>& first_times) {
  const std::string expected = content_of(parts.front());
  std::vector<TimedPart> timed;
  for (const Recording& part : parts) {
    if (lowercase(content_of(part)) != lowercase(expected)) {
      refuse(
          "{} has {}, but {} has {}. Join only files that were recorded alike, and take the others "
          "by themselves",
          part.name, content_of(part), parts.front().name, expected);
    }
    timed.push_back({part.name, part.start, part.duration_seconds()});
  }
  if (!run_on(timed, first_times)) return lay_out_parts(timed);
  // Any day serves to count from, as only the differences are used.
  const Moment origin{0, Date{1970, 1, 1}};
  const double earliest = std::ranges::min(first_times);
  for (std::size_t p = 0; p < timed.size(); ++p)
    timed[p].start = origin.after(first_times[p] - earliest);
  Timeline timeline = lay_out_parts(timed);
  timeline.start.reset();
  return timeline;
}

Recording join_recordings(const std::vector<Recording>& parts, const Timeline& timeline) {
  warn_of_gaps(parts, timeline);
  Recording whole{.name = parts[timeline.order.front()].name, .start = timeline.start};
  if (parts.front().table) whole.table = join_tables(parts, timeline);
  for (const auto member : kJoinedChannels) whole.*member = join_channel(parts, timeline, member);
  return whole;
}

void allow_many_open_files() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace dormouse
