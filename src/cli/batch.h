#pragma once

#include <functional>
#include <string>
#include <vector>

namespace dormouse::cli {

/// Calls `work` with the position of each input, going on past those that are refused, which it
/// lists at the end in a refusal of its own. `done` is what became of the others, such as "scored".
void for_each_input(const std::vector<std::string>& inputs, const char* done,
                    const std::function<void(std::size_t)>& work);

}  // namespace dormouse::cli
