#pragma once

#include <functional>
#include <string>

#include "review/session.h"

namespace dormouse::review {

/// Serves the page on loopback until SIGINT or SIGTERM. Port 0 stands for any free one. `announce`
/// is given the page's address, with its secret token, once requests are accepted.
void serve(Session& session, int port, const std::function<void(const std::string&)>& announce);

}  // namespace dormouse::review
