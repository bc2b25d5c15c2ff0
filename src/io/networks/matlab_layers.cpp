// A SeriesNetwork lists its layers in order. A dlnetwork holds a graph: layers in any order, and a
// table of connections with the columns Source and Destination, which name them.
#include "io/networks/matlab_layers.h"

#include <algorithm>

#include "io/networks/reading.h"

namespace dormouse::networks {
namespace {

using Object = mat5::Objects::Object;

constexpr std::string_view kNotAChain = "its layers do not form one chain, as those of SS-ANN do";

/// Returns the names of the layers in a column of the connections, without a port such as "/in".
std::vector<std::string> connected_names(const Object& table, std::string_view heading) {
  const std::vector<mat5::Value>& headings = table.at("varnames").items;
  const std::vector<mat5::Value>& columns = table.at("data").items;
  const auto column = std::ranges::find(headings, heading, &mat5::Value::text) - headings.begin();
  require(column < std::min(std::ssize(headings), std::ssize(columns)),
          "its table of connections is malformed");
  std::vector<std::string> names;
  for (const mat5::Value& cell : columns[column].items) {
    names.push_back(cell.text.substr(0, cell.text.find('/')));
  }
  return names;
}

std::vector<Object> chain_of(std::vector<Object> unplaced, const Object& connections) {
  const std::vector<std::string> sources = connected_names(connections, "Source");
  const std::vector<std::string> destinations = connected_names(connections, "Destination");
  require(sources.size() + 1 == unplaced.size() && destinations.size() == sources.size(),
          kNotAChain);
  const auto name_of = [](const Object& layer) -> const std::string& {
    return layer.at("Name").text;
  };
  auto next = std::ranges::find_if(unplaced, [&](const Object& layer) {
    return std::ranges::count(destinations, name_of(layer)) == 0;
  });
  std::vector<Object> chain;
  while (true) {
    require(next != unplaced.end(), kNotAChain);
    chain.push_back(std::move(*next));
    unplaced.erase(next);
    if (unplaced.empty()) return chain;
    const auto connection = std::ranges::find(sources, name_of(chain.back())) - sources.begin();
    require(connection < std::ssize(sources), kNotAChain);
    next = std::ranges::find(unplaced, destinations[connection], name_of);
  }
}

}  // namespace

bool is_matlab_network(const mat5::Value& variable) {
  return variable.kind == mat5::Value::Kind::Opaque &&
         (variable.text == "SeriesNetwork" || variable.text == "dlnetwork");
}

std::vector<Object> layers_in_order(const mat5::Objects& objects, const mat5::Value& variable) {
  const Object network = objects.resolve_one(variable);
  if (variable.text == "SeriesNetwork") return objects.resolve(network.at("Layers"));
  const Object graph = objects.resolve_one(network.at("LayerGraph"));
  return chain_of(objects.resolve(graph.at("Layers")),
                  objects.resolve_one(graph.at("Connections")));
}

}  // namespace dormouse::networks
