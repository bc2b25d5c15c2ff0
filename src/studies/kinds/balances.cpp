#include "studies/kinds/balances.h"

#include <cmath>
#include <nlohmann/json.hpp>

#include "core/format.h"
#include "studies/study.h"

namespace dormouse {
namespace {

std::vector<double> twentieths(int first, int last) {
  std::vector<double> shares;
  for (int i = first; i <= last; ++i) shares.push_back(i / 20.0);
  return shares;
}

}  // namespace

std::vector<Balance> parse_balances(const Settings& settings) {
  // NREM keeps to the same range of shares as the default list for Wake.
  constexpr double kMinNremShare = 0.05;
  constexpr double kMaxNremShare = 0.95;
  const auto wake = parse_amounts(settings, "Wake", twentieths(1, 19), kFraction);
  std::vector<Balance> balances;
  for (const double rem : parse_amounts(settings, "REM", twentieths(0, 5), kFraction)) {
    for (const double awake : wake) {
      const double nrem = std::round((1 - awake - rem) * 1e9) / 1e9;
      if (nrem >= kMinNremShare && nrem <= kMaxNremShare) balances.push_back({awake, nrem, rem});
    }
  }
  if (balances.empty()) settings.fail("", "no pair of Wake and REM shares leaves 5 to 95% of NREM");
  return balances;
}

std::string name_of(const Balance& balance) {
  return fmt::format("Wake={:g},REM={:g}", balance[0], balance[2]);
}

Json balance_json(const Balance& shares) {
  return {{"Wake", shares[0]}, {"NREM", shares[1]}, {"REM", shares[2]}};
}

}  // namespace dormouse
