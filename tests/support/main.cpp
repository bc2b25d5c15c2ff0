#include <cstdlib>

#include "support/support.h"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  // No test may read or fill the user's cache.
  const dormouse::test::TemporaryFolder cache;
  setenv("DORMOUSE_CACHE", cache.path().c_str(), 1);  // NOLINT(concurrency-mt-unsafe): one thread
  return RUN_ALL_TESTS();
}
