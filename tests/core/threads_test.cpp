#include <atomic>
#include <numeric>
#include <thread>
#include <vector>

#include "core/diagnostics.h"
#include "core/parallel.h"
#include "core/system/onlooker.h"
#include "support/support.h"

namespace dormouse {
namespace {

TEST(Parallel, SeveralThreadsMayEachRunLoopsAtOnce) {
  std::vector<Index> sums(4);
  std::vector<std::thread> callers;
  callers.reserve(sums.size());
  for (Index& sum : sums) {
    callers.emplace_back([&sum] {
      for (int repeat = 0; repeat < 200; ++repeat) {
        std::vector<Index> values(10);
        parallel_for(10, [&](Index i) { values[i] += i; });
        sum += std::reduce(values.begin(), values.end());
      }
    });
  }
  for (std::thread& caller : callers) caller.join();
  EXPECT_EQ(sums, std::vector<Index>(4, Index{200} * 45));
}

TEST(Onlooker, GetsTheNotesInPlaceOfTheTerminal) {
  const test::CapturedLog log;
  Onlooker onlooker;
  const DiagnosticScope scope(onlooker);
  parallel_for(2, [](Index) { note("a note"); });
  EXPECT_EQ(onlooker.take_notes(), (std::vector<std::string>{"a note", "a note"}));
  EXPECT_TRUE(onlooker.take_notes().empty());
  EXPECT_EQ(log.text(), "");
}

TEST(Onlooker, StopsALoopOnEveryThread) {
  Onlooker onlooker;
  const DiagnosticScope scope(onlooker);
  std::atomic<int> turns = 0;
  const auto ask = [&](Index) {
    onlooker.ask_to_stop();
    ++turns;
  };
  EXPECT_THROW(parallel_for(100'000, ask), Stopped);
  EXPECT_LE(turns, thread_count());
}

}  // namespace
}  // namespace dormouse
