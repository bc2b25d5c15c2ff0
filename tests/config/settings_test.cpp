#include "config/settings.h"

#include "support/support.h"

namespace dormouse {
namespace {

using test::refused;

Yaml yaml(const std::string& text) {
  return parse_yaml(text, {.source = "a.yaml", .folder = "/x"});
}

TEST(Settings, UnknownKeyGivesFileLineAndNearestKey) {
  Settings settings(yaml("name: a\ntraining:\n  batch: 3\n  max_pases: 5\n"));
  settings.text("name");
  Settings training = settings.section("training");
  training.integer("batch", 1);
  training.integer("max_passes", 10);
  EXPECT_TRUE(refused([&] { settings.finish(); }, {"a.yaml:4", "'max_pases'", "'max_passes'"}));
}

TEST(Settings, MisspeltRequiredKeyIsReportedAsSuch) {
  Settings settings(yaml("name: a\ndataest: b\n"));
  EXPECT_TRUE(refused([&] { settings.text("dataset"); }, {"a.yaml:2", "Did you mean 'dataset'"}));
}

TEST(Settings, WrongValuesNameTheRule) {
  Settings settings(yaml("rate: fast\nshare: 1.5\ncount: 2.5\nkind: adma\nflag: maybe\n"));
  EXPECT_TRUE(refused([&] { settings.number("rate", 1); }, {"a.yaml:1", "a number", "fast"}));
  EXPECT_TRUE(refused([&] { settings.number("share", 0, kFraction); }, {"at most 1", "1.5"}));
  EXPECT_TRUE(refused([&] { settings.integer("count", 1); }, {"a.yaml:3", "whole"}));
  EXPECT_TRUE(refused([&] { settings.choice("kind", "sgd", {"sgd", "adam"}); }, {"mean 'adam'"}));
  EXPECT_TRUE(refused([&] { settings.flag("flag", false); }, {"true or false"}));
}

TEST(Settings, ResolvedTreeHasDefaultsAndReadsBackToItself) {
  const auto resolve = [](const Yaml& given) {
    Settings settings(given);
    Settings part = settings.part("smooth");
    part.text("kind");
    part.number("seconds", 5);
    settings.path("file");
    settings.per_stage("shares", {kWake, kRem});
    settings.finish();
    return to_text(settings.resolved());
  };
  const std::string text = resolve(yaml("smooth: min-bout\nfile: ../y/z\nshares: {rem: 1, W: 2}"));
  EXPECT_EQ(text, "smooth: {kind: min-bout, seconds: 5}\nfile: /y/z\nshares: {Wake: 2, REM: 1}\n");
  EXPECT_EQ(resolve(yaml(text)), text);
}

TEST(Yaml, AnotherKindReplacesAPartAndTheSameKindMerges) {
  const Yaml base =
      yaml("a: {kind: sgd, momentum: 0.9}\nb: {kind: x, n: 1}\nc: y\nd: {kind: z, n: 2}");
  EXPECT_EQ(to_inline_text(merged(base, yaml("{a: adam, b: {m: 2}, c: {n: 3}, d: z}"))),
            "{a: adam, b: {kind: x, n: 1, m: 2}, c: {kind: y, n: 3}, d: {kind: z, n: 2}}");
}

TEST(Yaml, AssignmentsReachIntoListsByNameOrPosition) {
  Yaml root = yaml("models: [{name: a}, {name: b}]");
  apply_assignment(root, "models.b.training.max_passes=2");
  apply_assignment(root, "models.0.stages=[Wake, REM]");
  EXPECT_EQ(to_inline_text(root),
            "{models: [{name: a, stages: [Wake, REM]}, {name: b, training: {max_passes: 2}}]}");
  EXPECT_TRUE(refused([&] { apply_assignment(root, "models.c.x=1"); }, {"'c'", "a, b"}));
  EXPECT_TRUE(refused([&] { apply_assignment(root, "seed"); }, {"KEY=VALUE"}));
}

TEST(Yaml, RefusesRepeatedKeysBadSyntaxAndEndlessAliases) {
  EXPECT_TRUE(refused([] { yaml("a: 1\nb: 2\na: 3\n"); }, {"a.yaml:3", "line 1"}));
  EXPECT_TRUE(refused([] { yaml("a: [1, 2\nb: 3\n"); }, {"a.yaml:", "not valid YAML"}));
  EXPECT_TRUE(refused([] { yaml("a: &x [*x]"); }, {"too large"}));
}

}  // namespace
}  // namespace dormouse
