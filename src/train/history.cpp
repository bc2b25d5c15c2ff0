#include "train/history.h"

namespace dormouse {

void save_history(const TrainingHistory& history, Store& store) {
  const auto put_column = [&](const char* name, double PassRecord::* field) {
    std::vector<double> values;
    values.reserve(history.passes.size());
    for (const PassRecord& record : history.passes) values.push_back(record.*field);
    store.put_doubles(name, std::move(values));
  };
  store.put_integer("kept_pass", history.kept_pass);
  store.put_text("stop_reason", history.stop_reason);
  put_column("learning_rate", &PassRecord::learning_rate);
  put_column("training_loss", &PassRecord::training_loss);
  // A run validates every pass or none.
  if (history.passes.empty() || !history.passes.front().validated) return;
  put_column("validation_loss", &PassRecord::validation_loss);
  put_column("macro_f1", &PassRecord::macro_f1);
  std::vector<double> class_f1;
  for (const PassRecord& record : history.passes) {
    class_f1.insert(class_f1.end(), record.class_f1.begin(), record.class_f1.end());
  }
  store.put_doubles("class_f1", std::move(class_f1),
                    {std::ssize(history.passes), std::ssize(history.passes.front().class_f1)});
}

TrainingHistory load_history(const Store& store) {
  TrainingHistory history{.kept_pass = store.integer("kept_pass"),
                          .stop_reason = store.text("stop_reason")};
  const Index passes = std::ssize(store.doubles("learning_rate"));
  store.check(history.kept_pass >= 0 && history.kept_pass <= passes,
              "the kept pass is not in its training history");
  for (Index i = 0; i < passes; ++i) {
    PassRecord record{.pass = i + 1,
                      .learning_rate = store.doubles("learning_rate")[i],
                      .training_loss = store.doubles("training_loss", passes)[i],
                      .validated = store.has("macro_f1")};
    if (record.validated) {
      record.validation_loss = store.doubles("validation_loss", passes)[i];
      record.macro_f1 = store.doubles("macro_f1", passes)[i];
      const Index classes = std::ssize(store.doubles("class_f1")) / passes;
      const auto row = store.doubles("class_f1", passes * classes).begin() + i * classes;
      record.class_f1.assign(row, row + classes);
    }
    history.passes.push_back(std::move(record));
  }
  return history;
}

}  // namespace dormouse
