// A command of the program. Every operation is one; commands.cpp lists the others.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/operations/option.hpp"
#include "io/files/listing.hpp"

namespace batten::cli {

enum class Exit { done = 0, failed = 1, wrong_arguments = 2, some_failed = 3 };

/// Files that the command line names.
struct PathArgument {
  std::string name;  ///< "IN" for a positional argument; "--targets" or "-o,--output" for a flag.
  std::string help;
  Paths* paths = nullptr;
  bool required = true;
  bool many = false;
};

/// What a command takes, tied to its members.
struct Usage {
  std::string summary;  ///< One sentence for the help.
  std::vector<PathArgument> paths;
  std::vector<Option> options;
  std::vector<Option> common;  ///< Options that many commands share, which the help lists apart.
};

class Command {
 public:
  virtual ~Command() = default;
  virtual Usage usage() = 0;

  /// Runs once the arguments are set. OptionError gives the exit code 2, and any other exception 1.
  virtual Exit run() = 0;
};

/// The names of all commands, sorted.
std::vector<std::string> command_names();

/// Throws OptionError on an unknown name, suggesting the nearest.
std::unique_ptr<Command> make_command(const std::string& name);

/// The command that runs the operation of this name as a job of one step.
std::unique_ptr<Command> command_of_operation(const std::string& name);

/// The argument -o.
PathArgument output_argument(Paths& outputs);

}  // namespace batten::cli
