#include <dormouse/dormouse.h>

#include <iostream>

// score MODEL RECORDING LABELS
int main(int count, char** words) {
  if (count != 4) return 2;
  const auto model = dormouse::api::Model::load(words[1]);
  const auto recording = dormouse::api::Recording::read(words[2]);
  std::cout << model.score(recording, {.labels = words[3], .rescore = true}).events;
}
