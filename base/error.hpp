#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace byway {

/// Input that cannot be used. The message names the place and the cause, ready for the user:
/// the command line exits 2 on it, and the REST API answers 4xx.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const std::string& place, const std::string& cause) : runtime_error(place + ": " + cause) {}
};

/// What was assumed or passed over while the job went on, each ready for the user.
using Warnings = std::vector<std::string>;

}  // namespace byway
