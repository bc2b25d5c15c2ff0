#include "review/server.h"

#include <httplib.h>

#include <algorithm>
#include <atomic>
#include <charconv>
#include <csignal>
#include <random>
#include <thread>

#include "core/error.h"
#include "core/system/platform.h"
#include "core/text.h"
#include "review/page_files.h"

namespace dormouse::review {
namespace {

using httplib::Request;
using httplib::Response;

constexpr const char* kLoopback = "127.0.0.1";
/// This bounds the memory that one request can take.
constexpr Index kMaxBodyBytes = 1 << 20;
constexpr std::size_t kThreads = 12;  ///< browsers open six connections, and leave some idle

// With a charset, httplib does not take these for types to compress, which on loopback only costs.
constexpr const char* kJson = "application/json; charset=utf-8";
constexpr const char* kScript = "application/javascript; charset=utf-8";

std::atomic<bool> interrupted = false;

/// Makes a secret of 128 random bits, in hexadecimal.
std::string new_token() {
  std::random_device entropy("/dev/urandom");
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", entropy(), entropy(), entropy(), entropy());
}

/// Compares in constant time, so that timing does not reveal where the first difference lies.
bool starts_with_secret(const std::string& text, const std::string& secret) {
  if (text.size() < secret.size()) return false;
  int difference = 0;
  for (std::size_t i = 0; i < secret.size(); ++i) difference |= text[i] ^ secret[i];
  return difference == 0;
}

std::optional<Index> parse_count(std::string_view text) {
  Index value = 0;
  const char* const end = std::to_address(text.end());
  const auto [stop, error] = std::from_chars(std::to_address(text.begin()), end, value);
  if (error != std::errc() || stop != end || value < 0) return {};
  return value;
}

/// Tells whether a Host header names this machine. Any port will do, as an SSH tunnel may change
/// it.
bool names_loopback(std::string host) {
  const auto colon = host.rfind(':');
  if (colon != std::string::npos && parse_count(host.substr(colon + 1))) host.resize(colon);
  return host == kLoopback || host == "[::1]" || lowercase(host) == "localhost";
}

void fail(Response& response, int status, const std::string& message) {
  response.status = status;
  response.set_content(message, "text/plain; charset=utf-8");
}

/// Judges a request by its head, before its body is read. Returns whether it was turned away.
bool turn_away(const Request& request, const std::string& root, Response& response) {
  const std::string host = request.get_header_value("Host");
  const auto length = parse_count(request.get_header_value("Content-Length"));
  if (request.get_header_value_count("Host") != 1 || !names_loopback(host)) {
    fail(response, 403, "This page is served only to localhost. Use an SSH tunnel.");
  } else if (request.has_header("Origin") &&
             request.get_header_value("Origin") != "http://" + host) {
    fail(response, 403, "Other sites may not use this page.");
  } else if (!starts_with_secret(request.path, root)) {
    fail(response, 403, "Open the whole address that `dormouse review` printed.");
  } else if (request.method != "GET" && request.method != "POST") {
    fail(response, 405, "Only GET and POST are served.");
  } else if (request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding") ||
             (request.method == "POST" && !length)) {
    fail(response, 411, "Send the body as it is, with its length.");
  } else if (length > kMaxBodyBytes) {
    fail(response, 413, "The request is too large.");
  } else {
    return false;
  }
  return true;
}

void report_exception(const Request& /*request*/, Response& response,
                      const std::exception_ptr& thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const workflows::StaleChange& error) {
    fail(response, 409, error.what());
  } catch (const InputError& error) {
    fail(response, 400, error.what());
  } catch (const std::exception& error) {
    fail(response, 500, error.what());
  }
}

Index parameter(const Request& request, const char* name) {
  const auto value = parse_count(request.get_param_value(name));
  if (!value) refuse("the request needs a whole number as '{}'", name);
  return *value;
}

void send_floats(const std::vector<float>& values, Response& response) {
  response.set_content(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(float),
                       "application/octet-stream");
}

void send_page_file(const std::string& name, Response& response) {
  const std::string_view text = page_file(name);
  if (text.empty()) return fail(response, 404, "There is no such page.");
  const char* const type = name.ends_with(".js")    ? kScript
                           : name.ends_with(".css") ? "text/css; charset=utf-8"
                                                    : "text/html; charset=utf-8";
  response.set_content(std::string(text), type);
}

void answer_get(const Session& session, const std::string& name, const Request& request,
                Response& response) {
  if (name == "description") return response.set_content(session.description(), kJson);
  if (name == "revisions") return response.set_content(session.revisions(), kJson);
  if (name == "marks") return response.set_content(session.marks(), kJson);
  if (name == "automatic") return response.set_content(session.automatic(), kJson);
  if (name == "tile") {
    const Index level = parameter(request, "level");
    return send_floats(session.views().tile(level, parameter(request, "index")).values, response);
  }
  if (name == "trace") {
    const Index channel = parameter(request, "channel");
    return send_floats(session.views().trace(channel, parameter(request, "block")), response);
  }
  fail(response, 404, "There is no such page.");
}

void answer_post(Session& session, const std::string& name, const Request& request,
                 Response& response) {
  if (name == "edit") return response.set_content(session.edit(request.body), kJson);
  if (name == "score") return response.set_content(session.score(), kJson);
  if (name == "swap-scoring")
    return response.set_content(session.swap_scoring(request.body), kJson);
  fail(response, 404, "There is no such action.");
}

void add_routes(httplib::Server& server, Site& site, const std::string& root) {
  server.set_pre_routing_handler([root](const Request& request, Response& response) {
    using Verdict = httplib::Server::HandlerResponse;
    return turn_away(request, root, response) ? Verdict::Handled : Verdict::Unhandled;
  });
  server.set_exception_handler(report_exception);
  server.Get(root, [](const Request& request, Response& response) {
    response.set_redirect(request.path + "/");
  });
  const std::string any_name = "/([a-z._-]{0,40})";
  if (site.has_list()) {
    server.Get(root + any_name, [&site](const Request& request, Response& response) {
      const std::string name = request.matches[1];
      if (name == "recordings") return response.set_content(site.listing(), kJson);
      send_page_file(name.empty() ? "list.html" : name, response);
    });
  }
  // The editors of a list are one level down, each under its position.
  const std::string editor = root + (site.has_list() ? "/([0-9]{1,6})" : "()") + any_name;
  const auto session_of = [&site](const Request& request) {
    return site.session(parse_count(request.matches[1].str()).value_or(0));
  };
  server.Get(editor, [session_of](const Request& request, Response& response) {
    const std::string name = request.matches[2];
    // The page comes before its recording is opened, so that it can show why that fails.
    if (name.empty() || !page_file(name).empty())
      return send_page_file(name.empty() ? "index.html" : name, response);
    answer_get(*session_of(request), name, request, response);
  });
  server.Post(editor, [session_of](const Request& request, Response& response) {
    answer_post(*session_of(request), request.matches[2], request, response);
  });
}

void configure(httplib::Server& server) {
  server.set_default_headers({
      {"Content-Security-Policy",
       "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'"},
      {"X-Content-Type-Options", "nosniff"},
      {"Referrer-Policy", "same-origin"},
      {"Cache-Control", "no-store"},
  });
  // Each connection carries one request, so a refused one's unread body is never taken for another.
  server.set_keep_alive_max_count(1);
  server.set_keep_alive_timeout(2);
  server.set_payload_max_length(kMaxBodyBytes);
  server.set_tcp_nodelay(true);
  // httplib's own choice, SO_REUSEPORT, would let two servers share a port without a word.
  server.set_socket_options([](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  server.new_task_queue = [] { return new httplib::ThreadPool(kThreads); };
}

/// The first signal lets requests finish; a second ends the program at once.
void note_interrupt(int number) {
  interrupted = true;
  std::signal(number, SIG_DFL);
}

/// A browser keeps unsaved edits under the page's port, so a file must get the same one each time.
int usual_port(const Site& site) {
  constexpr int kFirstPort = 20000;  // These lie below the ports that Linux hands out by itself.
  constexpr int kPorts = 10000;
  return kFirstPort + std::stoi(site.identity().substr(0, 7), nullptr, 16) % kPorts;
}

int bind_port(httplib::Server& server, const Site& site, std::optional<int> chosen) {
  const int port = chosen.value_or(usual_port(site));
  if (port != 0 && server.bind_to_port(kLoopback, port)) return port;
  if (chosen > 0)
    refuse("--port {}: this port is taken or not allowed. Choose another, or leave it out", port);
  server.stop();  // A newer cpp-httplib does not try again without this.
  const int any = server.bind_to_any_port(kLoopback);
  if (any < 0) throw std::runtime_error("cannot listen on any port of this machine");
  return any;
}

}  // namespace

void serve(Site& site, std::optional<int> chosen_port,
           const std::function<void(const std::string&)>& announce) {
  // Otherwise each of the server's threads keeps the large blocks of the requests that it served.
  platform::share_heaps();
  const std::string root = "/" + new_token();
  httplib::Server server;
  configure(server);
  add_routes(server, site, root);
  const int port = bind_port(server, site, chosen_port);

  for (const int number : {SIGINT, SIGTERM}) std::signal(number, note_interrupt);
  const std::jthread watcher([&server](const std::stop_token& finished) {
    while (!finished.stop_requested() && !(interrupted && server.is_running())) {
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    server.stop();
  });
  announce(fmt::format("http://{}:{}{}/", kLoopback, port, root));
  if (!server.listen_after_bind()) throw std::runtime_error("the server can accept no connections");
}

}  // namespace dormouse::review
