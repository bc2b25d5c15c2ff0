#include "train/checkpoint.h"

#include <algorithm>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "storage/store.h"

namespace dormouse {
namespace {

constexpr StoreFormat kFormat{"checkpoint", 1};

nn::Network load_like(const Store& store, const nn::Network& initial) {
  nn::Network network = nn::load_network(store);
  store.check(network.input == initial.input && network.shapes() == initial.shapes() &&
                  network.parameter_count() == initial.parameter_count(),
              "it holds another network");
  return network;
}

std::vector<float> load_moment(const Store& store, const std::string& name, Index parameters) {
  const std::vector<float>& values = store.floats(name, parameters);
  store.check(std::ranges::all_of(values, [](float value) { return std::isfinite(value); }),
              "the optimizer's state is not finite");
  return values;
}

TrainingState read_state(const Store& store, const nn::Network& initial) {
  TrainingState state{.network = load_like(store.group("network"), initial),
                      .history = load_history(store.group("history"))};
  const Store& optimizer = store.group("optimizer");
  state.optimizer.steps = optimizer.integer("steps");
  store.check(state.optimizer.steps > 0 && state.history.kept_pass > 0, "it holds no pass");
  const Index parameters = initial.parameter_count();
  state.optimizer.first_moment = load_moment(optimizer, "first_moment", parameters);
  if (optimizer.has("second_moment")) {
    state.optimizer.second_moment = load_moment(optimizer, "second_moment", parameters);
  }
  if (state.history.kept_pass < std::ssize(state.history.passes)) {
    state.earlier_best = load_like(store.group("best_network"), initial);
  }
  return state;
}

}  // namespace

void save_checkpoint(const Path& path, const std::string& fingerprint, const TrainingState& state) {
  Store store;
  store.put_text("fingerprint", fingerprint);
  nn::save_network(state.network, store.add_group("network"));
  if (state.earlier_best) nn::save_network(*state.earlier_best, store.add_group("best_network"));
  save_history(state.history, store.add_group("history"));
  Store& optimizer = store.add_group("optimizer");
  optimizer.put_integer("steps", state.optimizer.steps);
  optimizer.put_floats("first_moment", state.optimizer.first_moment);
  if (!state.optimizer.second_moment.empty()) {
    optimizer.put_floats("second_moment", state.optimizer.second_moment);
  }
  save_store(path, kFormat, store);
}

std::optional<TrainingState> load_checkpoint(const Path& path, const std::string& fingerprint,
                                             const nn::Network& initial) {
  if (std::error_code ignored; !exists(path, ignored)) return {};
  try {
    const Store store = load_store(path, kFormat);
    if (store.text("fingerprint") == fingerprint) return read_state(store, initial);
    note("Ignoring the checkpoint {}, which is of other settings, data or seed", path.string());
  } catch (const InputError& error) {
    note("Ignoring a checkpoint that cannot be used ({})", error.what());
  }
  return {};
}

}  // namespace dormouse
