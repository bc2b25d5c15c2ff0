#include "studies/training.h"

#include "studies/fold_work.h"

namespace dormouse {

void train_on_dataset(Model& model, const Dataset& dataset, double validation_fraction,
                      const FitContext& context) {
  const LoadedDataset data = load_dataset(dataset, model.needs_emg());
  const Fold fold =
      training_fold(data.recordings, validation_fraction, context.random.stream("split"));
  fit_on_fold(model, data, fold, context);
}

}  // namespace dormouse
