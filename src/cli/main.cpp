#include <cstdio>
#include <exception>
#include <new>

#include "cli/command.h"
#include "core/error.h"

int main(int argc, char** argv) {
  try {
    dormouse::cli::run_command_line(argc, argv);
    return 0;
  } catch (const dormouse::InputError& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 2;
  } catch (const std::bad_alloc&) {
    std::fputs("error: out of memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
  }
  return 1;
}
